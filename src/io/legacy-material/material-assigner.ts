/** Gives primitives their materials. What a material becomes depends on the UV sets and colours of each primitive. */
import type { Accessor, Document, Primitive } from '@gltf-transform/core';
import { readFloats } from '../../scene/accessors.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { dropped, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { MaterialBuilder, type BuiltMaterial, type FoundMaps } from './build-material.js';
import type { LegacyMap, LegacyMapKind, LegacyMaterial } from './legacy-material.js';
import { MapImages, type FoundMap } from './map-images.js';
import { looksLikeNormals } from './map-pixels.js';
import { groupByTile, mapsForTile, mayHaveTiles, pickTriangles } from './udim.js';
import { reportUnlinkedMaps } from './unlinked-maps.js';

export class MaterialAssigner {
  readonly #images: MapImages;
  readonly #variants = new Map<LegacyMaterial, Map<string, BuiltMaterial>>();
  readonly #said = new Set<string>();
  /** Of the materials that have UVs and no map. */
  readonly #bareNames = new Set<string>();

  constructor(
    document: Document,
    readonly files: ModelFiles,
    options: PixelOptions,
  ) {
    this.#images = new MapImages(document, files, options);
  }

  /**
   * Returns the primitive, or one in its place for each UDIM tile. `uvNames` are those of its UV sets, which are put in
   * the order in which the maps read them.
   */
  async assign(primitive: Primitive, legacy: LegacyMaterial, uvNames: string[] = ['']): Promise<Primitive[]> {
    const tiles = [...(mayHaveTiles(legacy) ? groupByTile(primitive) : [])];
    // Where no other tile has a file, the number in the name is chance, and the map repeats.
    const isUdim = tiles.some(([tile]) =>
      Object.values(mapsForTile(legacy, tile)).some((map) => this.#images.has(map)),
    );
    if (!isUdim) return [await this.#dress(primitive, legacy, uvNames)];

    const parts = [];
    for (const [tile, triangles] of tiles) {
      const maps = { ...legacy.maps, ...mapsForTile(legacy, tile) };
      const ofTile = getOrCreate(this.#tilesOf(legacy), tile, () => ({
        ...legacy,
        name: `${legacy.name} ${tile}`,
        maps,
      }));
      parts.push(await this.#dress(pickTriangles(this.#images.document, primitive, triangles), ofTile, uvNames));
    }
    primitive.dispose();
    return parts;
  }

  /** Call when all primitives have their materials. */
  finish(): void {
    const hasMaps = [...this.#variants.keys()].some(({ maps }) => Object.keys(maps).length > 0);
    reportUnlinkedMaps([...this.#bareNames], hasMaps, this.files);
  }

  readonly #tilesOf = memoize<LegacyMaterial, Map<number, LegacyMaterial>>(() => new Map());

  async #dress(primitive: Primitive, legacy: LegacyMaterial, uvNames: string[]): Promise<Primitive> {
    if (Object.keys(legacy.maps).length === 0 && primitive.getAttribute('TEXCOORD_0')) this.#bareNames.add(legacy.name);
    const maps = await this.#mapsOf(legacy);
    const place = placeOf(legacy);
    const texCoords = orderUvSets(primitive, Object.values(maps), uvNames);
    // A scanner stores the same colours in its vertices and its map, and a modelling tool shows the map alone.
    if (maps.color && primitive.getAttribute('COLOR_0') && primitive.getAttribute('TEXCOORD_0')) {
      primitive.setAttribute('COLOR_0', null);
      const message = 'it has a colour map, which is used in place of the vertex colours';
      this.#report({ code: 'INPUT_DROPPED', severity: 'info', place, message });
    }
    const isPainted = primitive.getAttribute('COLOR_0') !== null;

    const variants = getOrCreate(this.#variants, legacy, () => new Map<string, BuiltMaterial>());
    const key = [isPainted, ...texCoords.values()].join();
    if (!variants.has(key)) {
      const builder = new MaterialBuilder(legacy, maps, texCoords, this.#images, (finding) =>
        this.#report({ place, ...finding }),
      );
      variants.set(key, await builder.build(isPainted));
      this.#images.forgetPixels();
    }
    const { material, boundedSets } = variants.get(key)!;
    primitive.setMaterial(material);
    for (const [set, pair] of boundedSets) {
      if (staysInUnitSquare(primitive.getAttribute(`TEXCOORD_${set}`))) continue;
      const message = `its ${pair} maps share an image but repeat differently, so they are right only for UVs from 0 to 1`;
      this.#report({
        code: 'UV_MAPPINGS_DIFFER',
        severity: 'warning',
        place,
        message,
        remedy: 'bake all maps to one UV layout',
      });
    }
    return primitive;
  }

  /** Says each thing once, however many primitives share the material. */
  readonly #report: FindingSink = (finding) => {
    if (this.#said.size < this.#said.add(`${finding.place} ${finding.message}`).size) this.files.report(finding);
  };

  readonly #mapsOf = memoize(async (legacy: LegacyMaterial): Promise<FoundMaps> => {
    const place = placeOf(legacy);
    const found: FoundMaps = {};
    for (const [kind, map] of Object.entries(legacy.maps) as [LegacyMapKind, LegacyMap][]) {
      const image = await this.#images.find(map, kind, place);
      if (image) found[kind] = { ...map, image };
    }
    const { bump, ...maps } = found;
    const unused = [...legacy.unusedMaps];
    if (bump && !maps.normal && looksLikeNormals(await this.#images.pixelsOf(bump.image))) maps.normal = bump;
    else if (bump && bump.image !== maps.normal?.image) unused.push('bump (heights, not normals)');
    if (unused.length > 0) dropped(this.#report, place, `glTF has no place for these maps: ${unused.join(', ')}`);
    if (legacy.unusedValues.length > 0)
      dropped(this.#report, place, `left out these values: ${legacy.unusedValues.join(', ')}`);
    return maps;
  });
}

const placeOf = ({ name }: LegacyMaterial): string => `material ${quoted(name)}`;

/** Puts the sets that the maps read first, and returns the new number of each map's set. */
function orderUvSets(primitive: Primitive, maps: FoundMap[], names: string[]): Map<FoundMap, number> {
  const sets = names
    .map((name, at) => ({ name, uvs: primitive.getAttribute(`TEXCOORD_${at}`) }))
    .filter(({ uvs }) => uvs !== null);
  const read = maps.map(({ uvSet }) => sets.find(({ name }) => name === uvSet) ?? sets[0]);
  const order = [...new Set([...read, ...sets])];
  names.forEach((_, at) => primitive.setAttribute(`TEXCOORD_${at}`, order[at]?.uvs ?? null));
  return new Map(maps.map((map, at) => [map, order.indexOf(read[at])]));
}

function staysInUnitSquare(uvs: Accessor | null): boolean {
  return !uvs || readFloats(uvs).every((value) => value > -0.001 && value < 1.001);
}

/** Gives submeshes atlases that hold shade: their own lightmaps, or ambient occlusion. */
import type { Material } from '@gltf-transform/core';
import { bakeShade, type Baked, type BakeOptions } from '../../light/bake.js';
import { isTooLargeToPaint } from '../../light/tiles.js';
import { addFlatNormals, addTangents } from '../../mesh/shading.js';
import { createAtlas } from '../../reduce/bake/materials.js';
import { chooseShade } from '../../reduce/bake/shade.js';
import { setMark } from '../../scene/materials/marks.js';
import { createRawTexture } from '../../scene/materials/pixels.js';
import { removePacking } from '../../scene/materials/unpack-maps.js';
import { alphaModeOf, type Level, type Submesh } from '../../scene/submeshes.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { effortOf } from '../fit/fitting.js';
import { createAtlasMaterials, setAtlas } from '../fit/surface/write.js';
import type { BakeSummary } from './findings.js';
import { prepareBake, type BakeRequest } from './prepare.js';
import { writePatches, type Dress } from './write.js';
import type { Patch } from '../../light/patches.js';

export interface RepaintRequest extends Omit<BakeRequest, 'images' | 'holdsMaps' | 'hasLamps'> {
  addsOcclusion: boolean;
  accepts?: BakeOptions['accepts'];
}

export interface Repainted extends BakeSummary {
  submeshes: number;
  /** Those that were left as they were, since an atlas would blur their maps. */
  tooLarge: number;
}

/** Colour, ORM and normal. Emission is rare. */
const IMAGES_OF_MATERIAL = 3;

/**
 * Where the target reads a second UV set, the atlases hold only the shade. Otherwise they hold whole materials.
 * Undefined, with nothing changed, if they have no room, or are not accepted.
 */
export async function repaint(given: Level, request: RepaintRequest): Promise<Repainted | undefined> {
  const { draws } = request.target;
  const holdsMaps = !(draws.secondUvSet && draws.occlusionMap);
  const level = { ...given, submeshes: given.submeshes.map((submesh) => ({ ...submesh })) };
  const wanted = new Set(level.submeshes.filter((_, n) => request.isWanted(given.submeshes[n])));
  if (holdsMaps) wanted.forEach(ensureTangents);
  const { read, options } = await prepareBake(level, {
    ...request,
    isWanted: (submesh) => wanted.has(submesh),
    holdsMaps,
    hasLamps: false,
    images: holdsMaps ? IMAGES_OF_MATERIAL : 1,
  });
  const { surface, frame } = read;
  const tooLarge = surface.pieces.filter((piece) => piece.isBakeable && isTooLargeToPaint(piece, options));
  for (const piece of tooLarge) piece.isBakeable = false;

  const metre = request.entrances[0] && options.audience.metre;
  const shade = request.addsOcclusion ? chooseShade(effortOf(request), metre) : undefined;
  const baked = await bakeShade(
    surface,
    { shade, isShadeInColor: !draws.occlusionMap },
    { ...options, accepts: request.accepts },
  );
  if (!baked) return undefined;
  writePatches(level, read, baked.patches, (holdsMaps ? dressInAtlases : addShadeMaps)(level, baked));
  given.submeshes = level.submeshes;
  const submeshes = new Set(baked.patches.map(({ piece }) => piece)).size;
  return {
    submeshes,
    tooLarge: tooLarge.length,
    atlases: baked.atlases.length,
    sharpness: baked.sharpness,
    diagonal: frame.diagonal,
  };
}

/** A normal map is copied as it is, so its tangents must no longer follow from the UVs. */
function ensureTangents(submesh: Submesh): void {
  const { geometry, material } = submesh;
  if (!material?.getNormalTexture() || geometry.attributes.has('TANGENT')) return;
  submesh.geometry = addTangents(geometry.attributes.has('NORMAL') ? geometry : addFlatNormals(geometry));
}

function dressInAtlases({ document }: Level, { atlases }: Baked): (patch: Patch, source: Submesh) => Dress {
  const ofAtlases = new Map<number, Material>();
  const variants = new Map<string, Material>();
  return ({ atlas }, source) => {
    const base = getOrCreate(ofAtlases, atlas, () => {
      const [color, orm, normal, emissive] = atlases[atlas];
      const described = createAtlas({ color, orm, normal, emissive }, [alphaModeOf(source)]);
      const [material] = createAtlasMaterials(
        document,
        described,
        atlases.length > 1 ? `Shaded ${atlas + 1}` : 'Shaded',
      ).values();
      return setMark(setMark(material, 'baked'), 'shaded');
    });
    const isDoubleSided = source.material?.getDoubleSided() ?? false;
    // Without tangents of its own, a submesh cannot share a material that has a normal map.
    const hasBumps = !!source.material?.getNormalTexture();
    const material = getOrCreate(variants, [atlas, isDoubleSided, hasBumps && !!base.getNormalTexture()].join(), () =>
      base
        .clone()
        .setDoubleSided(isDoubleSided)
        .setNormalTexture(hasBumps ? base.getNormalTexture() : null),
    );
    const isUnread = (semantic: string): boolean =>
      /^(TEXCOORD|COLOR)_/.test(semantic) || (semantic === 'TANGENT' && !material.getNormalTexture());
    return { material, semantic: 'TEXCOORD_0', isUnread };
  };
}

function addShadeMaps({ document }: Level, { atlases }: Baked): (patch: Patch, source: Submesh) => Dress {
  const textures = atlases.map(([image], n) =>
    createRawTexture(document, atlases.length > 1 ? `Occlusion ${n + 1}` : 'Occlusion', image),
  );
  const number = createNumbering();
  const materials = new Map<string, Material>();
  return ({ atlas }, source) => {
    let set = 0;
    while (source.geometry.attributes.has(`TEXCOORD_${set}`)) set++;
    const material = getOrCreate(materials, [number(source.material), atlas, set].join(), () => {
      const shaded = setMark(source.material?.clone() ?? document.createMaterial(), 'shaded').setOcclusionStrength(1);
      removePacking(shaded);
      setAtlas(shaded.setOcclusionTexture(null), 'occlusion', textures[atlas])
        .setTexCoord(set)
        .setExtension('KHR_texture_transform', null);
      return shaded;
    });
    return { material, semantic: `TEXCOORD_${set}`, isUnread: () => false };
  };
}

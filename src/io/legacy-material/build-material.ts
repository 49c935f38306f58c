/** A metallic-roughness material that looks as a legacy one did. */
import type { Material, vec3 } from '@gltf-transform/core';
import { isOpaque } from '../../image/source.js';
import type { FindingSink } from '../../support/findings.js';
import {
  clamp01,
  DEFAULT_COLOR,
  GLASS_OPACITY,
  isGrey,
  type LegacyMapKind,
  type LegacyMaterial,
} from './legacy-material.js';
import type { FoundMap, Ingredient, MapImages } from './map-images.js';
import { classifyAlpha, mayHaveAlpha } from './map-pixels.js';
import { applyPlacement, findCommonFrame, UNIT_SQUARE } from './placement.js';

export type FoundMaps = Partial<Record<LegacyMapKind, FoundMap>>;

export interface BuiltMaterial {
  material: Material;
  /** The UV sets on which a joined image is right only inside the unit square, with the maps that it joins. */
  boundedSets: Map<number, string>;
}

type Slot = 'BaseColor' | 'Emissive' | 'Normal' | 'Occlusion' | 'MetallicRoughness';

const [RED, GREEN, BLUE, ALPHA] = [0, 1, 2, 3];
const RGB = [RED, GREEN, BLUE];
const WHITE: vec3 = [1, 1, 1];

export class MaterialBuilder {
  readonly #material: Material;
  readonly #boundedSets = new Map<number, string>();

  constructor(
    readonly legacy: LegacyMaterial,
    readonly maps: FoundMaps,
    readonly texCoords: Map<FoundMap, number>,
    readonly images: MapImages,
    readonly report: FindingSink,
  ) {
    this.#material = images.document.createMaterial(legacy.name).setExtras(legacy.extras ?? {});
  }

  /** `isPainted`: for a primitive with vertex colours. */
  async build(isPainted: boolean): Promise<BuiltMaterial> {
    const { legacy } = this;
    const { color, emissive, normal, occlusion, roughness } = this.maps;
    const opacity = this.#onSameSet('opacity', 'color');
    const metallic = this.#onSameSet('metallic', 'roughness');
    const material = this.#material
      .setBaseColorFactor([...(isPainted && !legacy.tintsVertices ? WHITE : this.#baseColor()), 1])
      .setEmissiveFactor(this.#emission())
      .setRoughnessFactor(roughness ? 1 : clamp01(legacy.roughness))
      .setMetallicFactor(metallic ? 1 : clamp01(legacy.metallic))
      .setDoubleSided(legacy.isDoubleSided ?? false);

    const alpha = opacity && legacy.alphaMode !== 'OPAQUE' ? await this.#readOpacity(opacity) : undefined;
    await this.#setAlphaMode(alpha);
    await this.#fill('BaseColor', [...RGB.map((channel) => color && { map: color, channel, isColor: true }), alpha]);
    await this.#fill(
      'Emissive',
      RGB.map((channel) => emissive && { map: emissive, channel, isColor: true }),
    );
    await this.#fill(
      'Normal',
      RGB.map((channel) => normal && { map: normal, channel, range: normal.flips?.[channel] ? [1, 0] : undefined }),
    );
    // A grey image reads the same in any channel, and one that is already packed has glTF's order.
    await this.#fill('Occlusion', [read(occlusion, RED)]);
    await this.#fill('MetallicRoughness', [undefined, read(roughness, GREEN), read(metallic, BLUE)]);
    if (normal) material.setNormalScale(legacy.normalScale);
    if (occlusion) material.setOcclusionStrength(clamp01(legacy.occlusionStrength));
    return { material, boundedSets: this.#boundedSets };
  }

  #baseColor(): vec3 {
    const { color, colorWeight, maps } = this.legacy;
    if (this.maps.color) return weighted(this.#tint('color'), colorWeight);
    // Maya writes black beside a map. If the map is missing, black would hide the shape too.
    return weighted(maps.color && Math.max(...color) <= 0 ? DEFAULT_COLOR : color, colorWeight);
  }

  #emission(): vec3 {
    const { emissive, emissiveWeight, maps } = this.legacy;
    if (this.maps.emissive) return keepingHue(this.#tint('emissive'), emissiveWeight);
    // The value beside a missing map would light the whole surface, where the map lit a part.
    return keepingHue(emissive, maps.emissive ? 0 : emissiveWeight);
  }

  /** What multiplies a map. A grey beside one is the exporter's default, and never does. */
  #tint(kind: 'color' | 'emissive'): vec3 {
    const value = this.legacy[kind];
    if (isGrey(value)) return WHITE;
    if (this.legacy.tintsMaps) return value;
    const stated = value.map((each) => Number(each.toFixed(3))).join(' ');
    this.#note('INPUT_DROPPED', `its ${kind} map replaces the colour ${stated}, as in the tool that made it`);
    return WHITE;
  }

  /** A map that has to share an image with another, unless the two read different UV sets. */
  #onSameSet(kind: LegacyMapKind, leadKind: LegacyMapKind): FoundMap | undefined {
    const [map, lead] = [this.maps[kind], this.maps[leadKind]];
    if (!map || !lead || this.texCoords.get(map) === this.texCoords.get(lead)) return map;
    const message = `left out its ${kind} map, which reads another UV set than its ${leadKind} map`;
    this.report({ code: 'UV_MAPPINGS_DIFFER', severity: 'warning', message, remedy: 'bake all maps to one UV layout' });
    return undefined;
  }

  /** An opacity map speaks through its alpha if it has any, else through its brightness. */
  async #readOpacity(map: FoundMap): Promise<Ingredient | undefined> {
    if (map.channel !== undefined) return read(map, map.channel);
    if (mayHaveAlpha(map.image) && !isOpaque(await this.images.pixelsOf(map.image))) return read(map, ALPHA);
    // Exporters link the colour map's alpha even where it has none.
    return map.image === this.maps.color?.image ? undefined : read(map, GREEN);
  }

  async #setAlphaMode(opacityMap: Ingredient | undefined): Promise<void> {
    const { opacity, maps, alphaMode, alphaCutoff = 0.5 } = this.legacy;
    // Beside a map, exporters write an opacity of 0. Without that map, the surface would vanish.
    const ofClear = maps.opacity ? 1 : GLASS_OPACITY;
    const alpha = opacityMap ? 1 : opacity < 0.01 ? ofClear : clamp01(opacity);
    const mode =
      alphaMode ??
      (opacityMap ? await this.#modeOfOpacityMap(opacityMap) : alpha < 1 ? 'BLEND' : await this.#modeOfColorMap());
    this.#material.setAlpha(alpha).setAlphaMode(mode);
    if (mode === 'MASK') this.#material.setAlphaCutoff(clamp01(alphaCutoff));
  }

  /** Hair and leaves are cut out, since blending would draw them in the wrong order. */
  async #modeOfOpacityMap({ map, channel, range = [0, 1] }: Ingredient): Promise<'MASK' | 'BLEND'> {
    const isCutOut =
      Math.abs(range[1] - range[0]) === 1 && classifyAlpha(await this.images.pixelsOf(map.image), channel) === 'MASK';
    return isCutOut ? 'MASK' : 'BLEND';
  }

  async #modeOfColorMap(): Promise<'OPAQUE' | 'MASK' | 'BLEND'> {
    const image = this.maps.color?.image;
    const meaning = image && mayHaveAlpha(image) ? classifyAlpha(await this.images.pixelsOf(image)) : 'none';
    if (meaning === 'data')
      this.#note('INPUT_DROPPED', 'it stays opaque: the alpha of its colour map is not linked to opacity');
    if (meaning === 'data' || meaning === 'none') return 'OPAQUE';
    this.#note(
      'INPUT_MENDED',
      `its colour map has clear texels, so it ${meaning === 'MASK' ? 'is cut out' : 'blends'} by that alpha`,
    );
    return meaning;
  }

  async #fill(slot: Slot, channels: (Ingredient | undefined)[]): Promise<void> {
    const maps = [...new Set(channels.flatMap((part) => part?.map ?? []))];
    if (maps.length === 0) return;
    const texCoord = this.texCoords.get(maps[0])!;
    const common = findCommonFrame(maps);
    if (!common)
      this.#boundedSets.set(texCoord, slot === 'BaseColor' ? 'colour and opacity' : 'roughness and metallic');
    const frame = common ?? UNIT_SQUARE;
    this.#material[`set${slot}Texture`](await this.images.join(channels, frame));
    applyPlacement(this.images.document, this.#material[`get${slot}TextureInfo`]()!.setTexCoord(texCoord), frame);
  }

  #note(code: string, message: string): void {
    this.report({ code, severity: 'info', message });
  }
}

function read(map: FoundMap | undefined, usualChannel: number): Ingredient | undefined {
  return map && { map, channel: map.channel ?? usualChannel, range: map.range };
}

function weighted(color: vec3, weight: number): vec3 {
  return color.map((value) => clamp01(value * weight)) as vec3;
}

/** Light that is too strong becomes the brightest of its hue, and not white. */
function keepingHue(color: vec3, weight: number): vec3 {
  return weighted(color, Math.min(weight, 1 / Math.max(...color, 1e-9)));
}

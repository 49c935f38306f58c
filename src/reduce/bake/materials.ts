/** Painted atlases as materials. A map that came out even becomes a factor. */
import type { RgbaImage } from '../../codec/types.js';
import { encodeRaw } from '../../image/formats/raw.js';
import { resizeImage } from '../../image/resize.js';
import { blockAlignedSize, chainBytes } from '../../image/size.js';
import { openImage } from '../../image/source.js';
import { LINEAR_OF_BYTE } from '../../image/srgb.js';
import {
  DEFAULT_MATERIAL,
  WRAP,
  type AlphaMode,
  type MapDescription,
  type MaterialDescription,
} from '../../mesh/tracer/material.js';
import type { AtlasImages } from '../../mesh/tracer/transfer.js';
import { memoize, sum } from '../../support/collections.js';

export type MapName = keyof AtlasImages;

export interface Atlas extends Pick<MaterialDescription, 'color' | 'emissive' | 'roughness' | 'metallic'> {
  maps: Map<MapName, RgbaImage>;
  /** It is drawn with a material for each of these. */
  alphaModes: AlphaMode[];
}

/** Bytes by which texels may differ, through rounding, in a map that is even. */
const NOISE = 1;

export function createAtlas(images: AtlasImages, alphaModes: AlphaMode[]): Atlas {
  const maps = new Map(
    (Object.entries(images) as [MapName, RgbaImage][]).filter(([map, image]) => !isFactor(map, image)),
  );
  const linear = ({ data }: RgbaImage): number[] => [0, 1, 2].map((channel) => LINEAR_OF_BYTE[data[channel]]);
  const [roughness, metallic] = [1, 2].map((channel) => (maps.has('orm') ? 1 : images.orm.data[channel] / 255));
  const color = maps.has('color') ? [1, 1, 1, 1] : [...linear(images.color), images.color.data[3] / 255];
  const emissive = maps.has('emissive') ? [1, 1, 1] : linear(images.emissive);
  return { color, emissive, roughness, metallic, maps, alphaModes };
}

function isFactor(map: MapName, { data }: RgbaImage): boolean {
  // Neither a normal nor occlusion has a factor to go into.
  const first =
    map === 'normal' ? [128, 128, 255, 255] : map === 'orm' ? [255, ...data.subarray(1, 4)] : data.subarray(0, 4);
  const texels = new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
  for (let texel = 0; texel < texels.length; texel++) {
    if (texel > 0 && texels[texel] === texels[texel - 1]) continue;
    for (let channel = 0; channel < 4; channel++)
      if (Math.abs(data[4 * texel + channel] - first[channel]) > NOISE) return false;
  }
  return true;
}

/** Base colour is compressed once for each way in which its alpha is read. */
export function measureGpuBytes({ maps, alphaModes }: Atlas): number {
  return sum(maps, ([map, image]) => chainBytes(image) * (map === 'color' ? alphaModes.length : 1));
}

/** Halves maps, those that show least first, until the atlases are within so many bytes. */
export function shrinkAtlases(atlases: Atlas[], maxBytes: number): void {
  for (const map of ['emissive', 'orm', 'normal'] as const) {
    for (const { maps } of atlases.toReversed()) {
      const image = maps.get(map);
      if (!image || sum(atlases, measureGpuBytes) <= maxBytes) continue;
      const { width, height } = blockAlignedSize(image, image.width / 2);
      maps.set(map, resizeImage(image, width, height, map === 'orm' ? 'data' : map === 'normal' ? 'normal' : 'color'));
    }
  }
}

/** For the judge's pictures. */
export function describeAtlas({ maps, color, emissive, roughness, metallic }: Atlas): MaterialDescription {
  const describe = memoize((name: MapName): MapDescription | undefined => {
    const pixels = maps.get(name);
    if (!pixels) return undefined;
    return {
      ...{
        image: openImage(encodeRaw(pixels), name),
        isColor: name === 'color' || name === 'emissive',
        readsAlpha: false,
      },
      ...{ uvSet: 0, transform: [1, 0, 0, 1, 0, 0], wrap: [WRAP.clamp, WRAP.clamp], isNearest: false },
    };
  });
  const slots = ['color', 'orm', 'normal', 'emissive', 'orm'] as const;
  return { ...DEFAULT_MATERIAL, color, emissive, roughness, metallic, maps: slots.map(describe) };
}

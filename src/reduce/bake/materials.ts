/** Makes the materials of baked atlases. A map that came out even becomes a factor. */
import { TextureInfo, type Document, type Material, type vec3 } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { resizeImage } from '../../image/resize.js';
import { blockAlignedSize, chainBytes } from '../../image/size.js';
import { LINEAR_OF_BYTE } from '../../image/srgb.js';
import type { Attribute } from '../../mesh/geometry.js';
import type { AtlasImages } from '../../mesh/tracer/transfer.js';
import { createRawTexture } from '../../scene/materials/pixels.js';
import { listSlots, setCoreMap, type CoreMap } from '../../scene/materials/slots.js';
import { sum } from '../../support/collections.js';
import type { AlphaMode } from '../surface/surface.js';

export interface PaintedAtlas {
  images: AtlasImages;
  alphaModes: AlphaMode[];
}

type MapName = keyof AtlasImages;

const SLOTS: Record<MapName, CoreMap[]> = {
  color: ['baseColor'],
  orm: ['metallicRoughness', 'occlusion'],
  normal: ['normal'],
  emissive: ['emissive'],
};

/** Bytes by which texels may differ, through rounding, in a map that is even. */
const NOISE = 1;

/** A material for each atlas and alpha mode. Where the maps would take over `maxBytes`, those that show least are halved. */
export function createAtlasMaterials(
  document: Document,
  atlases: PaintedAtlas[],
  name: string,
  maxBytes: number,
): { materials: Map<AlphaMode, Material>[]; gpuBytes: number } {
  const maps = atlases.map(
    ({ images }) =>
      new Map((Object.entries(images) as [MapName, RgbaImage][]).filter(([map, image]) => !isFactor(map, image))),
  );
  // Base colour is compressed once for each way in which its alpha is read.
  const measure = (): number =>
    sum(maps.entries(), ([n, own]) =>
      sum(own, ([map, image]) => chainBytes(image) * (map === 'color' ? atlases[n].alphaModes.length : 1)),
    );
  for (const map of ['emissive', 'orm', 'normal'] as const) {
    for (const own of maps.toReversed()) {
      const image = own.get(map);
      if (!image || measure() <= maxBytes) continue;
      const { width, height } = blockAlignedSize(image, image.width / 2);
      own.set(map, resizeImage(image, width, height, map === 'orm' ? 'data' : map === 'normal' ? 'normal' : 'color'));
    }
  }

  const materials = atlases.map(({ images, alphaModes }, n) => {
    const title = atlases.length > 1 ? `${name} ${n + 1}` : name;
    const material = createMaterial(document, title, images, maps[n]);
    return new Map(alphaModes.map((mode, at) => [mode, (at ? material.clone() : material).setAlphaMode(mode)]));
  });
  return { materials, gpuBytes: measure() };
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

function createMaterial(document: Document, name: string, even: AtlasImages, maps: Map<MapName, RgbaImage>): Material {
  const material = document.createMaterial(name);
  const linear = ({ data }: RgbaImage): vec3 => [
    LINEAR_OF_BYTE[data[0]],
    LINEAR_OF_BYTE[data[1]],
    LINEAR_OF_BYTE[data[2]],
  ];
  if (!maps.has('color')) material.setBaseColorFactor([...linear(even.color), even.color.data[3] / 255]);
  if (!maps.has('orm')) material.setRoughnessFactor(even.orm.data[1] / 255).setMetallicFactor(even.orm.data[2] / 255);
  material.setEmissiveFactor(maps.has('emissive') ? [1, 1, 1] : linear(even.emissive));
  for (const [map, image] of maps) {
    const texture = createRawTexture(document, `${name} ${map}`, image);
    const clamp = TextureInfo.WrapMode.CLAMP_TO_EDGE;
    for (const slot of SLOTS[map]) setCoreMap(material, slot, texture).setWrapS(clamp).setWrapT(clamp);
  }
  return material;
}

/** The two attributes that a baked material reads, where it does. */
export function listAtlasAttributes(
  material: Material,
  uvs: Float32Array,
  tangents: Float32Array,
): [string, Attribute][] {
  const attributes: [string, Attribute][] = [];
  if (listSlots(material).length > 0) attributes.push(['TEXCOORD_0', { size: 2, values: uvs }]);
  if (material.getNormalTexture()) attributes.push(['TANGENT', { size: 4, values: tangents }]);
  return attributes;
}

import type { Material, Texture, TextureInfo } from '@gltf-transform/core';
import { MSFT_PACKING_NRM, MSFT_PACKING_ORM, MSFT_TEXTURE_DDS } from '../../extensions/index.js';

/** The core texture slots, the one that shows most first. */
export const SLOTS = ['BaseColor', 'Normal', 'MetallicRoughness', 'Emissive', 'Occlusion'] as const;
export type CoreMap = (typeof SLOTS)[number];

export interface MaterialMap {
  slot: CoreMap;
  texture: Texture;
  info: TextureInfo;
}

export function listMaps(material: Material | null): MaterialMap[] {
  return SLOTS.flatMap((slot) => {
    const texture = material?.[`get${slot}Texture`]();
    return material && texture ? [{ slot, texture, info: material[`get${slot}TextureInfo`]()! }] : [];
  });
}

/** What an earlier conversion made from a material's maps is out of date once they change. */
export function removePacking(material: Material): void {
  material.setExtension(MSFT_PACKING_ORM, null).setExtension(MSFT_PACKING_NRM, null);
  for (const { texture } of listMaps(material)) texture.setExtension(MSFT_TEXTURE_DDS, null);
}

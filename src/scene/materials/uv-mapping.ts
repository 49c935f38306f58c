import type { TextureInfo, vec2 } from '@gltf-transform/core';
import type { Transform as TextureTransform } from '@gltf-transform/extensions';

/** Which UV set a slot reads, and how `KHR_texture_transform` moves it. */
export interface UvMapping {
  set: number;
  offset: vec2;
  rotation: number;
  scale: vec2;
}

export function getUvMapping(info: TextureInfo): UvMapping {
  const transform = info.getExtension<TextureTransform>('KHR_texture_transform');
  return {
    set: transform?.getTexCoord() ?? info.getTexCoord(),
    offset: transform?.getOffset() ?? [0, 0],
    rotation: transform?.getRotation() ?? 0,
    scale: transform?.getScale() ?? [1, 1],
  };
}

export function uvMappingKey(info: TextureInfo): string {
  return JSON.stringify(getUvMapping(info));
}

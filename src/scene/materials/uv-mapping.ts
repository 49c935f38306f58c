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
  const transform = info.getExtension<TextureTransform>(TEXTURE_TRANSFORM);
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

/** The columns of the affine matrix that takes a vertex's UV to the image: U's, V's, and the offset. */
export function uvMatrixOf({ offset, rotation, scale: [wide, high] }: UvMapping): number[] {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [cos * wide, -sin * wide, sin * high, cos * high, ...offset];
}

export const TEXTURE_TRANSFORM = 'KHR_texture_transform';

export const FIRST_SET: UvMapping = { set: 0, offset: [0, 0], rotation: 0, scale: [1, 1] };

import type { Texture } from '@gltf-transform/core';
import { readDds, type Dds } from '../codec/index.js';
import { getDds } from '../extensions/index.js';
import type { Size } from '../image/size.js';
import type { Encoding } from '../scene/materials/packings.js';
import { ConvertError } from '../support/errors.js';

/** The DDS file behind a texture; undefined where it has none, or one that is damaged or not block-compressed. */
export function readTextureDds(texture: Texture): Dds | undefined {
  const bytes = getDds(texture)?.getImage();
  try {
    return bytes ? readDds(bytes) : undefined;
  } catch (error) {
    if (error instanceof ConvertError) return undefined;
    throw error;
  }
}

/** `BC7_SRGB`, `BC5`. */
export function formatLabel({ format, srgb }: Pick<Encoding, 'format' | 'srgb'>): string {
  return format.toUpperCase() + (srgb ? '_SRGB' : '');
}

export function isBlockAligned({ width, height }: Size): boolean {
  return width % 4 === 0 && height % 4 === 0;
}

/** The longer side of the smallest mip. */
export function lastMipSide({ width, height, mips }: Dds): number {
  return Math.max(Math.max(width, height) >> (mips.length - 1), 1);
}

export function isLoadable(dds: Dds, encoding: Encoding): boolean {
  return formatLabel(dds) === formatLabel(encoding) && isBlockAligned(dds) && lastMipSide(dds) <= 4;
}

import { encodedSize } from '../codec/formats.js';
import { sum } from '../support/collections.js';

export interface Size {
  width: number;
  height: number;
}

/** Scales down, never up, until the longer side fits; then brings each side up to whole 4×4 blocks. */
export function blockAlignedSize({ width, height }: Size, maxSize: number): Size {
  const scale = Math.min(1, maxSize / Math.max(width, height));
  const fit = (side: number): number => Math.ceil(Math.max(1, Math.round(side * scale)) / 4) * 4;
  return { width: fit(width), height: fit(height) };
}

/** The size itself, then each half of it down to 1×1. */
export function mipSizes({ width, height }: Size): Size[] {
  const count = 32 - Math.clz32(Math.max(width, height));
  return Array.from({ length: count }, (_, mip) => ({
    width: Math.max(width >> mip, 1),
    height: Math.max(height >> mip, 1),
  }));
}

export function largestSize(sizes: Size[]): Size {
  return {
    width: Math.max(1, ...sizes.map(({ width }) => width)),
    height: Math.max(1, ...sizes.map(({ height }) => height)),
  };
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** The bytes of all the mips of a BC5 or BC7 texture. */
export const chainBytes = (size: Size): number =>
  sum(mipSizes(size), ({ width, height }) => encodedSize(width, height, 'bc7'));

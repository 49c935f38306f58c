import { encodedSize } from '../codec/formats.js';
import { sum } from '../support/collections.js';

export interface Size {
  width: number;
  height: number;
}

export const longerSide = ({ width, height }: Size): number => Math.max(width, height);

/** Scales down, never up, until the longer side fits. */
export function sizeWithin(size: Size, maxSize: number): Size {
  const scale = Math.min(1, maxSize / longerSide(size));
  return { width: Math.max(1, Math.round(size.width * scale)), height: Math.max(1, Math.round(size.height * scale)) };
}

/** The same, with each side then brought up to whole 4×4 blocks. */
export function blockAlignedSize(size: Size, maxSize: number): Size {
  const { width, height } = sizeWithin(size, maxSize);
  return { width: Math.ceil(width / 4) * 4, height: Math.ceil(height / 4) * 4 };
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

// The DDS file layout: DDS_HEADER, DDS_PIXELFORMAT and DDS_HEADER_DXT10 in Microsoft's "Programming Guide for DDS".
import type { BlockFormat } from '../types.js';

/** A block-compressed 2D texture. */
export interface Dds {
  format: BlockFormat;
  srgb: boolean;
  width: number;
  height: number;
  /** The blocks of each level, largest first. */
  mips: Uint8Array[];
}

export const HEADER_BYTES = 128;
export const DX10_HEADER_BYTES = 148;

/** Byte offsets of the 32-bit fields. */
export const FIELD = {
  magic: 0,
  size: 4,
  flags: 8,
  height: 12,
  width: 16,
  linearSize: 20,
  depth: 24,
  mipCount: 28,
  formatSize: 76,
  formatFlags: 80,
  fourCC: 84,
  bitCount: 88,
  redMask: 92,
  greenMask: 96,
  blueMask: 100,
  alphaMask: 104,
  caps: 108,
  caps2: 112,
  dxgiFormat: 128,
  dimension: 132,
  miscFlags: 136,
  arraySize: 140,
} as const;

export const FORMAT_FLAG = { alpha: 0x1, alphaOnly: 0x2, fourCC: 0x4, rgb: 0x40, luminance: 0x20000 } as const;
export const DIMENSION_2D = 3;

/** The UNORM number of each format. TYPELESS is the one before it, and UNORM_SRGB, where it exists, the one after. */
export const DXGI_UNORM: Record<BlockFormat, number> = { bc1: 71, bc3: 77, bc4: 80, bc5: 83, bc7: 98 };

export function hasSrgbVariant(format: BlockFormat): boolean {
  return format !== 'bc4' && format !== 'bc5';
}

export function fourCC(text: string): number {
  return [...text].reduceRight((code, character) => code * 256 + character.charCodeAt(0), 0);
}

export function mipSide(side: number, mip: number): number {
  return Math.max(1, side >> mip);
}

import type { BlockFormat } from './types.js';

export const BLOCK_BYTES: Record<BlockFormat, number> = { bc1: 8, bc3: 16, bc4: 8, bc5: 16, bc7: 16 };

export function encodedSize(width: number, height: number, format: BlockFormat): number {
  return Math.ceil(width / 4) * Math.ceil(height / 4) * BLOCK_BYTES[format];
}

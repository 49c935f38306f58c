// What a worker thread loads. Every import here delays its start.
import { encodeBlocks } from './blocks.js';
import type { EncodeOptions, RgbaImage } from './types.js';

/** Both are in shared memory. */
export interface SharedStrip {
  image: RgbaImage;
  blocks: Uint8Array;
}

export function encodeStrips({ strips, options }: { strips: SharedStrip[]; options: EncodeOptions }): void {
  for (const { image, blocks } of strips) blocks.set(encodeBlocks(image, options));
}

export const ENCODE_TASK = { moduleUrl: import.meta.url, name: 'encodeStrips', run: encodeStrips };

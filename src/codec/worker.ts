// What a worker thread loads. Every import here delays its start.
import { encodeBlocks } from './blocks.js';
import type { EncodeOptions, RgbaImage } from './types.js';

export interface EncodeJob {
  images: RgbaImage[];
  options: EncodeOptions;
}

export function encodeJob({ images, options }: EncodeJob): Uint8Array[] {
  return images.map((image) => encodeBlocks(image, options));
}

export const ENCODE_TASK = { moduleUrl: import.meta.url, name: 'encodeJob', run: encodeJob };

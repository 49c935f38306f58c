import { encodeMips, type EncodeOptions, type Quality } from '../codec/index.js';
import type { WorkerPool } from '../support/pool.js';

/** Roughly, for BC7 with mips, for each texel of the top level. */
const ENCODE_SECONDS: Record<Quality, number> = { fast: 22e-9, normal: 50e-9, best: 450e-9 };

export function estimateEncodeSeconds(texels: number, quality: Quality = 'normal'): number {
  return texels * ENCODE_SECONDS[quality];
}

/** Starts the pool's threads and has V8 compile the encoder, which can overlap with decoding the first image. */
export async function warmEncoders(pool: WorkerPool, options: EncodeOptions): Promise<void> {
  if (pool.threads <= 1) return;
  const grain = (at: number): number => Math.imul(at, Math.imul(at, 0x9e3779b1)) >>> 28;
  const data = new Uint8Array(128 * 128 * 4).map((_, at) => (at % 4 === 3 ? 255 : (at >> 8) + grain(at)));
  const image = { width: 128, height: 128, data };
  await Promise.all(Array.from({ length: pool.threads }, () => encodeMips([image], options, pool)));
}

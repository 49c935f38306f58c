import { encodeMips, type Quality } from '../codec/index.js';
import type { WorkerPool } from '../support/pool.js';

/** Roughly, for BC7 with mips, for each texel of the top level. */
const ENCODE_SECONDS: Record<Quality, number> = { fast: 35e-9, normal: 85e-9, best: 650e-9 };

export function estimateEncodeSeconds(texels: number, quality: Quality = 'normal'): number {
  return texels * ENCODE_SECONDS[quality];
}

/** Starts the pool's threads and has them load the encoder, which can overlap with decoding the first image. */
export async function warmEncoders(pool: WorkerPool): Promise<void> {
  const block = { width: 4, height: 4, data: new Uint8Array(64) };
  await Promise.all(Array.from({ length: pool.threads }, () => encodeMips([block], { format: 'bc7' }, pool)));
}

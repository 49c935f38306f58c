import { encodeMips } from '../codec/index.js';
import type { WorkerPool } from '../support/pool.js';

/** Starts the pool's threads and has them load the encoder, which can overlap with decoding the first image. */
export async function warmEncoders(pool: WorkerPool): Promise<void> {
  const block = { width: 4, height: 4, data: new Uint8Array(64) };
  await Promise.all(Array.from({ length: pool.threads }, () => encodeMips([block], { format: 'bc7' }, pool)));
}

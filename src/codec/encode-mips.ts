import type { WorkerPool } from '../support/pool.js';
import { checkImage, encodeBlocks } from './blocks.js';
import { encodedSize } from './formats.js';
import type { EncodeOptions, RgbaImage } from './types.js';
import { ENCODE_TASK } from './worker.js';

/** Enough to outweigh the cost of a message, and few enough that threads share a 512 px image evenly. */
const TEXELS_PER_TASK = 1 << 16;

/** Whole block rows of one mip. */
interface Strip {
  mip: number;
  top: number;
  height: number;
}

function planTasks(mips: RgbaImage[]): Strip[][] {
  const tasks: Strip[][] = [];
  let room = 0;
  mips.forEach(({ width, height }, mip) => {
    const step = 4 * Math.max(1, Math.floor(TEXELS_PER_TASK / width / 4));
    for (let top = 0; top < height; top += step) {
      const strip = { mip, top, height: Math.min(step, height - top) };
      if (strip.height * width > room) {
        tasks.push([]);
        room = TEXELS_PER_TASK;
      }
      tasks[tasks.length - 1].push(strip);
      room -= strip.height * width;
    }
  });
  return tasks;
}

function copyStrip({ width, data }: RgbaImage, { top, height }: Strip): RgbaImage {
  // Not `slice`, which on a Buffer is a view.
  return { width, height, data: new Uint8Array(data.subarray(top * width * 4, (top + height) * width * 4)) };
}

/** Compresses each image on the pool's threads. The bytes are those of `encodeBlocks`, and the images stay intact. */
export async function encodeMips(mips: RgbaImage[], options: EncodeOptions, pool: WorkerPool): Promise<Uint8Array[]> {
  if (pool.threads <= 1) return mips.map((mip) => encodeBlocks(mip, options));
  mips.forEach(checkImage);
  const { format, quality, alpha } = options;
  const outputs = mips.map(({ width, height }) => new Uint8Array(encodedSize(width, height, format)));
  const tasks = planTasks(mips).values();

  async function drainTasks(): Promise<void> {
    for (const strips of tasks) {
      const images = strips.map((strip) => copyStrip(mips[strip.mip], strip));
      const transfer = images.map(({ data }) => data.buffer as ArrayBuffer);
      const encoded = await pool.run(ENCODE_TASK, { images, options: { format, quality, alpha } }, transfer);
      strips.forEach(({ mip, top }, index) =>
        outputs[mip].set(encoded[index], encodedSize(mips[mip].width, top, format)),
      );
    }
  }

  // Two tasks a thread keep each one busy, and bound the strips that are copied at a time.
  await Promise.all(Array.from({ length: pool.threads * 2 }, drainTasks));
  return outputs;
}

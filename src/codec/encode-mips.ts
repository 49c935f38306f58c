import type { WorkerPool } from '../support/pool.js';
import { checkImage, encodeBlocks, runHeightOf } from './blocks.js';
import { encodedSize } from './formats.js';
import type { BlockFormat, EncodeOptions, RgbaImage } from './types.js';
import { ENCODE_TASK, type SharedStrip } from './worker.js';

/** Enough to outweigh the cost of a message, and few enough that threads share a 1024 px image evenly. */
const TEXELS_PER_TASK = 1 << 17;

/** Whole runs of one mip. */
interface Strip {
  mip: number;
  top: number;
  height: number;
}

function planTasks(mips: RgbaImage[]): Strip[][] {
  const tasks: Strip[][] = [];
  let room = 0;
  mips.forEach(({ width, height }, mip) => {
    const runHeight = runHeightOf(width);
    const step = runHeight * Math.max(1, Math.floor(TEXELS_PER_TASK / width / runHeight));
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

/** Shared memory for strips, used again and again: fresh memory for each would cost a fifth of the time in page faults. */
const spareBuffers: SharedArrayBuffer[] = [];

function takeBuffer(byteLength: number): SharedArrayBuffer {
  const spare = spareBuffers.pop();
  return spare && spare.byteLength >= byteLength
    ? spare
    : new SharedArrayBuffer(Math.max(byteLength, TEXELS_PER_TASK * 5));
}

/** Copies the strips to shared memory, each with room after it for its blocks. */
function shareStrips(
  mips: RgbaImage[],
  strips: Strip[],
  format: BlockFormat,
): { shared: SharedStrip[]; buffer: SharedArrayBuffer } {
  const sizes = strips.map(({ mip, height }) => [
    mips[mip].width * height * 4,
    encodedSize(mips[mip].width, height, format),
  ]);
  const buffer = takeBuffer(sizes.flat().reduce((sum, size) => sum + size));
  let end = 0;
  const shared = strips.map(({ mip, top, height }, index) => {
    const { width, data } = mips[mip];
    const [texels, blocks] = sizes[index].map((size) => new Uint8Array(buffer, (end += size) - size, size));
    texels.set(data.subarray(top * width * 4, (top + height) * width * 4));
    return { image: { width, height, data: texels }, blocks };
  });
  return { shared, buffer };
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
      const { shared, buffer } = shareStrips(mips, strips, format);
      await pool.run(ENCODE_TASK, { strips: shared, options: { format, quality, alpha } });
      strips.forEach(({ mip, top }, index) =>
        outputs[mip].set(shared[index].blocks, encodedSize(mips[mip].width, top, format)),
      );
      spareBuffers.push(buffer);
    }
  }

  // Two tasks a thread keep each one busy, and bound the strips that are copied at a time.
  await Promise.all(Array.from({ length: pool.threads * 2 }, drainTasks));
  return outputs;
}

import { read, write } from 'ktx-parse';
import { maxBy, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import type { RgbaImage } from '../types.js';
import { BASIS_TASK, type BasisJob } from './worker.js';

type BasisOptions = Pick<BasisJob, 'isSrgb' | 'quality'>;

/** Few enough that threads share a 1024 px image evenly, and enough for Zstandard to find repeats. */
const TEXELS_PER_STRIP = 1 << 17;

export function encodeEtc1s(image: RgbaImage, options: BasisOptions, pool: WorkerPool): Promise<Uint8Array> {
  return pool.run(BASIS_TASK, { ...options, image, mode: 'etc1s' });
}

/**
 * No UASTC block depends on another, and a level of a KTX2 file may be several Zstandard frames. So each strip of each
 * mip is encoded as a file of its own, on any thread, and their data are then joined.
 */
export async function encodeUastc(mips: RgbaImage[], options: BasisOptions, pool: WorkerPool): Promise<Uint8Array> {
  const encodeStrip = async (image: RgbaImage): Promise<ReturnType<typeof read>> =>
    read(await pool.run(BASIS_TASK, { ...options, image, mode: 'uastc' }));
  const levels = await Promise.all(mips.map((mip) => Promise.all(cutIntoStrips(mip).map(encodeStrip))));
  // The header names the channels, which are RGB (0) unless the strip has alpha.
  const container = maxBy(levels.flat(), (strip) => strip.dataFormatDescriptor[0].samples[0].channelType);
  return write(
    {
      ...container,
      pixelWidth: mips[0].width,
      pixelHeight: mips[0].height,
      levelCount: mips.length,
      levels: levels.map((strips) => ({
        levelData: Buffer.concat(strips.map(({ levels: [{ levelData }] }) => levelData)),
        uncompressedByteLength: sum(strips, ({ levels: [level] }) => level.uncompressedByteLength),
      })),
    },
    { keepWriter: true },
  );
}

/** Each has pixels of its own, since a message to a thread would copy all that a view lies in. */
function cutIntoStrips({ width, height, data }: RgbaImage): RgbaImage[] {
  const step = 4 * Math.max(1, Math.floor(TEXELS_PER_STRIP / width / 4));
  return Array.from({ length: Math.ceil(height / step) }, (_, strip) => {
    const top = strip * step;
    const rows = Math.min(step, height - top);
    return { width, height: rows, data: new Uint8Array(data.subarray(4 * width * top, 4 * width * (top + rows))) };
  });
}

import { BLOCK_BYTES, encodedSize } from './formats.js';
import { loadKernel, RUN_WIDTH } from './kernel.js';
import { ALPHA_USES, BLOCK_FORMATS, QUALITIES, type BlockFormat, type EncodeOptions, type RgbaImage } from './types.js';

/** The kernel numbers each option by its place in the list. */
function numberOf<T extends string>(name: string, value: T, choices: readonly T[]): number {
  if (!choices.includes(value)) throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${value}.`);
  return choices.indexOf(value);
}

function checkSize(width: number, height: number): void {
  if (Number.isInteger(width) && Number.isInteger(height) && width >= 1 && height >= 1) return;
  throw new RangeError(`An image must be a whole number of texels wide and high, not ${width}×${height}.`);
}

export function checkImage({ width, height, data }: RgbaImage): void {
  checkSize(width, height);
  if (data.length === width * height * 4) return;
  throw new RangeError(`A ${width}×${height} RGBA image has ${width * height * 4} bytes, not ${data.length}.`);
}

/**
 * How many rows of texels are encoded together: a run holds as many rows of blocks as fit, end to end.
 * A strip of an image gives the same bytes as the whole if it starts at a multiple of this.
 */
export function runHeightOf(width: number): number {
  return 4 * Math.max(1, Math.floor(RUN_WIDTH / 4 / Math.ceil(width / 4)));
}

/** Copies `span` texels of four rows to the kernel's rows, after `start` blocks. Returns how many blocks they fill. */
function copyBlockRow(image: RgbaImage, left: number, top: number, span: number, start: number): number {
  const { width, height, data } = image;
  const { rows } = loadKernel();
  const count = Math.ceil(span / 4);
  const end = start * 16 + span * 4;
  for (let row = 0; row < 4; row++) {
    const from = (Math.min(top + row, height - 1) * width + left) * 4;
    rows[row].set(data.subarray(from, from + span * 4), start * 16);
    for (let at = end; at < (start + count) * 16; at += 4) rows[row].copyWithin(at, end - 4, end);
  }
  return count;
}

/**
 * Compresses an image to 4×4 blocks, in rows from the top. Edge texels are repeated to fill the last blocks.
 * BC4 stores red, and BC5 red and green.
 */
export function encodeBlocks(image: RgbaImage, options: EncodeOptions): Uint8Array {
  checkImage(image);
  const format = numberOf('format', options.format, BLOCK_FORMATS);
  const quality = numberOf('quality', options.quality ?? 'normal', QUALITIES);
  const alphaUse = numberOf('alpha', options.alpha ?? 'coverage', ALPHA_USES);
  const { width, height } = image;
  const { blocks, encodeRun } = loadKernel();
  const output = new Uint8Array(encodedSize(width, height, options.format));
  const runHeight = runHeightOf(width);
  let written = 0;
  for (let runTop = 0; runTop < height; runTop += runHeight) {
    for (let left = 0; left < width; left += RUN_WIDTH) {
      let count = 0;
      for (let top = runTop; top < Math.min(runTop + runHeight, height); top += 4) {
        count += copyBlockRow(image, left, top, Math.min(RUN_WIDTH, width - left), count);
      }
      encodeRun(count, format, quality, alphaUse);
      const size = count * BLOCK_BYTES[options.format];
      output.set(blocks.subarray(0, size), written);
      written += size;
    }
  }
  return output;
}

/** Expands blocks to RGBA. BC4 gives opaque grey, and BC5 gives red, green, 0 and 255. */
export function decodeBlocks(blocks: Uint8Array, width: number, height: number, format: BlockFormat): RgbaImage {
  checkSize(width, height);
  const formatNumber = numberOf('format', format, BLOCK_FORMATS);
  const needed = encodedSize(width, height, format);
  if (blocks.length < needed) {
    throw new RangeError(`A ${width}×${height} ${format} image has ${needed} bytes, not ${blocks.length}.`);
  }
  const kernel = loadKernel();
  const data = new Uint8Array(width * height * 4);
  let read = 0;
  for (let top = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += RUN_WIDTH) {
      const span = Math.min(RUN_WIDTH, width - left);
      const count = Math.ceil(span / 4);
      kernel.blocks.set(blocks.subarray(read, (read += count * BLOCK_BYTES[format])));
      kernel.decodeRun(count, formatNumber);
      for (let row = 0; row < Math.min(4, height - top); row++) {
        data.set(kernel.rows[row].subarray(0, span * 4), ((top + row) * width + left) * 4);
      }
    }
  }
  return { width, height, data };
}

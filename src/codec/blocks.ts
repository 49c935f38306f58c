import { BLOCK_BYTES, encodedSize } from './formats.js';
import { loadKernel } from './kernel.js';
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
 * Compresses an image to 4×4 blocks, in rows from the top. Edge texels are repeated to fill the last blocks.
 * BC4 stores red, and BC5 red and green.
 */
export function encodeBlocks(image: RgbaImage, options: EncodeOptions): Uint8Array {
  checkImage(image);
  const format = numberOf('format', options.format, BLOCK_FORMATS);
  const quality = numberOf('quality', options.quality ?? 'normal', QUALITIES);
  const alphaUse = numberOf('alpha', options.alpha ?? 'coverage', ALPHA_USES);
  const { width, height, data } = image;
  const { runWidth, rows, blocks, encodeRun } = loadKernel();
  const output = new Uint8Array(encodedSize(width, height, options.format));
  let written = 0;
  for (let top = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += runWidth) {
      const span = Math.min(runWidth, width - left);
      const count = Math.ceil(span / 4);
      for (let row = 0; row < 4; row++) {
        const start = (Math.min(top + row, height - 1) * width + left) * 4;
        rows[row].set(data.subarray(start, start + span * 4));
        for (let x = span; x < count * 4; x++) rows[row].copyWithin(x * 4, span * 4 - 4, span * 4);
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
    for (let left = 0; left < width; left += kernel.runWidth) {
      const span = Math.min(kernel.runWidth, width - left);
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

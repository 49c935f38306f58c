import { decodeBlocks, psnr, type EncodeOptions, type RgbaImage } from '../codec/index.js';
import { release } from '../support/bytes.js';
import { pickEvenly } from '../support/collections.js';
import { isOpaque } from './source.js';

/** What an exact copy reports, since JSON has no infinity. */
const LOSSLESS_PSNR = 100;

/** In dB, over the channels that the encoding keeps. */
export function measurePsnr(source: RgbaImage, blocks: Uint8Array, { format, alpha }: EncodeOptions): number {
  const channels = format === 'bc4' ? 1 : format === 'bc5' ? 2 : alpha === 'ignored' || isOpaque(source) ? 3 : 4;
  const decoded = decodeBlocks(blocks, source.width, source.height, format);
  const decibels = psnr(source, decoded, channels);
  release(decoded.data);
  return Math.min(Math.round(decibels * 100) / 100, LOSSLESS_PSNR);
}

const SAMPLED_ROWS = 8;

/** The same from a few rows of blocks, for an image of whole blocks. */
export function estimatePsnr(source: RgbaImage, blocks: Uint8Array, options: EncodeOptions): number {
  const rows = pickEvenly([...new Array(source.height / 4).keys()], SAMPLED_ROWS);
  const pick = (bytes: Uint8Array): Uint8Array => {
    const length = (4 * bytes.length) / source.height;
    return Buffer.concat(rows.map((row) => bytes.subarray(row * length, (row + 1) * length)));
  };
  return measurePsnr({ width: source.width, height: 4 * rows.length, data: pick(source.data) }, pick(blocks), options);
}

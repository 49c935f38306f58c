import { decodeBlocks, psnr, type EncodeOptions, type RgbaImage } from '../codec/index.js';
import { isOpaque } from './source.js';

/** What an exact copy reports, since JSON has no infinity. */
const LOSSLESS_PSNR = 100;

/** In dB, over the channels that the encoding keeps. */
export function measurePsnr(source: RgbaImage, blocks: Uint8Array, { format, alpha }: EncodeOptions): number {
  const channels = format === 'bc4' ? 1 : format === 'bc5' ? 2 : alpha === 'ignored' || isOpaque(source) ? 3 : 4;
  const decibels = psnr(source, decodeBlocks(blocks, source.width, source.height, format), channels);
  return Math.min(Math.round(decibels * 100) / 100, LOSSLESS_PSNR);
}

import type { RgbaImage } from '../codec/types.js';
import { release } from '../support/bytes.js';
import { borrowUntil } from '../support/lazy-bytes.js';
import { readPngRows } from './formats/png/read-rows.js';
import { RAW_MIME_TYPE } from './formats/raw.js';
import { ChainResampler, resampleChain, type Filter } from './resize.js';
import { largestSize, type Size } from './size.js';
import { decodeSource, type SourceImage } from './source.js';

export interface ChainRequest {
  filter: Filter;
  /** Of each mip, the largest first. */
  sizes: Size[];
}

/** Measured. The allocator keeps much of what the WebP and AVIF decoders have freed. */
const DECODER_COPIES: Record<string, number | undefined> = { 'image/jpeg': 2, 'image/webp': 7, 'image/avif': 7 };

/** About what a decoder holds beside the pixels that it gives. */
export function decoderBytes({ mimeType, isInterlaced, width, height }: SourceImage): number {
  return 4 * width * height * (isInterlaced ? 2 : (DECODER_COPIES[mimeType] ?? 0));
}

/** Decodes an image once, and makes each of the mip chains from it. `isTight` spends time to save memory. */
export async function resampleSource(
  image: SourceImage,
  chains: ChainRequest[],
  isTight: boolean,
): Promise<RgbaImage[][]> {
  if (image.mimeType === 'image/png') {
    const resamplers = chains.map(({ sizes, filter }) => new ChainResampler(image, sizes, filter));
    const addRow = (row: Uint8Array): void => resamplers.forEach((each) => each.addRow(row));
    const isWhole = await borrowUntil(image.bytes, (bytes) => readPngRows(bytes, addRow));
    const results = resamplers.map((each) => each.finish());
    if (isWhole) return results;
  }
  const leastSize = largestSize(chains.map(({ sizes }) => sizes[0]));
  const pixels = await decodeSource(image, { allowRgb: true, leastSize, releasable: isTight });
  const results = chains.map(({ sizes, filter }) => resampleChain(pixels, sizes, filter));
  if (isTight && image.mimeType !== RAW_MIME_TYPE) release(pixels.data);
  return results;
}

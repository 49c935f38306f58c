import type { RgbaImage } from '../codec/types.js';
import { release } from '../support/bytes.js';
import { borrowUntil } from '../support/lazy-bytes.js';
import { readPngRows } from './formats/png/read-rows.js';
import { RAW_MIME_TYPE } from './formats/raw.js';
import { ChainResampler, resampleChain, type Filter } from './resize.js';
import { largestSize, mipSizes, type Size } from './size.js';
import { decodeSource, type SourceImage } from './source.js';

export interface ChainRequest {
  filter: Filter;
  /** Of the top mip. */
  size: Size;
}

/** Decodes an image once, and makes each of the mip chains from it. `isTight` spends time to save memory. */
export async function resampleSource(
  image: SourceImage,
  chains: ChainRequest[],
  isTight: boolean,
): Promise<RgbaImage[][]> {
  if (image.mimeType === 'image/png') {
    const resamplers = chains.map(({ size, filter }) => new ChainResampler(image, mipSizes(size), filter));
    const addRow = (row: Uint8Array): void => resamplers.forEach((each) => each.addRow(row));
    const isWhole = await borrowUntil(image.bytes, (bytes) => readPngRows(bytes, addRow));
    const results = resamplers.map((each) => each.finish());
    if (isWhole) return results;
  }
  const leastSize = largestSize(chains.map(({ size }) => size));
  const pixels = await decodeSource(image, { allowRgb: true, leastSize, releasable: isTight });
  const results = chains.map(({ size, filter }) => resampleChain(pixels, mipSizes(size), filter));
  if (isTight && image.mimeType !== RAW_MIME_TYPE) release(pixels.data);
  return results;
}

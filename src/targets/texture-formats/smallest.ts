import { maxBy } from '../../support/collections.js';
import { load } from '../../support/lazy-bytes.js';
import type { EncodedImage, ImageToEncode } from './format.js';

/** Of these and the image's original file, which loses nothing. */
export function pickSmallest({ original }: ImageToEncode, candidates: EncodedImage[]): EncodedImage {
  const best = maxBy(candidates, ({ bytes }) => -bytes.length);
  if (!original || original.bytes.length >= best.bytes.length) return best;
  return { bytes: load(original.bytes), mimeType: original.mimeType };
}

/** Lossy encodings of maps whose channels are separate numbers, held to a stated error. */
import type { RgbaImage } from '../codec/types.js';
import { decodeImage } from './decode.js';
import { encodeJpeg } from './encode.js';

type DataKind = 'data' | 'normal';

/** Of 255: the error of a channel, or the distance between two normals, of which this is 3°. */
const TOLERANCE: Record<DataKind, number> = { data: 8, normal: 6.7 };
/** The share of texels that may be off by more than that, and by more than three times that. */
const OUTLIERS = { near: 0.01, far: 0.0001 };
const QUALITIES = [60, 75, 82, 87, 92];

/** Whether an encoded image is within the tolerance of its source. */
export async function keepsData(source: RgbaImage, encoded: Uint8Array, kind: DataKind): Promise<boolean> {
  const { data } = source;
  const decoded = (await decodeImage(encoded)).data;
  const allowed = TOLERANCE[kind] ** 2;
  let near = (OUTLIERS.near * data.length) / 4;
  let far = (OUTLIERS.far * data.length) / 4;
  for (let at = 0; at < data.length; at += 4) {
    const red = (data[at] - decoded[at]) ** 2;
    const green = (data[at + 1] - decoded[at + 1]) ** 2;
    const blue = (data[at + 2] - decoded[at + 2]) ** 2;
    const error = kind === 'normal' ? red + green + blue : Math.max(red, green, blue);
    if (error > allowed && (--near < 0 || (error > 9 * allowed && --far < 0))) return false;
  }
  return true;
}

/** The smallest JPEG of an opaque map that is within the tolerance. It `isSmooth` if the coarsest one is. */
export async function encodeDataJpeg(
  image: RgbaImage,
  kind: DataKind,
): Promise<{ bytes: Uint8Array; isSmooth: boolean } | undefined> {
  for (const quality of QUALITIES) {
    const bytes = await encodeJpeg(image, quality, 'flat');
    if (await keepsData(image, bytes, kind)) return { bytes, isSmooth: quality === QUALITIES[0] };
  }
  return undefined;
}

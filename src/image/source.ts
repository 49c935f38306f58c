import type { RgbaImage } from '../codec/types.js';
import { ConvertError } from '../support/errors.js';
import { borrowUntil, type Bytes } from '../support/lazy-bytes.js';
import { decodeImage, sniffImage, type DecodeOptions, type ImageHeader } from './decode.js';

/** An image file that has not been decoded yet. */
export interface SourceImage extends ImageHeader {
  bytes: Bytes;
  /** For messages: `image "wood.png"`. */
  name: string;
}

const REMEDY = 'Save it again as PNG or JPEG.';

export function openImage(bytes: Bytes, name: string): SourceImage {
  const header = sniffImage(bytes);
  if (!header) throw new ConvertError('IMAGE_UNSUPPORTED', `${name} is in no image format that can be read. ${REMEDY}`);
  return { ...header, bytes, name };
}

export function decodeSource({ bytes, name }: SourceImage, options?: DecodeOptions): Promise<RgbaImage> {
  return borrowUntil(bytes, (loaded) =>
    decodeImage(loaded, options).catch((error: unknown) => {
      if (!(error instanceof ConvertError)) throw error;
      throw new ConvertError(error.code, `${name} cannot be read: ${error.message}. ${REMEDY}`, { cause: error });
    }),
  );
}

/** The two formats that core glTF allows, and so the ones that every viewer shows. */
export function isPngOrJpeg(mimeType: string): boolean {
  return mimeType === 'image/png' || mimeType === 'image/jpeg';
}

export function isOpaque({ data }: RgbaImage): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return false;
  return true;
}

export function makeOpaque({ data }: RgbaImage): void {
  for (let at = 3; at < data.length; at += 4) data[at] = 255;
}

import type { RgbaImage } from '../../codec/types.js';
import { ConvertError } from '../../support/errors.js';

/** The largest texture that graphics cards take. It decodes to 1 GiB. */
export const MAX_IMAGE_PIXELS = 16_384 ** 2;

export function corruptImage(cause: string): ConvertError {
  return new ConvertError('IMAGE_CORRUPT', cause);
}

export function unsupportedImage(cause: string): ConvertError {
  return new ConvertError('IMAGE_UNSUPPORTED', cause);
}

/** Many programs write 32-bit TGA and BMP files with the fourth byte left at zero, and mean them to be opaque. */
export function opaqueIfInvisible(image: RgbaImage): RgbaImage {
  const { data } = image;
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 0) return image;
  for (let at = 3; at < data.length; at += 4) data[at] = 255;
  return image;
}

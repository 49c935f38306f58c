import type { RgbaImage } from '../codec/types.js';
import { ConvertError, messageOf } from '../support/errors.js';
import { formatCount } from '../support/text.js';
import { hasImageSignature, sniffImage, type ImageHeader } from './formats/sniff.js';

export { sniffImage, type ImageHeader };

/** 16,384 × 16,384, the largest texture that graphics cards take. It decodes to 1 GiB. */
export const MAX_IMAGE_PIXELS = 16_384 ** 2;

/** The header of an image in a known format and within the limit; throws as {@link decodeImage} does otherwise. */
export function inspectImage(bytes: Uint8Array): ImageHeader {
  const header = sniffImage(bytes);
  if (!header) {
    throw hasImageSignature(bytes)
      ? new ConvertError('IMAGE_CORRUPT', 'its header is corrupt or cut off')
      : new ConvertError('IMAGE_UNSUPPORTED', 'it is corrupt, or not an image in a supported format');
  }
  if (header.width * header.height > MAX_IMAGE_PIXELS) {
    const size = `${formatCount(header.width)} × ${formatCount(header.height)}`;
    throw new ConvertError('IMAGE_TOO_LARGE', `it has ${size} pixels, over the limit of 16,384 × 16,384`);
  }
  return header;
}

/**
 * Decodes to 8-bit RGBA as glTF requires: ICC profiles, gamma and EXIF orientation are ignored. Throws a ConvertError
 * (`IMAGE_CORRUPT`, `IMAGE_UNSUPPORTED`, `IMAGE_TOO_LARGE`) that gives the cause alone, for the caller to name the image.
 */
export async function decodeImage(bytes: Uint8Array): Promise<RgbaImage> {
  inspectImage(bytes);
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  try {
    const { data, info } = await sharp(bytes, { ignoreIcc: true, failOn: 'error', limitInputPixels: MAX_IMAGE_PIXELS })
      .toColourspace('srgb')
      .ensureAlpha()
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (cause) {
    throw new ConvertError('IMAGE_CORRUPT', `it is corrupt or cut off (${messageOf(cause).split('\n')[0]})`, { cause });
  }
}

import type { RgbaImage } from '../codec/types.js';
import { ConvertError } from '../support/errors.js';
import { formatCount } from '../support/text.js';
import { corruptImage, MAX_IMAGE_PIXELS, unsupportedImage } from './formats/faults.js';
import { checkPngChunks } from './formats/png/chunks.js';
import { decodeRaw, RAW_MIME_TYPE } from './formats/raw.js';
import { hasImageSignature, sniffImage, type ImageHeader } from './formats/sniff.js';
import { mipSizes, type Size } from './size.js';

export { sniffImage, type ImageHeader };

/** More than these formats can pack into a byte. Their decoders would fill in what is missing, at any size. */
const PIXELS_A_BYTE: Record<string, number | undefined> = { 'image/jpeg': 1024, 'image/gif': 4096 };

/** The header of an image in a known format and within the limit; throws as {@link decodeImage} does otherwise. */
export function inspectImage(bytes: Uint8Array): ImageHeader {
  const header = sniffImage(bytes);
  if (!header) {
    throw hasImageSignature(bytes)
      ? corruptImage('its header is corrupt or cut off')
      : unsupportedImage('it is corrupt, or not an image in a supported format');
  }
  if (header.width * header.height > MAX_IMAGE_PIXELS) {
    const size = `${formatCount(header.width)} × ${formatCount(header.height)}`;
    throw new ConvertError('IMAGE_TOO_LARGE', `it has ${size} pixels, over the limit of 16,384 × 16,384`);
  }
  if (header.width * header.height > bytes.length * (PIXELS_A_BYTE[header.mimeType] ?? Infinity)) {
    throw corruptImage('it is cut off, or its header is corrupt');
  }
  if (header.mimeType === 'image/png') checkPngChunks(bytes);
  return header;
}

export interface DecodeOptions {
  /** An image without alpha may come as three bytes a texel, which is quicker and `resampleChain` takes. */
  allowRgb?: boolean;
  /** A file with mips may come as the smallest of them that has this size. */
  leastSize?: Size;
  /** The pixels must be fit for `release`, which costs a copy of what sharp gives. */
  releasable?: boolean;
}

/**
 * Decodes to 8-bit RGBA as glTF requires: ICC profiles, gamma and EXIF orientation are ignored. Throws a ConvertError
 * (`IMAGE_CORRUPT`, `IMAGE_UNSUPPORTED`, `IMAGE_TOO_LARGE`) that gives the cause alone, for the caller to name the image.
 */
export async function decodeImage(
  bytes: Uint8Array,
  { allowRgb = false, leastSize, releasable = false }: DecodeOptions = {},
): Promise<RgbaImage> {
  const header = inspectImage(bytes);
  const mipOf = (count: number): number =>
    Math.max(
      mipSizes(header)
        .slice(0, count)
        .findLastIndex(({ width, height }) => leastSize && width >= leastSize.width && height >= leastSize.height),
      0,
    );
  switch (header.mimeType) {
    case RAW_MIME_TYPE:
      return decodeRaw(bytes, header);
    case 'image/vnd-ms.dds': {
      const { decodeDds, readDds } = await import('../codec/dds/read.js');
      return decodeDds(bytes, mipOf(readDds(bytes)?.mips.length ?? 1));
    }
    case 'image/ktx2':
      return (await import('./formats/ktx2.js')).decodeKtx2(bytes, header, mipOf);
    case 'image/x-tga':
      return (await import('./formats/tga.js')).decodeTga(bytes);
    case 'image/bmp':
      return (await import('./formats/bmp.js')).decodeBmp(bytes, header);
    default:
      return (await import('./formats/sharp-formats.js')).decodeCommon(bytes, header, { allowRgb, releasable });
  }
}

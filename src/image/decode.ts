import type { RgbaImage } from '../codec/types.js';

export { sniffImage, type ImageHeader } from './formats/sniff.js';

/** Decodes to 8-bit RGBA as glTF requires: ICC profiles, gamma and EXIF orientation are ignored. */
export async function decodeImage(bytes: Uint8Array): Promise<RgbaImage> {
  const { default: sharp } = await import('sharp');
  const { data, info } = await sharp(bytes, { ignoreIcc: true })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

/** PNG, JPEG, WebP, AVIF, GIF and TIFF, through sharp. */
import sharp, { type SharpOptions } from 'sharp';
import type { RgbaImage } from '../../codec/types.js';
import { messageOf } from '../../support/errors.js';
import { corruptImage } from './shared.js';
import type { ImageHeader } from './sniff.js';

/** Warnings that mean lost pixels. The others are about profiles, tags and padding, which viewers pass over. */
const DAMAGE = /premature end|bad huffman|bad arithmetic|instead of RST/i;

sharp.cache(false);

/** It decodes no more pixels than the header gave: a GIF's frame can claim to be larger than its image. */
export async function decodeCommon(bytes: Uint8Array, { width, height }: ImageHeader): Promise<RgbaImage> {
  try {
    return await decode(bytes, width * height, 'warning').catch((error) => {
      if (DAMAGE.test(messageOf(error))) throw error;
      return decode(bytes, width * height, 'error');
    });
  } catch (error) {
    throw corruptImage(
      `it is corrupt or cut off (${messageOf(error)
        .split('\n')[0]
        .replace(/[:\s]+$/, '')})`,
    );
  }
}

async function decode(bytes: Uint8Array, limitInputPixels: number, failOn: SharpOptions['failOn']): Promise<RgbaImage> {
  const { data, info } = await sharp(bytes, { ignoreIcc: true, failOn, limitInputPixels })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  if (info.channels !== 4) throw new Error(`${info.channels} channels`);
  return { width: info.width, height: info.height, data };
}

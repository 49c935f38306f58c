/** PNG, JPEG, WebP, AVIF, GIF and TIFF, through sharp. */
import type { SharpOptions } from 'sharp';
import type { RgbaImage } from '../../codec/types.js';
import { messageOf } from '../../support/errors.js';
import { sharp } from '../sharp.js';
import { corruptImage } from './faults.js';
import type { ImageHeader } from './sniff.js';

/** Warnings that mean lost pixels. The others are about profiles, tags and padding, which viewers pass over. */
const DAMAGE = /premature end|bad huffman|bad arithmetic|instead of RST/i;

/** It decodes no more pixels than the header gave: a GIF's frame can claim to be larger than its image. */
export async function decodeCommon(
  bytes: Uint8Array,
  { width, height }: ImageHeader,
  { allowRgb, releasable }: { allowRgb?: boolean; releasable?: boolean },
): Promise<RgbaImage> {
  const decode = async (failOn: SharpOptions['failOn']): Promise<RgbaImage> => {
    const image = sharp(bytes, { ignoreIcc: true, failOn, limitInputPixels: width * height }).toColourspace('srgb');
    const raw = (allowRgb ? image : image.ensureAlpha()).raw({ depth: 'uchar' });
    const { data, info } = await (releasable ? raw.toUint8Array() : raw.toBuffer({ resolveWithObject: true }));
    if (info.channels !== 4 && !(allowRgb && info.channels === 3)) throw new Error(`${info.channels} channels`);
    return { width: info.width, height: info.height, data };
  };
  try {
    return await decode('warning').catch((error) => {
      if (DAMAGE.test(messageOf(error))) throw error;
      return decode('error');
    });
  } catch (error) {
    const [cause] = messageOf(error).split('\n');
    throw corruptImage(`it is corrupt or cut off (${cause.replace(/[:\s]+$/, '')})`);
  }
}

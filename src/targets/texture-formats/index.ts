import { EXTTextureAVIF, EXTTextureWebP, KHRTextureBasisu } from '@gltf-transform/extensions';
import type { ImageHeader } from '../../image/decode.js';
import type { Size } from '../../image/size.js';
import type { ImageFormat } from '../choice.js';
import { ddsBytes } from './dds.js';
import { rgbaGpuBytes, type FormatChoice } from './format.js';
import { chooseJpeg, CLOSE_JPEG, JPEG } from './jpeg.js';
import { chooseKtx2, KTX2 } from './ktx2.js';
import { PNG } from './png.js';
import { chooseWebp } from './webp.js';

/** `png` leaves a PNG or JPEG as it came. `dds` keeps those as fallbacks. */
export type TextureFormatName = ImageFormat | 'png' | 'dds';

export const FORMAT_CHOICES: Record<Exclude<TextureFormatName, 'dds'>, FormatChoice> = {
  png: ({ isExact }) => (isExact ? [PNG] : [PNG, JPEG]),
  jpeg: chooseJpeg,
  webp: chooseWebp,
  ktx2: chooseKtx2,
};

/** The extension through which a texture names an image of each type. AVIF is only read. */
export const IMAGE_EXTENSIONS = {
  'image/webp': EXTTextureWebP,
  'image/avif': EXTTextureAVIF,
  'image/ktx2': KHRTextureBasisu,
};

export const gpuBytesOfImage = (image: ImageHeader): number =>
  image.mimeType === KTX2.mimeType ? KTX2.gpuBytes(image) : rgbaGpuBytes(image);

/** About what a colour map takes in the file, with its fallback if it has one. */
export function estimateTextureBytes(name: TextureFormatName, size: Size): number {
  if (name === 'dds') return ddsBytes(size) + CLOSE_JPEG.estimateBytes(size);
  const use = { size, isSrgb: true, isExact: false, isCutout: false, hasRoom: false };
  const [format] = FORMAT_CHOICES[name]({ ...use, kind: 'color', quality: 'normal' });
  return format.estimateBytes(size);
}

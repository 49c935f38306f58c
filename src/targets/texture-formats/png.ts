import type { RgbaImage } from '../../codec/types.js';
import { encodePng } from '../../image/encode.js';
import { sizeWithin } from '../../image/size.js';
import { isOpaque } from '../../image/source.js';
import { countTexels, rgbaGpuBytes, type EncodedImage, type TextureFormat } from './format.js';

export const PNG: TextureFormat = {
  name: 'png',
  mimeType: 'image/png',
  sizeFor: sizeWithin,
  estimateBytes: (size) => countTexels(size),
  gpuBytes: rgbaGpuBytes,
  encode: ({ mipAt }) => asPng(mipAt(0)),
};

export async function asPng(image: RgbaImage): Promise<EncodedImage> {
  return { bytes: await encodePng(image, !isOpaque(image)), mimeType: PNG.mimeType };
}

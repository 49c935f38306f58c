import type { RgbaImage } from '../codec/types.js';

export { encodePng } from './formats/png/write.js';

/** Without subsampling, which would smear thin coloured lines and the channels of data maps. */
export async function encodeJpeg({ width, height, data }: RgbaImage, quality: number = 88): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  return sharp(data, { raw: { width, height, channels: 4 } })
    .removeAlpha()
    .jpeg({ quality, chromaSubsampling: '4:4:4' })
    .toBuffer();
}

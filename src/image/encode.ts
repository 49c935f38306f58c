import type { RgbaImage } from '../codec/types.js';

export async function encodePng({ width, height, data }: RgbaImage, keepAlpha: boolean): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  const image = sharp(data, { raw: { width, height, channels: 4 } });
  return (keepAlpha ? image : image.removeAlpha()).png({ compressionLevel: 3, adaptiveFiltering: true }).toBuffer();
}

/** Without subsampling, which would smear thin coloured lines and the channels of data maps. */
export async function encodeJpeg({ width, height, data }: RgbaImage): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  return sharp(data, { raw: { width, height, channels: 4 } })
    .removeAlpha()
    .jpeg({ quality: 88, chromaSubsampling: '4:4:4' })
    .toBuffer();
}

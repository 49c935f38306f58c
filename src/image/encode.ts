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

/** Up to this many texels an image is a palette or pixel art, and costs little without loss. */
const SMALL_TEXELS = 128 * 128;

/** The channels of a data map have nothing to do with each other, so it gets more care. `exact` keeps colour under clear texels. */
export async function encodeWebp(
  { width, height, data }: RgbaImage,
  keepAlpha: boolean,
  isColor: boolean,
): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  const image = sharp(data, { raw: { width, height, channels: 4 } });
  return (keepAlpha ? image : image.removeAlpha())
    .webp({
      quality: isColor ? 82 : 85,
      lossless: width * height <= SMALL_TEXELS,
      smartSubsample: true,
      exact: true,
      effort: 3,
    })
    .toBuffer();
}

import type { RgbaImage } from '../codec/types.js';

export { encodePng } from './formats/png/write.js';

/** The usual table spends its bits where the eye is keen. The flat one treats all detail and all channels alike. */
const QUANTISATION_TABLES = { usual: 0, flat: 1 };

/** Without subsampling, which would smear thin coloured lines and the channels of data maps. */
export async function encodeJpeg(
  { width, height, data }: RgbaImage,
  quality: number = 88,
  table: keyof typeof QUANTISATION_TABLES = 'usual',
): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  return sharp(data, { raw: { width, height, channels: 4 } })
    .removeAlpha()
    .jpeg({ quality, chromaSubsampling: '4:4:4', quantisationTable: QUANTISATION_TABLES[table] })
    .toBuffer();
}

const WEBP_MODES = {
  gradients: { quality: 100, effort: 3 },
  color: { quality: 82, effort: 3 },
  data: { quality: 85, effort: 3 },
  /** No channel changes by more than 4 of 255. */
  nearLossless: { nearLossless: true, quality: 40, effort: 2 },
  lossless: { lossless: true, effort: 3 },
};

export type WebpMode = keyof typeof WEBP_MODES;

/** `exact` keeps the colour under clear texels. */
export async function encodeWebp(
  { width, height, data }: RgbaImage,
  keepAlpha: boolean,
  mode: WebpMode,
): Promise<Uint8Array> {
  const { sharp } = await import('./sharp.js');
  const image = sharp(data, { raw: { width, height, channels: 4 } });
  return (keepAlpha ? image : image.removeAlpha())
    .webp({ ...WEBP_MODES[mode], smartSubsample: true, exact: true })
    .toBuffer();
}

/** JPEG without chroma subsampling. An image with alpha is a PNG. */
import type { RgbaImage } from '../../codec/types.js';
import { encodeJpeg } from '../../image/encode.js';
import { encodeDataJpeg } from '../../image/encode-data.js';
import { encodeJpegIfSmaller } from '../../image/encode-smaller.js';
import { sizeWithin } from '../../image/size.js';
import { isOpaque } from '../../image/source.js';
import {
  countTexels,
  rgbaGpuBytes,
  type EncodedImage,
  type FormatChoice,
  type ImageToEncode,
  type TextureFormat,
} from './format.js';
import { asPng, PNG } from './png.js';
import { pickSmallest } from './smallest.js';

const MIME_TYPE = 'image/jpeg';

/** Where `encode` gives nothing, the image is a PNG. */
function jpeg(
  name: string,
  bytesATexel: number,
  encode: (image: RgbaImage) => Promise<Uint8Array | undefined>,
): TextureFormat {
  return {
    name,
    mimeType: MIME_TYPE,
    sizeFor: sizeWithin,
    estimateBytes: (size) => bytesATexel * countTexels(size),
    gpuBytes: rgbaGpuBytes,
    async encode({ mipAt }) {
      const top = mipAt(0);
      const bytes = isOpaque(top) ? await encode(top) : undefined;
      return bytes ? { bytes, mimeType: MIME_TYPE } : asPng(top);
    },
  };
}

/** Whatever it loses. */
export const JPEG = jpeg('jpeg', 0.15, encodeJpeg);
/** Where that looks like the image, and is smaller than its PNG. */
export const CLOSE_JPEG = jpeg('close jpeg', 0.15, encodeJpegIfSmaller);

function dataJpeg(kind: 'data' | 'normal'): TextureFormat {
  return jpeg(`${kind} jpeg`, 0.2, async (image) => (await encodeDataJpeg(image, kind))?.bytes);
}

function orOriginal(format: TextureFormat): TextureFormat {
  return {
    ...format,
    name: `${format.name} or original`,
    encode: async (image: ImageToEncode, options): Promise<EncodedImage> =>
      pickSmallest(image, [await format.encode(image, options)]),
  };
}

export const chooseJpeg: FormatChoice = ({ kind, isExact }) =>
  isExact ? [orOriginal(PNG)] : [orOriginal(kind === 'color' ? CLOSE_JPEG : dataJpeg(kind)), JPEG];

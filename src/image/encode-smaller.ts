import { psnr, type RgbaImage } from '../codec/index.js';
import { decodeImage } from './decode.js';
import { encodeJpeg } from './encode.js';
import { encodePng } from './formats/png/write.js';

/** In dB. From here up, a JPEG is hard to tell from its source. */
const CLOSE = 32;
const QUALITIES = [88, 95];
/** One row in so many tells the size of the PNG. */
const ROW_STEP = 8;

/** The JPEG of an opaque image, if one is close to it and smaller than its PNG. */
export async function encodeJpegIfSmaller(image: RgbaImage): Promise<Uint8Array | undefined> {
  const pngBytes = await estimatePngBytes(image);
  for (const quality of QUALITIES) {
    const jpeg = await encodeJpeg(image, quality);
    if (jpeg.length >= pngBytes) break;
    if (psnr(image, await decodeImage(jpeg), 3) >= CLOSE) return jpeg;
  }
  return undefined;
}

/** From strips, since a PNG predicts each row from the one above. */
export async function estimatePngBytes({ width, height, data }: RgbaImage): Promise<number> {
  const stripBytes = 4 * width * ROW_STEP;
  const strips = Array.from({ length: Math.ceil(height / ROW_STEP ** 2) }, (_, n) =>
    data.subarray(n * ROW_STEP * stripBytes, (n * ROW_STEP + 1) * stripBytes),
  );
  const sample = Buffer.concat(strips);
  const png = await encodePng({ width, height: sample.length / 4 / width, data: sample }, false);
  return (png.length * data.length) / sample.length;
}

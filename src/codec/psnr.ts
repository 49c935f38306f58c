import type { RgbaImage } from './types.js';

/** Peak signal-to-noise ratio in dB over the first `channelCount` channels. Equal images give Infinity. */
export function psnr(a: RgbaImage, b: RgbaImage, channelCount: 1 | 2 | 3 | 4): number {
  if (a.width !== b.width || a.height !== b.height) {
    throw new RangeError(`Cannot compare a ${a.width}×${a.height} image with a ${b.width}×${b.height} one.`);
  }
  let sum = 0;
  for (let row = 0, stride = a.width * 4; row < a.data.length; row += stride) {
    sum += sumSquares(a.data, b.data, row, row + stride, channelCount);
  }
  return 10 * Math.log10((255 * 255 * a.width * a.height * channelCount) / sum);
}

/** A call for each row lets V8 optimise this early in a short job. */
function sumSquares(a: Uint8Array, b: Uint8Array, start: number, end: number, channelCount: number): number {
  let sum = 0;
  for (let at = start; at < end; at += 4) {
    const red = a[at] - b[at];
    const green = channelCount > 1 ? a[at + 1] - b[at + 1] : 0;
    const blue = channelCount > 2 ? a[at + 2] - b[at + 2] : 0;
    const alpha = channelCount > 3 ? a[at + 3] - b[at + 3] : 0;
    sum += red * red + green * green + blue * blue + alpha * alpha;
  }
  return sum;
}

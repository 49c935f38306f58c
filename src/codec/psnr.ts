import type { RgbaImage } from './types.js';

/** Peak signal-to-noise ratio in dB over the first `channelCount` channels. Equal images give Infinity. */
export function psnr(a: RgbaImage, b: RgbaImage, channelCount: 1 | 2 | 3 | 4): number {
  if (a.width !== b.width || a.height !== b.height) {
    throw new RangeError(`Cannot compare a ${a.width}×${a.height} image with a ${b.width}×${b.height} one.`);
  }
  const [first, second] = [a.data, b.data];
  let sum = 0;
  for (let texel = 0; texel < first.length; texel += 4) {
    for (let at = texel; at < texel + channelCount; at++) {
      const difference = first[at] - second[at];
      sum += difference * difference;
    }
  }
  return 10 * Math.log10((255 * 255 * a.width * a.height * channelCount) / sum);
}

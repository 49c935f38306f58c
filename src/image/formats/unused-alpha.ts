import type { RgbaImage } from '../../codec/types.js';

/** Many programs write 32-bit TGA and BMP files with the fourth byte left at zero, and mean them to be opaque. */
export function opaqueIfInvisible(image: RgbaImage): RgbaImage {
  const { data } = image;
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 0) return image;
  for (let at = 3; at < data.length; at += 4) data[at] = 255;
  return image;
}

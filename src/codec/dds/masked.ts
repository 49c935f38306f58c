import type { RgbaImage } from '../types.js';

/** Uncompressed texels: little-endian integers, with a bit mask for red, green, blue and alpha. */
export interface MaskedFormat {
  texelBytes: number;
  masks: number[];
}

export function decodeMasked(bytes: Uint8Array, width: number, height: number, format: MaskedFormat): RgbaImage {
  const { texelBytes, masks } = format;
  const data = new Uint8Array(width * height * 4);
  masks.forEach((mask, channel) => {
    const scale = mask === 0 ? 0 : 255 / mask;
    const absent = mask === 0 && channel === 3 ? 255 : 0;
    for (let from = 0, to = channel; to < data.length; to += 4) {
      let texel = 0;
      for (let byte = 0; byte < texelBytes; byte++) texel |= bytes[from++] << (8 * byte);
      data[to] = absent + Math.round(((texel & mask) >>> 0) * scale);
    }
  });
  return { width, height, data };
}

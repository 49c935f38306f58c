import type { RgbaImage } from '../../codec/types.js';
import { corruptImage } from './faults.js';
import { readTgaHeader, type TgaHeader } from './tga-header.js';
import { opaqueIfInvisible } from './unused-alpha.js';

const LONGEST_RUN = 128;

/** True-colour, grey and palette TGA, plain or run-length encoded. */
export function decodeTga(bytes: Uint8Array): RgbaImage {
  const header = readTgaHeader(bytes)!;
  const { width, height, kind, palette } = header;
  const size = Math.ceil(header.bitsPerPixel / 8);
  const pixels = readPixels(bytes.subarray(header.pixelOffset), header, size);
  const data = new Uint8Array(width * height * 4);

  for (let y = 0, from = 0; y < height; y++) {
    const row = (header.topDown ? y : height - 1 - y) * width;
    for (let x = 0; x < width; x++, from += size) {
      const to = (row + (header.rightToLeft ? width - 1 - x : x)) * 4;
      if (kind === 'color') copyColor(pixels, from, header.bitsPerPixel, header.alphaBits, data, to);
      else if (kind === 'grey') {
        data[to] = data[to + 1] = data[to + 2] = pixels[from];
        data[to + 3] = size === 2 ? pixels[from + 1] : 255;
      } else {
        const entry = (size === 2 ? pixels[from] | (pixels[from + 1] << 8) : pixels[from]) - palette.first;
        if (entry < 0 || entry >= palette.length) throw corruptImage('a TGA pixel lies outside its palette');
        const at = palette.offset + entry * Math.ceil(palette.bits / 8);
        copyColor(bytes, at, palette.bits, header.alphaBits, data, to);
      }
    }
  }
  return opaqueIfInvisible({ width, height, data });
}

function readPixels(source: Uint8Array, { width, height, runLength }: TgaHeader, size: number): Uint8Array {
  const length = width * height * size;
  const cutOff = corruptImage('its TGA data is cut off');
  if (source.length * (runLength ? LONGEST_RUN : 1) < length) throw cutOff;
  if (!runLength) return source;

  const pixels = new Uint8Array(length);
  for (let from = 0, to = 0; to < length;) {
    const packet = source[from++];
    const count = Math.min(((packet & 127) + 1) * size, length - to);
    const stored = packet & 128 ? size : count;
    if (from + stored > source.length) throw cutOff;
    for (let at = 0; at < count; at++) pixels[to++] = source[from + (at % stored)];
    from += stored;
  }
  return pixels;
}

function copyColor(
  source: Uint8Array,
  from: number,
  bits: number,
  alphaBits: number,
  data: Uint8Array,
  to: number,
): void {
  if (bits >= 24) {
    for (let channel = 0; channel < 3; channel++) data[to + channel] = source[from + 2 - channel];
    data[to + 3] = bits === 32 ? source[from + 3] : 255;
    return;
  }
  const word = source[from] | (source[from + 1] << 8);
  for (let channel = 0; channel < 3; channel++) {
    data[to + channel] = Math.round((((word >> (10 - channel * 5)) & 31) * 255) / 31);
  }
  data[to + 3] = bits === 16 && alphaBits > 0 && !(word >> 15) ? 0 : 255;
}

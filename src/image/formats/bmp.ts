import type { RgbaImage } from '../../codec/types.js';
import { corruptImage, unsupportedImage } from './faults.js';
import type { ImageHeader } from './sniff.js';
import { opaqueIfInvisible } from './unused-alpha.js';

const PLAIN = 0;
const RUNS_OF_8_BITS = 1;
const RUNS_OF_4_BITS = 2;
const MASKS = 3;
const MASKS_WITH_ALPHA = 6;

const FILE_HEADER_BYTES = 14;
const OS2_HEADER_BYTES = 12;
const LONGEST_RUN = 255;

/** Palette, 16, 24 and 32-bit BMP, with bit masks or run-length encoding. */
export function decodeBmp(image: Uint8Array, { width, height }: ImageHeader): RgbaImage {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  const headerSize = bytes[FILE_HEADER_BYTES];
  const isOs2 = headerSize === OS2_HEADER_BYTES;
  const cutOff = corruptImage('its BMP data is cut off');
  if (bytes.length < FILE_HEADER_BYTES + headerSize) throw cutOff;
  const bits = bytes.readUInt16LE(isOs2 ? 24 : 28);
  const compression = isOs2 ? PLAIN : bytes.readUInt32LE(30);
  const isTopDown = !isOs2 && bytes.readInt32LE(22) < 0;
  const depths = {
    [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
    [RUNS_OF_8_BITS]: [8],
    [RUNS_OF_4_BITS]: [4],
    [MASKS]: [16, 32],
    [MASKS_WITH_ALPHA]: [16, 32],
  }[compression];
  if (!depths?.includes(bits)) throw unsupportedImage(`it is a BMP of ${bits} bits with compression ${compression}`);

  const hasRuns = compression === RUNS_OF_8_BITS || compression === RUNS_OF_4_BITS;
  const stored = bytes.subarray(bytes.readUInt32LE(10));
  const depth = hasRuns ? 8 : bits;
  const stride = hasRuns ? width : Math.ceil((width * bits) / 32) * 4;
  // Some writers leave the last row unpadded.
  const needed = stride * (height - 1) + Math.ceil((width * depth) / 8);
  if (stored.length * (hasRuns ? LONGEST_RUN : 1) < needed) throw cutOff;
  const pixels = hasRuns ? expandRuns(stored, width, height, bits) : stored;

  const masks = bits > 8 ? readMasks(bytes, bits, compression, headerSize) : [];
  const palette = bytes.subarray(FILE_HEADER_BYTES + headerSize);
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let y = 0, to = 0; y < height; y++) {
    const row = (isTopDown ? y : height - 1 - y) * stride;
    for (let x = 0; x < width; x++, to += 4) {
      const from = row + ((x * depth) >>> 3);
      if (depth > 8) {
        const value = pixels.readUIntLE(from, depth / 8);
        for (let channel = 0; channel < masks.length; channel++) {
          data[to + channel] = Math.round((((value & masks[channel]) >>> 0) / masks[channel]) * 255);
        }
      } else {
        const entry = (pixels[from] >> (8 - depth - ((x * depth) & 7))) & ((1 << depth) - 1);
        for (let channel = 0; channel < 3; channel++)
          data[to + channel] = palette[entry * (isOs2 ? 3 : 4) + 2 - channel];
      }
    }
  }
  return opaqueIfInvisible({ width, height, data });
}

/** Red, green, blue and, if there is one, alpha. */
function readMasks(bytes: Buffer, bits: number, compression: number, headerSize: number): number[] {
  if (compression === PLAIN) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const count = compression === MASKS_WITH_ALPHA || headerSize >= 56 ? 4 : 3;
  if (bytes.length < 54 + count * 4) throw corruptImage('its BMP header is cut off');
  return Array.from({ length: count }, (_, channel) => bytes.readUInt32LE(54 + channel * 4));
}

/** One palette index a byte, rows in the order of the file. */
function expandRuns(source: Buffer, width: number, height: number, bits: number): Buffer {
  const indices = Buffer.alloc(width * height);
  let [x, y] = [0, 0];
  const put = (byte: number, at: number): void => {
    if (x < width) indices[y * width + x++] = bits === 8 ? byte : at % 2 ? byte & 15 : byte >> 4;
  };
  for (let from = 0; y < height;) {
    if (from + 2 > source.length) throw corruptImage('its BMP data is cut off');
    const [count, value] = [source[from++], source[from++]];
    if (count > 0) for (let at = 0; at < count; at++) put(value, at);
    else if (value === 0) [x, y] = [0, y + 1];
    else if (value === 1) break;
    else if (value === 2) [x, y] = [x + (source[from++] ?? 0), y + (source[from++] ?? 0)];
    else {
      for (let at = 0; at < value; at++) put(source[from + ((at * bits) >> 3)], at);
      from += Math.ceil((value * bits) / 16) * 2;
    }
  }
  return indices;
}

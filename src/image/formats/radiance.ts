/** Reads a Radiance picture (`.hdr`) a row at a time. Each pixel is three mantissas and an exponent that they share. */
import type { Size } from '../size.js';
import { corruptImage, unsupportedImage } from './faults.js';

export interface RadianceHeader extends Size {
  /** Where its pixels start. */
  start: number;
  isBottomUp: boolean;
}

const MOST_HEADER_BYTES = 65_536;
const POWERS = Float32Array.from({ length: 256 }, (_, exponent) => (exponent ? 2 ** (exponent - 136) : 0));

const textOf = (bytes: Uint8Array, length: number): string =>
  new TextDecoder('latin1').decode(bytes.subarray(0, length));

export const isRadiance = (bytes: Uint8Array): boolean => /^#\?(RADIANCE|RGBE)/.test(textOf(bytes, 10));

export function readRadianceHeader(bytes: Uint8Array): RadianceHeader {
  const text = textOf(bytes, MOST_HEADER_BYTES);
  const found = /\n\r?\n([-+])([XY]) +(\d+) +([-+])[XY] +(\d+)\r?\n/.exec(text);
  if (!found) throw corruptImage('its header is corrupt or cut off');
  const [line, rowSign, firstAxis, height, columnSign, width] = found;
  if (firstAxis !== 'Y' || columnSign !== '+') throw unsupportedImage('it is stored turned or mirrored');
  if (text.slice(0, found.index).includes('_xyze')) throw unsupportedImage('its colours are XYZ, and not RGB');
  if (!(Number(width) > 0 && Number(height) > 0)) throw corruptImage('it has no pixels');
  return {
    width: Number(width),
    height: Number(height),
    start: found.index + line.length,
    isBottomUp: rowSign === '+',
  };
}

/** `onRow` gets linear RGB, in an array that the next row overwrites. `y` is from the top. */
export function readRadianceRows(
  bytes: Uint8Array,
  header: RadianceHeader,
  onRow: (row: Float32Array, y: number) => void,
): void {
  const { width, height, isBottomUp } = header;
  const packed = new Uint8Array(4 * width);
  const row = new Float32Array(3 * width);
  for (let n = 0, at = header.start; n < height; n++) {
    const hasRuns = bytes[at] === 2 && bytes[at + 1] === 2 && bytes[at + 2] * 256 + bytes[at + 3] === width;
    if (hasRuns) at = unpackRuns(bytes, at + 4, packed);
    else packed.set(bytes.subarray(at, (at += packed.length)));
    if (at > bytes.length) throw corruptImage('it is cut off');
    for (let x = 0; x < width; x++) {
      const power = POWERS[packed[4 * x + 3]];
      for (let channel = 0; channel < 3; channel++) row[3 * x + channel] = packed[4 * x + channel] * power;
    }
    onRow(row, isBottomUp ? height - 1 - n : n);
  }
}

/** Each channel in turn has runs: over 128, of one repeated byte; else of so many bytes. Returns where the row ends. */
function unpackRuns(bytes: Uint8Array, at: number, packed: Uint8Array): number {
  for (let channel = 0; channel < 4; channel++) {
    for (let to = channel; to < packed.length;) {
      if (at >= bytes.length) return Infinity;
      const isRepeat = bytes[at] > 128;
      const count = bytes[at++] - (isRepeat ? 128 : 0);
      if (count === 0 || to + 4 * (count - 1) >= packed.length) throw corruptImage('its pixels are corrupt');
      for (let n = 0; n < count; n++, to += 4) packed[to] = bytes[isRepeat ? at : at + n];
      at += isRepeat ? 1 : count;
    }
  }
  return at;
}

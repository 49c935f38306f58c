import { isAscii, isUtf8 } from 'node:buffer';
import { enforceLimit } from '../limits.js';

const WESTERN = 'windows-1252';
const OTHER_CODE_PAGES = ['windows-1251', 'windows-1250', 'shift_jis', 'gbk', 'big5', 'euc-kr'].concat(
  [1253, 1254, 1255, 1256, 1257, 874].map((page) => `windows-${page}`),
);

/** UTF-16 shows by its mark, or by the zero half of a first ASCII letter. What is not UTF-8 is taken as Western. */
export function detectEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return (first === 0xef && second === 0xbb) || isUtf8(bytes) ? 'utf-8' : WESTERN;
}

/** Text in any encoding that Windows tools write, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  enforceLimit('textBytes', bytes.length, 'the text takes', 'bytes');
  return decodeAs(detectEncoding(bytes), bytes);
}

/** A name or path inside a file, in UTF-8 or else taken as Western. */
export function decodeName(bytes: Buffer): string {
  enforceLimit('textBytes', bytes.length, 'a text in it takes', 'bytes');
  return isUtf8(bytes) ? bytes.toString() : decodeAs(WESTERN, bytes);
}

/** A text in which each ASCII character is one byte, so that it can be scanned undecoded; with no byte-order mark. */
export function toSingleBytes(bytes: Uint8Array): Buffer {
  if (detectEncoding(bytes.subarray(0, 2)).startsWith('utf-16')) return Buffer.from(decodeText(bytes));
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.toString('hex', 0, 3) === 'efbbbf' ? buffer.subarray(3) : buffer;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
  return new TextDecoder(encoding).decode(bytes, { stream: encoding === WESTERN });
}

/**
 * What a name that was read as Western says in the other Windows code pages. A file does not state its code page,
 * but only the right reading of a file name finds the file.
 */
export function otherReadings(name: string): string[] {
  if (isAscii(Buffer.from(name))) return [];
  const western = decodeAs(WESTERN, Uint8Array.from(Array(256).keys()));
  const codes = [...name].map((letter) => western.indexOf(letter));
  if (codes.includes(-1)) return [];
  return ['utf-8', ...OTHER_CODE_PAGES].map((page) => decodeAs(page, Uint8Array.from(codes)));
}

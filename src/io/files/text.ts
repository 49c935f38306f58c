import { isUtf8 } from 'node:buffer';
import { enforceLimit } from '../limits.js';
import { decodeAs, WESTERN } from './code-pages.js';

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

import { isUtf8 } from 'node:buffer';
import { enforceLimit } from '../limits.js';
import { decodeAs, findCodePage } from './code-pages.js';
import { guessCodePage } from './guess-code-page.js';

/** UTF-16 shows by its mark, or by the zero half of a first ASCII letter. */
export function detectEncoding(bytes: Uint8Array, declared?: string): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  if ((first === 0xef && second === 0xbb) || isUtf8(bytes)) return 'utf-8';
  return findCodePage(declared) ?? guessCodePage([bytes]);
}

/** One encoding for all the names of a file: a short name alone may pass for UTF-8, or for another language. */
export function detectEncodingOfNames(names: Uint8Array[]): string {
  return names.every((name) => isUtf8(name)) ? 'utf-8' : guessCodePage(names);
}

/** Text in any encoding that Windows tools write, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  enforceLimit('textBytes', bytes.length, 'the text takes', 'bytes');
  return decodeAs(detectEncoding(bytes, declared), bytes);
}

/** A name or path inside a file, in UTF-8 or else in the code page that it suggests. */
export function decodeName(bytes: Buffer): string {
  enforceLimit('textBytes', bytes.length, 'a text in it takes', 'bytes');
  return isUtf8(bytes) ? bytes.toString() : decodeAs(guessCodePage([bytes]), bytes);
}

/** A text in which each ASCII character is one byte, so that it can be scanned undecoded; with no byte-order mark. */
export function toSingleBytes(bytes: Uint8Array): Buffer {
  if (detectEncoding(bytes.subarray(0, 2)).startsWith('utf-16')) return Buffer.from(decodeText(bytes));
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.toString('hex', 0, 3) === 'efbbbf' ? buffer.subarray(3) : buffer;
}

import { crc32, inflateSync } from 'node:zlib';
import { corruptImage } from '../faults.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;

export interface PngChunk {
  type: string;
  /** Where its data lies. */
  start: number;
  end: number;
}

/** The chunks before IEND. */
export function listPngChunks(image: Uint8Array): PngChunk[] {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  const chunks: PngChunk[] = [];
  for (let at = SIGNATURE.length; at < bytes.length;) {
    const end = at + FRAME_BYTES + (at + 4 > bytes.length ? 0 : bytes.readUInt32BE(at));
    if (end > bytes.length) throw corruptImage('its PNG data is cut off');
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'IEND') break;
    chunks.push({ type, start: at + 8, end: end - 4 });
    at = end;
  }
  return chunks;
}

/** The text that a file keeps under a keyword. Undefined if it has none, or one that is damaged or very long. */
export function readPngText(image: Uint8Array, keyword: string): string | undefined {
  for (const { type, start, end } of listPngChunks(image).filter(({ type }) => type === 'tEXt' || type === 'zTXt')) {
    const data = Buffer.from(image.subarray(start, end));
    if (data.toString('latin1', 0, keyword.length + 1) !== `${keyword}\0`) continue;
    const text = data.subarray(keyword.length + 1);
    try {
      // A packed text starts with the number of its method.
      return (type === 'zTXt' ? inflateSync(text.subarray(1), { maxOutputLength: 2 ** 16 }) : text).toString('latin1');
    } catch {
      return undefined;
    }
  }
  return undefined;
}

/** A whole file, from the type and data of each chunk before IEND. */
export function joinPngChunks(chunks: [type: string, data: Uint8Array][]): Uint8Array {
  const word = (value: number): Uint8Array => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
  const frame = (type: string, data: Uint8Array): Uint8Array[] => [
    word(data.length),
    Buffer.from(type),
    data,
    word(data.length > 0 ? crc32(data, crc32(type)) : crc32(type)),
  ];
  return Buffer.concat([SIGNATURE, ...chunks.flatMap((chunk) => frame(...chunk)), ...frame('IEND', new Uint8Array())]);
}

/** The chunks that decoders can do without have types that start in lower case. */
export function isAncillary({ type }: PngChunk): boolean {
  return /^[a-z][a-zA-Z]{3}$/.test(type);
}

/** An image is inspected when it is read and again when it is decoded. */
const checked = new WeakSet<Uint8Array>();

/** A PNG can pass to the output without ever being decoded, so damage is looked for by its checksums. */
export function checkPngChunks(image: Uint8Array): void {
  if (checked.has(image)) return;
  const view = new DataView(image.buffer, image.byteOffset, image.length);
  const chunks = listPngChunks(image);
  const isDamaged = ({ start, end }: PngChunk): boolean =>
    crc32(image.subarray(start - 4, end)) !== view.getUint32(end);
  if (chunks.some((chunk) => !isAncillary(chunk) && isDamaged(chunk))) throw corruptImage('its PNG data is corrupt');
  if (!chunks.some(({ type }) => type === 'IDAT')) throw corruptImage('its PNG data is cut off');
  checked.add(image);
}

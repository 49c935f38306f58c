/** Tells an image's format and size from its header alone. File names and declared MIME types often lie. */
import { borrow, isLazy, type Bytes, type LazyBytes } from '../../support/lazy-bytes.js';
import { listJpegSegments } from './jpeg-segments.js';
import { RAW_MIME_TYPE, RAW_SIGNATURE, rawSize } from './raw.js';
import { readTgaHeader } from './tga-header.js';

export interface ImageHeader {
  mimeType: string;
  width: number;
  height: number;
  /** Of a PNG. */
  isInterlaced?: true;
}

type Size = [width: number, height: number] | undefined;

interface Format {
  mimeType: string;
  /** Matched against the first bytes, read as Latin-1. */
  magic: RegExp;
  /** May read past the end of a cut-off file, which throws a RangeError. */
  size: (bytes: Buffer) => Size;
}

/* eslint-disable no-control-regex -- signatures hold control bytes */
const FORMATS: Format[] = [
  {
    mimeType: 'image/png',
    magic: /^\x89PNG\r\n\x1a\n....IHDR/s,
    size: (bytes) => [bytes.readUInt32BE(16), bytes.readUInt32BE(20)],
  },
  { mimeType: 'image/jpeg', magic: /^\xff\xd8\xff/, size: jpegSize },
  { mimeType: 'image/webp', magic: /^RIFF....WEBP/s, size: webpSize },
  { mimeType: 'image/avif', magic: /^....ftyp(?:....)*?avi[fs]/s, size: avifSize },
  {
    mimeType: 'image/ktx2',
    magic: /^\xabKTX 20\xbb\r\n\x1a\n/,
    size: (bytes) => [bytes.readUInt32LE(20), bytes.readUInt32LE(24)],
  },
  {
    mimeType: 'image/vnd-ms.dds',
    magic: /^DDS /,
    size: (bytes) => (bytes.length < 128 ? undefined : [bytes.readUInt32LE(16), bytes.readUInt32LE(12)]),
  },
  { mimeType: 'image/bmp', magic: /^BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0/s, size: bmpSize },
  { mimeType: 'image/gif', magic: /^GIF8[79]a/, size: (bytes) => [bytes.readUInt16LE(6), bytes.readUInt16LE(8)] },
  { mimeType: 'image/tiff', magic: /^(?:II\*\0|MM\0\*)/, size: tiffSize },
  { mimeType: RAW_MIME_TYPE, magic: new RegExp(`^${RAW_SIGNATURE}`), size: rawSize },
  // TGA has no signature, so it comes last and its whole header has to make sense.
  { mimeType: 'image/x-tga', magic: /^/, size: tgaSize },
];
/* eslint-enable no-control-regex */

const PNG_INTERLACE_METHOD = 28;

const lazyHeaders = new WeakMap<LazyBytes, ImageHeader>();

/** Spares {@link sniffImage} the reading of a whole file. */
export function rememberHeader(image: LazyBytes, header: ImageHeader): void {
  lazyHeaders.set(image, header);
}

/** The real format and size of an image; undefined for an unknown format or a broken header. */
export function sniffImage(image: Bytes): ImageHeader | undefined {
  if (isLazy(image)) return lazyHeaders.get(image) ?? borrow(image, sniffImage);
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.byteLength);
  const { mimeType, size } = formatOf(image);
  try {
    const [width, height] = size(bytes) ?? [0, 0];
    const isInterlaced = mimeType === 'image/png' && bytes[PNG_INTERLACE_METHOD] === 1;
    return width > 0 && height > 0 ? { mimeType, width, height, ...(isInterlaced && { isInterlaced }) } : undefined;
  } catch (error) {
    if ((error as Error).name === 'RangeError') return undefined;
    throw error;
  }
}

/** Whether the bytes start as an image does, whatever follows. */
export function hasImageSignature(image: Uint8Array): boolean {
  return formatOf(image) !== FORMATS.at(-1);
}

function formatOf(image: Uint8Array): Format {
  const start = String.fromCharCode(...image.subarray(0, 48));
  return FORMATS.find(({ magic }) => magic.test(start))!;
}

function jpegSize(bytes: Buffer): Size {
  const frame = listJpegSegments(bytes).at(-1);
  return frame && [bytes.readUInt16BE(frame.start + 7), bytes.readUInt16BE(frame.start + 5)];
}

function webpSize(bytes: Buffer): Size {
  const chunk = bytes.toString('latin1', 12, 16);
  if (chunk === 'VP8X') return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
  if (chunk === 'VP8 ') return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
  const bits = bytes.readUInt32LE(21);
  return chunk === 'VP8L' ? [(bits & 0x3fff) + 1, ((bits >>> 14) & 0x3fff) + 1] : undefined;
}

/** The largest `ispe` property of the `meta` box: smaller ones belong to tiles and thumbnails. */
function avifSize(bytes: Buffer): Size {
  const start = bytes.indexOf('meta', 4, 'latin1');
  if (start < 0) return undefined;
  const meta = bytes.subarray(start, start + bytes.readUInt32BE(start - 4));
  let largest: Size = [0, 0];
  for (let at = 0; (at = meta.indexOf('\0\0\0\x14ispe', at + 1, 'latin1')) >= 0;) {
    const [width, height] = [meta.readUInt32BE(at + 12), meta.readUInt32BE(at + 16)];
    if (width * height > largest[0] * largest[1]) largest = [width, height];
  }
  return largest;
}

function bmpSize(bytes: Buffer): Size {
  if (bytes[14] === 12) return [bytes.readUInt16LE(18), bytes.readUInt16LE(20)];
  return [bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22))];
}

function tiffSize(bytes: Buffer): Size {
  const read = (at: number, length: number): number =>
    bytes[0] === 0x49 ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
  const directory = read(4, 4);
  const size: Size = [0, 0];
  for (let entry = 0; entry < read(directory, 2); entry++) {
    const at = directory + 2 + entry * 12;
    const tag = read(at, 2);
    if (tag === 256 || tag === 257) size[tag - 256] = read(at + 8, read(at + 2, 2) === 3 ? 2 : 4);
  }
  return size;
}

function tgaSize(bytes: Buffer): Size {
  const header = readTgaHeader(bytes);
  return header && [header.width, header.height];
}

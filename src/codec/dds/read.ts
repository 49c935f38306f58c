import { ConvertError } from '../../support/errors.js';
import { counted, formatCount } from '../../support/text.js';
import { decodeBlocks } from '../blocks.js';
import { encodedSize } from '../formats.js';
import type { RgbaImage } from '../types.js';
import { type Dds, DX10_HEADER_BYTES, FIELD, HEADER_BYTES, mipSide } from './layout.js';
import { decodeMasked } from './masked.js';
import { type FieldReader, hasDx10Header, type PixelFormat, readPixelFormat } from './pixel-format.js';

/** Direct3D's own limit. */
const MAX_SIDE = 16384;
const CAPS2_CUBE_OR_VOLUME = 0x200200;
const MISC_CUBE = 0x4;
const DIMENSION_3D = 4;

interface Header {
  width: number;
  height: number;
  mipCount: number;
  pixels: PixelFormat;
  dataOffset: number;
}

const corrupt = (cause: string): ConvertError => new ConvertError('IMAGE_CORRUPT', cause);
const unsupported = (cause: string): ConvertError => new ConvertError('IMAGE_UNSUPPORTED', cause);

export function isDds(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 4)) === 'DDS ';
}

function isSingleImage(field: FieldReader): boolean {
  if (field('caps2') & CAPS2_CUBE_OR_VOLUME) return false;
  if (!hasDx10Header(field)) return true;
  return field('dimension') !== DIMENSION_3D && !(field('miscFlags') & MISC_CUBE) && field('arraySize') <= 1;
}

function readHeader(bytes: Uint8Array): Header {
  if (!isDds(bytes)) throw corrupt('it does not start as a DDS file does');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const field: FieldReader = (name) => view.getUint32(FIELD[name], true);
  const dataOffset = bytes.length >= HEADER_BYTES && hasDx10Header(field) ? DX10_HEADER_BYTES : HEADER_BYTES;
  if (bytes.length < dataOffset) throw corrupt(`its DDS header ends after ${bytes.length} of ${dataOffset} bytes`);
  if (field('size') !== HEADER_BYTES - 4) {
    throw corrupt(`its DDS header gives its own size as ${formatCount(field('size'))} bytes, not ${HEADER_BYTES - 4}`);
  }
  const [width, height, mipCount] = [field('width'), field('height'), Math.max(1, field('mipCount'))];
  const size = `${width}×${height} px`;
  if (width === 0 || height === 0) throw corrupt(`its DDS header gives a size of ${size}`);
  if (Math.max(width, height) > MAX_SIDE) throw unsupported(`it is ${size}, and a DDS side may be ${MAX_SIDE} at most`);
  const fullChain = 32 - Math.clz32(Math.max(width, height));
  if (mipCount > fullChain) {
    throw corrupt(`its DDS header gives ${counted(mipCount, 'mip')}, and ${size} has ${fullChain} at most`);
  }
  if (!isSingleImage(field)) throw unsupported('it is a DDS cube map, volume or array, not a single image');
  return { width, height, mipCount, pixels: readPixelFormat(field), dataOffset };
}

function sliceMips(bytes: Uint8Array, header: Header, sizeOf: (width: number, height: number) => number): Uint8Array[] {
  const { width, height, mipCount, dataOffset } = header;
  let end = dataOffset;
  const mips = Array.from({ length: mipCount }, (_, mip) =>
    bytes.subarray(end, (end += sizeOf(mipSide(width, mip), mipSide(height, mip)))),
  );
  if (end <= bytes.length) return mips;
  const [found, needed] = [bytes.length - dataOffset, end - dataOffset].map(formatCount);
  throw corrupt(`its DDS data ends after ${found} of ${needed} bytes`);
}

/**
 * The blocks of a DDS file, as views of `bytes`; undefined if it holds another format than BC1, BC3, BC4, BC5 or BC7.
 * A ConvertError from here or from `decodeDds` gives only the cause, so that the caller can name the file.
 */
export function readDds(bytes: Uint8Array): Dds | undefined {
  const header = readHeader(bytes);
  if (header.pixels.kind !== 'blocks') return undefined;
  const { format, srgb } = header.pixels;
  const mips = sliceMips(bytes, header, (width, height) => encodedSize(width, height, format));
  return { format, srgb, width: header.width, height: header.height, mips };
}

/** Decodes one level of a block-compressed or uncompressed DDS file. */
export function decodeDds(bytes: Uint8Array, mip: number = 0): RgbaImage {
  const header = readHeader(bytes);
  const { pixels, mipCount } = header;
  if (pixels.kind === 'other') {
    throw unsupported(`its DDS data has ${pixels.name}, not BC1, BC3, BC4, BC5, BC7 or plain texels of up to 32 bits`);
  }
  if (!Number.isInteger(mip) || mip < 0 || mip >= mipCount) {
    throw new RangeError(`A DDS file with ${counted(mipCount, 'mip')} has no mip ${mip}.`);
  }
  const mips = sliceMips(bytes, header, (width, height) =>
    pixels.kind === 'blocks' ? encodedSize(width, height, pixels.format) : width * height * pixels.texelBytes,
  );
  const [width, height] = [mipSide(header.width, mip), mipSide(header.height, mip)];
  if (pixels.kind === 'blocks') return decodeBlocks(mips[mip], width, height, pixels.format);
  return decodeMasked(mips[mip], width, height, pixels);
}

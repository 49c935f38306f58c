/** Pixels as they are, behind a short header. Stages hand images on in this form; no file is written with it. */
import type { RgbaImage } from '../../codec/types.js';
import type { Size } from '../size.js';

export const RAW_MIME_TYPE = 'image/x-raw-rgba';
export const RAW_SIGNATURE = 'RAW RGBA';
const HEADER_BYTES = 16;

export function encodeRaw({ width, height, data }: RgbaImage): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(HEADER_BYTES + data.length);
  bytes.write(RAW_SIGNATURE, 'latin1');
  bytes.writeUInt32LE(width, 8);
  bytes.writeUInt32LE(height, 12);
  bytes.set(data, HEADER_BYTES);
  return bytes;
}

export function rawSize(bytes: Buffer): [width: number, height: number] | undefined {
  const [width, height] = [bytes.readUInt32LE(8), bytes.readUInt32LE(12)];
  return bytes.length === HEADER_BYTES + width * height * 4 ? [width, height] : undefined;
}

/** A view of the bytes, not a copy. */
export function decodeRaw(bytes: Uint8Array, { width, height }: Size): RgbaImage {
  return { width, height, data: bytes.subarray(HEADER_BYTES) };
}

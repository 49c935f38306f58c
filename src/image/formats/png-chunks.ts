import { crc32 } from 'node:zlib';
import { corruptImage } from './faults.js';

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;

/** An image is inspected when it is read and again when it is decoded. */
const checked = new WeakSet<Uint8Array>();

/** A PNG can pass to the output without ever being decoded, so damage is looked for by its checksums. */
export function checkPngChunks(image: Uint8Array): void {
  if (checked.has(image)) return;
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  let hasPixels = false;
  for (let at = SIGNATURE_BYTES; at < bytes.length;) {
    const end = at + FRAME_BYTES + (at + 4 > bytes.length ? 0 : bytes.readUInt32BE(at));
    if (end > bytes.length) throw corruptImage('its PNG data is cut off');
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'IEND') break;
    // Decoders pass over damage in the chunks that they can do without, whose types start in lower case.
    if (!/^[a-z][a-zA-Z]{3}$/.test(type) && crc32(bytes.subarray(at + 4, end - 4)) !== bytes.readUInt32BE(end - 4)) {
      throw corruptImage('its PNG data is corrupt');
    }
    hasPixels ||= type === 'IDAT';
    at = end;
  }
  if (!hasPixels) throw corruptImage('its PNG data is cut off');
  checked.add(image);
}

/** KTX2 with Basis Universal data (ETC1S or UASTC), through the reference transcoder. */
import { discardBasis, loadBasis } from '../../codec/ktx2/basis.js';
import type { RgbaImage } from '../../codec/types.js';
import { mipSizes } from '../size.js';
import { corruptImage, unsupportedImage } from './faults.js';
import type { ImageHeader } from './sniff.js';

const RGBA32 = 13;
const HEADER_BYTES = 104;
const ZSTANDARD = 2;

/** `chooseMip` is told how many the file has. */
export async function decodeKtx2(
  bytes: Uint8Array,
  header: ImageHeader,
  chooseMip: (count: number) => number,
): Promise<RgbaImage> {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  checkHeader(view);
  const level = chooseMip(Math.max(view.readUInt32LE(40), 1));
  const { width, height } = mipSizes(header)[level];
  checkLevel(view, level, width, height);
  const { KTX2File } = await loadBasis();
  let data: Uint8Array | undefined;
  try {
    const file = new KTX2File(bytes);
    if (file.getWidth() === header.width && !file.isHDR() && file.startTranscoding()) {
      data = new Uint8Array(width * height * 4);
      const [layer, face, alphaOnly, defaultChannel] = [0, 0, 0, -1];
      if (!file.transcodeImage(data, level, layer, face, RGBA32, alphaOnly, defaultChannel, defaultChannel)) {
        data = undefined;
      }
    }
    file.close();
    file.delete();
  } catch {
    data = undefined;
    discardBasis();
  }
  if (!data) throw corruptImage('its KTX2 data is corrupt, or is neither ETC1S nor UASTC');
  return { width, height, data };
}

const cutOff = (): Error => corruptImage('its KTX2 data is cut off');

function checkHeader(bytes: Buffer): void {
  if (bytes.length < HEADER_BYTES) throw cutOff();
  const [format, , , , depth, layers, faces] = Array.from({ length: 7 }, (_, at) => bytes.readUInt32LE(12 + at * 4));
  if (format !== 0) throw unsupportedImage(`it is a KTX2 of Vulkan format ${format}, not ETC1S or UASTC`);
  if (depth > 1 || layers > 1 || faces > 1) throw unsupportedImage('it is a KTX2 cube map, volume or array');

  const [offset, length] = [80, 88].map((at) => Number(bytes.readBigUInt64LE(at)));
  if (offset + length > bytes.length) throw cutOff();
}

function checkLevel(bytes: Buffer, level: number, width: number, height: number): void {
  if (bytes.length < HEADER_BYTES + 24 * level) throw cutOff();
  const scheme = bytes.readUInt32LE(44);
  const [offset, length, expanded] = [80, 88, 96].map((at) => Number(bytes.readBigUInt64LE(at + 24 * level)));
  if (offset + length > bytes.length) throw cutOff();
  const blockBytes = Math.ceil(width / 4) * Math.ceil(height / 4) * 16;
  if ((scheme === 0 && length !== blockBytes) || (scheme === ZSTANDARD && expanded !== blockBytes)) {
    throw corruptImage('its KTX2 data does not match its size');
  }
}

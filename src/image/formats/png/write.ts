/** Writes PNG without sharp, which a model of PNG files then never has to load. */
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { RgbaImage } from '../../../codec/types.js';
import { release } from '../../../support/bytes.js';
import { RowKernel } from '../../row-kernel.js';
import { joinPngChunks } from './chunks.js';

const [RGB, RGBA] = [2, 6];

export async function encodePng(image: RgbaImage, keepAlpha: boolean): Promise<Uint8Array> {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, keepAlpha ? RGBA : RGB, 0, 0, 0]);
  header.writeUInt32BE(image.width, 0);
  header.writeUInt32BE(image.height, 4);
  const rows = filterRows(image, keepAlpha ? 4 : 3);
  // With room for the worst case, zlib runs to the end on its own thread.
  const data = await promisify(deflate)(rows, { level: 4, chunkSize: Math.ceil(1.01 * rows.length) + 1024 });
  const png = joinPngChunks([
    ['IHDR', header],
    ['IDAT', data],
  ]);
  [rows, new Uint8Array(data.buffer)].forEach(release);
  return png;
}

/** Every row has the Paeth filter: choosing one for each would save about a hundredth. */
function filterRows({ width, height, data }: RgbaImage, channels: number): Uint8Array {
  const [stride, storedLength] = [width * 4, 1 + width * channels];
  const kernel = new RowKernel();
  const padded = [kernel.allocateByteRow(4 + stride), kernel.allocateByteRow(4 + stride)];
  const stored = kernel.allocateByteRow(storedLength);
  const views = padded.map((start) => kernel.view(start, 4 + stride).fill(0));
  const storedBytes = kernel.view(stored, storedLength);
  const rows = Buffer.allocUnsafeSlow(height * storedLength);
  for (let y = 0; y < height; y++) {
    views[y & 1].set(data.subarray(y * stride, (y + 1) * stride), 4);
    kernel.run.filterPaethRow(padded[y & 1] + 4, padded[~y & 1] + 4, stored, width, channels);
    rows.set(storedBytes, y * storedLength);
  }
  kernel.close();
  return rows;
}

/**
 * Reads the usual kinds of PNG a row at a time. sharp gives only whole images, and loading it and finding memory for
 * them takes longer than the decoding itself.
 */
import { inflateInPieces } from '../../../support/inflate.js';
import { RowKernel } from '../../row-kernel.js';
import type { Size } from '../../size.js';
import { isAncillary, listPngChunks } from './chunks.js';

/** By colour type. */
const CHANNELS: Record<number, number | undefined> = { 0: 1, 2: 3, 4: 2, 6: 4 };

interface PngLayout extends Size {
  channels: number;
  sampleBytes: number;
  /** The pieces of the one zlib stream. */
  data: Uint8Array[];
}

/**
 * Hands each row to `onRow` as RGBA, valid for that call. It gives false, perhaps after some rows, for a PNG that has a
 * palette, a transparent colour, under 8 bits, interlacing or any flaw: that is for a full decoder to read or refuse.
 */
export async function readPngRows(bytes: Uint8Array, onRow: (rgba: Uint8Array) => void): Promise<boolean> {
  const layout = readLayout(bytes);
  if (!layout) return false;
  const { width, height, channels, sampleBytes } = layout;
  const length = width * channels * sampleBytes;
  const kernel = new RowKernel();
  // A stored row starts with its filter.
  const stored = kernel.allocateByteRow(1 + length);
  const rows = [kernel.allocateByteRow(length), kernel.allocateByteRow(length)];
  const rgba = kernel.allocateByteRow(width * 4);
  const [storedBytes, rgbaBytes] = [kernel.view(stored, 1 + length), kernel.view(rgba, width * 4)];
  kernel.view(rows[1], length).fill(0);

  let [y, filled] = [0, 0];
  const take = (piece: Uint8Array): boolean => {
    for (let at = 0; at < piece.length;) {
      if (y === height) return false;
      const part = piece.subarray(at, (at += storedBytes.length - filled));
      storedBytes.set(part, filled);
      filled = (filled + part.length) % storedBytes.length;
      if (filled > 0) break;
      const [row, above] = [rows[y & 1], rows[++y & 1]];
      if (!kernel.run.unfilterRow(storedBytes[0], stored + 1, above, row, length, channels * sampleBytes)) return false;
      kernel.run.widenToRgba(row, rgba, width, channels, sampleBytes);
      onRow(rgbaBytes);
    }
    return true;
  };
  const isSound = await inflateInPieces(layout.data, take);
  kernel.close();
  return isSound && y === height;
}

function readLayout(bytes: Uint8Array): PngLayout | undefined {
  const [header, ...chunks] = listPngChunks(bytes);
  const fields = Buffer.from(bytes.subarray(header.start, header.end));
  const [bits, colorType, ...methods] = fields.subarray(8);
  const channels = CHANNELS[colorType];
  if (!channels || (bits !== 8 && bits !== 16) || methods.join() !== '0,0,0') return undefined;
  const [first, last] = [chunks.findIndex(isData), chunks.findLastIndex(isData)];
  const others = [...chunks.slice(0, first), ...chunks.slice(last + 1)];
  const data = chunks.slice(first, last + 1);
  if (!data.every(isData) || others.some((chunk) => !isAncillary(chunk) || chunk.type === 'tRNS')) return undefined;
  return {
    ...{ width: fields.readUInt32BE(0), height: fields.readUInt32BE(4), channels, sampleBytes: bits / 8 },
    data: data.map(({ start, end }) => bytes.subarray(start, end)),
  };
}

const isData = ({ type }: { type: string }): boolean => type === 'IDAT';

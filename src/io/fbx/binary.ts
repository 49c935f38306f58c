/** Reads the records of a binary FBX, leaving its arrays packed. */
import { inflateSync } from 'node:zlib';
import { inflateExactly } from '../../support/inflate.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { formatCount } from '../../support/text.js';
import { invalid, truncated } from '../faults.js';
import { SparseCopy } from '../files/sparse-copy.js';
import { decodeName } from '../files/text.js';
import { enforceLimit } from '../limits.js';
import type { FbxArray, FbxFile, FbxRecord, FbxValue } from './tree.js';

const HEADER_BYTES = 27;
/** From this version on, offsets have 64 bits. */
const WIDE_VERSION = 7500;
/** A binary file names an object `Lid\0\x01Model`, where an ASCII one has `Model::Lid`. */
const CLASS_MARK = '\0\x01';
const ELEMENT_BYTES: Record<string, number | undefined> = { b: 1, c: 1, i: 4, f: 4, d: 8, l: 8 };
/** Deflate packs no better than this. */
const BEST_RATIO = 1032;

export function parseBinaryFbx(file: Bytes): FbxFile {
  if (file.length < HEADER_BYTES) throw truncated('the file is cut off inside its header');
  const reader = new RecordReader(new SparseCopy(file));
  const children = reader.readList(Infinity, 0);
  return { root: { name: '', values: [], children }, version: reader.version, isBinary: true };
}

class RecordReader {
  readonly bytes: Buffer;
  readonly version: number;
  readonly #view: DataView;
  readonly #isLittleEndian: boolean;
  #at = HEADER_BYTES;
  /** From `#at` up to here, `bytes` has the file's content. */
  #filledEnd: number;
  #records = 0;
  #values = 0;
  #arrayBytes = 0;

  constructor(readonly file: SparseCopy) {
    const bytes = (this.bytes = file.bytes);
    this.#filledEnd = file.fill(0, HEADER_BYTES);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#isLittleEndian = bytes[22] === 0;
    this.version = this.#view.getUint32(23, this.#isLittleEndian);
  }

  /** Records up to `end`, or up to an empty one. */
  readList(end: number, depth: number): FbxRecord[] {
    enforceLimit('extrasDepth', depth, 'its records are nested at least', 'levels deep');
    const records: FbxRecord[] = [];
    while (this.#at < end) {
      const start = this.#at;
      const [statedEnd, count, length] = [this.#readWord(), this.#readWord(), this.#readWord()];
      const name = this.bytes.toString('latin1', this.#take(this.bytes[this.#take(1)]), this.#at);
      if (statedEnd === 0 && name === '') break;
      // A record with no children may leave its end at zero.
      const recordEnd = statedEnd || this.#at + length;
      if (recordEnd > this.bytes.length && depth === 0) throw this.#cutOff();
      const valuesEnd = this.#at + length;
      if (recordEnd > end || valuesEnd > recordEnd || count > length) throw corrupt(start);
      enforceLimit('fbxRecords', ++this.#records, 'the file has at least', 'records');
      enforceLimit('fbxValues', (this.#values += count), 'the file has at least', 'values outside arrays');

      const values: FbxValue[] = [];
      while (values.length < count) values.push(this.#readValue(valuesEnd));
      if (this.#at !== valuesEnd) throw corrupt(start);
      records.push({ name, values, children: this.readList(recordEnd, depth + 1) });
      if (this.#at !== recordEnd) throw corrupt(start);
    }
    return records;
  }

  #readValue(end: number): FbxValue {
    const [view, isLittle] = [this.#view, this.#isLittleEndian];
    const type = String.fromCharCode(this.bytes[this.#take(1, end)]);
    switch (type) {
      case 'B':
      case 'C':
      case 'Z':
        return this.bytes[this.#take(1, end)];
      case 'Y':
        return view.getInt16(this.#take(2, end), isLittle);
      case 'I':
        return view.getInt32(this.#take(4, end), isLittle);
      case 'F':
        return view.getFloat32(this.#take(4, end), isLittle);
      case 'D':
        return view.getFloat64(this.#take(8, end), isLittle);
      case 'L': {
        const value = view.getBigInt64(this.#take(8, end), isLittle);
        return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
      }
      case 'R':
        return this.#readRaw(end);
      case 'S':
        return toText(this.#readBytes(end));
      default:
        return this.#readArray(type, end);
    }
  }

  #readArray(type: string, end: number): () => FbxArray {
    const start = this.#at - 1;
    const width = ELEMENT_BYTES[type] ?? NaN;
    const size = this.#readUint32(end) * width;
    const isPacked = this.#readUint32(end) === 1;
    const data = this.#readBytes(end);
    if (!(isPacked ? size <= data.length * BEST_RATIO : size === data.length)) throw corrupt(start);
    enforceLimit('decodedBytes', (this.#arrayBytes += size), 'its arrays take at least', 'bytes');
    return () => {
      const inflated = isPacked && size > 0 && inflateExactly(inflateSync, data, size);
      if (inflated === undefined) throw corrupt(start);
      // A typed array has to start at a multiple of its width, and swapping must not change the file's bytes.
      const plain =
        inflated && inflated.byteOffset % 8 === 0
          ? inflated
          : Buffer.from(new Uint8Array(inflated || data.subarray(0, size)).buffer);
      if (!this.#isLittleEndian && width > 1) plain[width === 4 ? 'swap32' : 'swap64']();
      const range = [plain.buffer, plain.byteOffset, size / width] as const;
      if (type === 'l') return Float64Array.from(new BigInt64Array(...range), Number);
      if (type === 'd') return new Float64Array(...range);
      return type === 'f' ? new Float32Array(...range) : type === 'i' ? new Int32Array(...range) : plain;
    };
  }

  /** An embedded file, which is read only when it is needed. */
  #readRaw(end: number): Bytes {
    return this.file.source.subarray(this.#pass(this.#readUint32(end), end), this.#at);
  }

  #readBytes(end: number): Buffer {
    return this.bytes.subarray(this.#take(this.#readUint32(end), end), this.#at);
  }

  #readUint32(end?: number): number {
    return this.#view.getUint32(this.#take(4, end), this.#isLittleEndian);
  }

  #readWord(): number {
    if (this.version < WIDE_VERSION) return this.#readUint32();
    const [first, second] = [this.#readUint32(), this.#readUint32()];
    return this.#isLittleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  /** {@link #pass}, for bytes that are then read from `bytes`. */
  #take(length: number, end?: number): number {
    const start = this.#pass(length, end);
    if (this.#at > this.#filledEnd) this.#filledEnd = this.file.fill(start, this.#at);
    return start;
  }

  /** Moves on by `length` bytes, which have to lie before `end`, and returns where they start. */
  #pass(length: number, end: number = Infinity): number {
    if (this.#at + length > end) throw corrupt(this.#at);
    if (this.#at + length > this.bytes.length) throw this.#cutOff();
    return (this.#at += length) - length;
  }

  #cutOff(): Error {
    return truncated(`the file is cut off after ${formatCount(this.bytes.length)} bytes`);
  }
}

function corrupt(at: number): Error {
  return invalid(`the FBX data is corrupt at byte ${formatCount(at)}`);
}

function toText(bytes: Buffer): string {
  const mark = bytes.indexOf(CLASS_MARK, 0, 'latin1');
  if (mark < 0) return decodeName(bytes);
  return `${bytes.toString('latin1', mark + CLASS_MARK.length)}::${decodeName(bytes.subarray(0, mark))}`;
}

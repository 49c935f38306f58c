/** Reads the records of a binary FBX, leaving its arrays packed, and writes them back. */
import { isUtf8 } from 'node:buffer';
import { inflateSync } from 'node:zlib';
import { formatCount } from '../../support/text.js';
import { invalid, truncated } from '../faults.js';
import { decodeText } from '../files/text.js';
import { enforceLimit } from '../limits.js';
import type { FbxEdits, FbxFile, FbxRecord, FbxValue } from './tree.js';

interface BinaryRecord extends FbxRecord {
  children: BinaryRecord[];
  /** Each value as stored, with its type. */
  stored: Buffer[];
  /** Whether it ends with an empty record, as one with children does. */
  isClosed: boolean;
}

const HEADER_BYTES = 27;
/** From this version on, offsets have 64 bits. */
const WIDE_VERSION = 7500;
/** A binary file names an object `Lid\0\x01Model`, where an ASCII one has `Model::Lid`. */
const CLASS_MARK = '\0\x01';
const SCALAR_BYTES: Record<string, number | undefined> = { B: 1, C: 1, Z: 1, Y: 2, I: 4, F: 4, D: 8, L: 8 };
const ELEMENT_BYTES: Record<string, number | undefined> = { b: 1, c: 1, i: 4, f: 4, d: 8, l: 8 };
/** Deflate packs no better than this. */
const BEST_RATIO = 1032;

export function parseBinaryFbx(file: Uint8Array): FbxFile {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.length < HEADER_BYTES) throw truncated('the file is cut off inside its header');
  const word = bytes.readUInt32LE(23) >= WIDE_VERSION ? 8 : 4;
  const reader = new RecordReader(bytes, word);
  const children = reader.readList(Infinity, 0);
  const footer = bytes.subarray(reader.at);
  return {
    root: { name: '', values: [], children },
    rewrite: (edits) => {
      const chunks = [bytes.subarray(0, HEADER_BYTES)];
      children.reduce((at, record) => writeRecord(record, at, word, edits, chunks), HEADER_BYTES);
      return [...chunks, Buffer.alloc(word * 3 + 1), footer];
    },
  };
}

class RecordReader {
  at = HEADER_BYTES;
  #records = 0;
  #arrayBytes = 0;

  constructor(
    readonly bytes: Buffer,
    readonly word: number,
  ) {}

  /** Records up to `end`, or up to an empty one. */
  readList(end: number, depth: number): BinaryRecord[] {
    enforceLimit('extrasDepth', depth, 'its records are nested at least', 'levels deep');
    const records: BinaryRecord[] = [];
    while (this.at < end) {
      const start = this.at;
      const [recordEnd, count, length] = [this.#readWord(), this.#readWord(), this.#readWord()];
      const name = this.#take(this.#take(1)[0]).toString('latin1');
      if (recordEnd === 0) break;
      if (recordEnd > this.bytes.length && depth === 0) throw this.#cutOff();
      const valuesEnd = this.at + length;
      if (recordEnd > end || valuesEnd > recordEnd || count > length) throw corrupt(start);
      enforceLimit('fbxRecords', ++this.#records, 'the file has at least', 'records');

      const record: BinaryRecord = { name, values: [], stored: [], children: [], isClosed: valuesEnd < recordEnd };
      while (record.values.length < count) {
        const valueStart = this.at;
        record.values.push(this.#readValue(valuesEnd));
        record.stored.push(this.bytes.subarray(valueStart, this.at));
      }
      if (this.at !== valuesEnd) throw corrupt(start);
      record.children = this.readList(recordEnd, depth + 1);
      if (this.at !== recordEnd) throw corrupt(start);
      records.push(record);
    }
    return records;
  }

  #readValue(end: number): FbxValue {
    const start = this.at;
    const take = (length: number): Buffer => {
      if (this.at + length > end) throw corrupt(start);
      return this.#take(length);
    };
    const type = String.fromCharCode(take(1)[0]);
    if (SCALAR_BYTES[type]) {
      const value = take(SCALAR_BYTES[type]);
      if (type === 'L') return String(value.readBigInt64LE());
      return type === 'D'
        ? value.readDoubleLE()
        : type === 'F'
          ? value.readFloatLE()
          : value.readIntLE(0, value.length);
    }
    const count = take(4).readUInt32LE();
    if (type === 'R') return take(count);
    if (type === 'S') {
      const [name, kind] = splitName(take(count));
      return kind ? `${kind.toString('latin1')}::${toText(name)}` : toText(name);
    }

    const size = count * (ELEMENT_BYTES[type] ?? NaN);
    const isPacked = take(4).readUInt32LE() === 1;
    const data = take(take(4).readUInt32LE());
    if (!(isPacked ? size <= data.length * BEST_RATIO : size === data.length)) throw corrupt(start);
    enforceLimit('decodedBytes', (this.#arrayBytes += size), 'its arrays take at least', 'bytes');
    const unpack = (): Buffer => {
      try {
        const plain = isPacked && size > 0 ? inflateSync(data, { maxOutputLength: size }) : data.subarray(0, size);
        if (plain.length === size) return plain;
      } catch {
        // Reported below.
      }
      throw corrupt(start);
    };
    // FBX2glTF would carry on past a damaged array, and give a model with parts missing.
    unpack();
    return () => {
      const plain = unpack();
      return type === 'i' ? Array.from({ length: count }, (_, at) => plain.readInt32LE(at * 4)) : [];
    };
  }

  #readWord(): number {
    const bytes = this.#take(this.word);
    return this.word === 8 ? Number(bytes.readBigUInt64LE()) : bytes.readUInt32LE();
  }

  #take(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw this.#cutOff();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  #cutOff(): Error {
    return truncated(`the file is cut off after ${formatCount(this.bytes.length)} bytes`);
  }
}

function corrupt(at: number): Error {
  return invalid(`the FBX data is corrupt at byte ${formatCount(at)}`);
}

function splitName(text: Buffer): [name: Buffer, kind?: Buffer] {
  const mark = text.indexOf(CLASS_MARK, 0, 'latin1');
  return mark < 0 ? [text] : [text.subarray(0, mark), text.subarray(mark + CLASS_MARK.length)];
}

function toText(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : decodeText(bytes);
}

/** Adds the record to `chunks` as it lies at offset `start`, and returns the offset after it. */
function writeRecord(record: BinaryRecord, start: number, word: number, edits: FbxEdits, chunks: Buffer[]): number {
  if (edits.removed.has(record)) return start;
  const values = record.stored.map((stored) => {
    if (stored[0] !== 'S'.charCodeAt(0)) return stored;
    const [name, kind] = splitName(stored.subarray(5));
    const newName = kind && edits.renamed.get(record);
    if (!newName && isUtf8(name)) return stored;
    const text = Buffer.from(`S....${newName ?? toText(name)}${kind ? CLASS_MARK + kind.toString('latin1') : ''}`);
    text.writeUInt32LE(text.length - 5, 1);
    return text;
  });
  const length = values.reduce((sum, value) => sum + value.length, 0);
  const header = Buffer.alloc(word * 3 + 1 + record.name.length);
  chunks.push(header);
  for (const value of values) chunks.push(value);

  let end = record.children.reduce(
    (at, child) => writeRecord(child, at, word, edits, chunks),
    start + header.length + length,
  );
  if (record.isClosed) end += chunks[chunks.push(Buffer.alloc(word * 3 + 1)) - 1].length;
  [end, values.length, length].forEach((value, at) => header.writeUInt32LE(value, at * word));
  header[word * 3] = record.name.length;
  header.write(record.name, word * 3 + 1, 'latin1');
  return end;
}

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
  /** The offsets at which each value starts, then the one at which the last ends. */
  bounds: number[];
  /** Whether it ends with an empty record, as one with children does. */
  isClosed: boolean;
}

const HEADER_BYTES = 27;
/** From this version on, offsets have 64 bits. */
const WIDE_VERSION = 7500;
/** A binary file names an object `Lid\0\x01Model`, where an ASCII one has `Model::Lid`. */
const CLASS_MARK = '\0\x01';
const STRING = 'S'.charCodeAt(0);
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
      const writer = new RecordWriter(bytes, word, edits);
      writer.add(bytes.subarray(0, HEADER_BYTES));
      writer.writeList(children);
      return [...writer.chunks, footer];
    },
  };
}

class RecordReader {
  at = HEADER_BYTES;
  #records = 0;
  #values = 0;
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
      enforceLimit('fbxValues', (this.#values += count), 'the file has at least', 'values outside arrays');

      const record: BinaryRecord = {
        name,
        values: [],
        bounds: [this.at],
        children: [],
        isClosed: valuesEnd < recordEnd,
      };
      while (record.values.length < count) {
        record.values.push(this.#readValue(valuesEnd));
        record.bounds.push(this.at);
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

class RecordWriter {
  readonly chunks: Buffer[] = [];
  #length = 0;

  constructor(
    readonly source: Buffer,
    readonly word: number,
    readonly edits: FbxEdits,
  ) {}

  add(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.#length += chunk.length;
  }

  /** The records, then the empty one that closes a list. */
  writeList(records: BinaryRecord[]): void {
    for (const record of records) if (!this.edits.removed.has(record)) this.#writeRecord(record);
    this.add(Buffer.alloc(this.word * 3 + 1));
  }

  #writeRecord(record: BinaryRecord): void {
    const { name, values, bounds } = record;
    const header = Buffer.alloc(this.word * 3 + 1 + name.length);
    this.add(header);
    const start = this.#length;
    let copied = bounds[0];
    for (let at = 0; at < values.length; at++) {
      const text = this.source[bounds[at]] === STRING && this.#newString(record, bounds[at], bounds[at + 1]);
      if (!text) continue;
      this.add(this.source.subarray(copied, bounds[at]));
      this.add(text);
      copied = bounds[at + 1];
    }
    this.add(this.source.subarray(copied, bounds.at(-1)));
    const length = this.#length - start;

    if (record.isClosed) this.writeList(record.children);
    [this.#length, values.length, length].forEach((value, at) => header.writeUInt32LE(value, at * this.word));
    header[this.word * 3] = name.length;
    header.write(name, this.word * 3 + 1, 'latin1');
  }

  /** Undefined if the stored string can stay. */
  #newString(record: BinaryRecord, start: number, end: number): Buffer | undefined {
    const [name, kind] = splitName(this.source.subarray(start + 5, end));
    const newName = kind && this.edits.renamed.get(record);
    if (!newName && isUtf8(name)) return undefined;
    const text = Buffer.from(`${newName ?? toText(name)}${kind ? CLASS_MARK + kind.toString('latin1') : ''}`);
    const prefix = Buffer.alloc(5, STRING);
    prefix.writeUInt32LE(text.length, 1);
    return Buffer.concat([prefix, text]);
  }
}

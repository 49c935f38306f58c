/** The data of a PLY file, as one column of numbers for each property. */
import { sum } from '../../support/collections.js';
import { formatCount } from '../../support/text.js';
import { invalid, quoted, truncated } from '../faults.js';
import { NumberScanner } from '../files/number-scanner.js';
import { enforceLimit } from '../limits.js';
import { NumberList } from '../polygons/number-list.js';
import type { NumberType, PlyElement, PlyHeader } from './header.js';

export interface Column {
  type: NumberType;
  values: NumberList<Float64Array>;
  /** For a list: where each entry's values start, and then their number. */
  starts?: NumberList<Int32Array>;
}

export type Table = Map<string, Column>;

/** Reads the next number, or gives undefined at the end of the file. */
type Reader = () => number | undefined;

/** By the element's name. Properties that are not wanted are passed over, and take no memory. */
export function parsePlyBody(bytes: Buffer, header: PlyHeader, wanted: RegExp): Map<string, Table> {
  const readerOf = header.format === 'ascii' ? readText(bytes, header) : readBinary(bytes, header);
  checkCounts(header, wanted);
  const tables = new Map<string, Table>();
  for (const element of header.elements) {
    const table = readElement(element, readerOf, wanted);
    if (!tables.has(element.name)) tables.set(element.name, table);
  }
  return tables;
}

/** By the header alone, so that a model which is too large is refused at once. A list has at least a triangle's values. */
function checkCounts({ elements }: PlyHeader, wanted: RegExp): void {
  let bytes = 0;
  for (const { name, count, properties } of elements) {
    const kept = properties.filter((property) => wanted.test(property.name));
    bytes += 8 * count * sum(kept, ({ lengthType }) => (lengthType ? 3 : 1));
    enforceLimit('decodedBytes', bytes, `with its ${quoted(name)} element, it takes`, 'bytes');
    if (name === 'face') enforceLimit('accessorElements', 3 * count, 'its faces have at least', 'corners');
  }
}

function readElement(
  { name, count, properties }: PlyElement,
  readerOf: (type: NumberType) => Reader,
  wanted: RegExp,
): Table {
  const table: Table = new Map();
  const fields = properties.map(({ name, type, lengthType }) => {
    const column = { type, values: new NumberList(Float64Array), starts: lengthType && new NumberList(Int32Array) };
    const isKept = wanted.test(name) && !table.has(name);
    if (isKept) table.set(name, column);
    column.starts?.push(0);
    return {
      column: isKept ? column : undefined,
      read: readerOf(type),
      readLength: lengthType && readerOf(lengthType),
    };
  });

  const cutOff = (entry: number): Error =>
    truncated(
      `the file is cut off after ${formatCount(entry)} of the ${formatCount(count)} entries of ${quoted(name)}`,
    );
  for (let entry = 0; entry < count && fields.length > 0; entry++) {
    for (const { column, read, readLength } of fields) {
      const length = readLength ? readLength() : 1;
      if (length === undefined) throw cutOff(entry);
      if (!Number.isInteger(length) || length < 0)
        throw invalid(`${name} ${entry}: a list should start with its length`);
      for (let at = 0; at < length; at++) {
        const value = read();
        if (value === undefined) throw cutOff(entry);
        column?.values.push(value);
      }
      if (!column?.starts) continue;
      column.starts.push(column.values.length);
      enforceLimit('accessorElements', column.values.length, 'its lists have at least', 'values');
    }
  }
  return table;
}

function readText(bytes: Buffer, { byteLength }: PlyHeader): () => Reader {
  const scanner = new NumberScanner(bytes, byteLength, true);
  return () => () => (scanner.hasNext() ? scanner.next() : undefined);
}

function readBinary(bytes: Buffer, { byteLength, format }: PlyHeader): (type: NumberType) => Reader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittleEndian = format === 'binary_little_endian';
  let at = byteLength;
  return (type) => {
    const width = globalThis[`${type}Array`].BYTES_PER_ELEMENT;
    const get: (at: number, isLittleEndian: boolean) => number = view[`get${type}`].bind(view);
    return () => ((at += width) > bytes.length ? undefined : get(at - width, isLittleEndian));
  };
}

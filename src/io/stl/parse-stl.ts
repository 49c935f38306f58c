import { sequence } from '../../mesh/geometry.js';
import type { FindingSink } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import { invalid, repaired, truncated } from '../faults.js';
import { ASCII_STL_START, STL_FACE_BYTES, STL_HEADER_BYTES } from '../files/identify.js';
import { NumberScanner } from '../files/number-scanner.js';
import { decodeName, toSingleBytes } from '../files/text.js';
import { enforceLimit, isModest } from '../limits.js';
import type { StatedValues } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';

export interface StlModel {
  /** Three numbers for each corner of each face. */
  positions: Float32Array | Float64Array;
  faceStarts: ArrayLike<number>;
  solids: { name: string; firstFace: number }[];
  /** From 0 to 1. */
  colors?: StatedValues;
}

/** A position and a normal. */
const BYTES_A_CORNER = 24;
const TOP_BIT = 0x8000;
const UNPAINTED = [0.8, 0.8, 0.8];

export function parseBinaryStl(file: Uint8Array, report: FindingSink): StlModel {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.length < STL_HEADER_BYTES) throw truncated('the file is cut off inside its header');
  const room = (bytes.length - STL_HEADER_BYTES) / STL_FACE_BYTES;
  let count = bytes.readUInt32LE(STL_HEADER_BYTES - 4);
  if (count > room)
    throw truncated(`the file is cut off: it holds ${formatCount(Math.floor(room))} of ${counted(count, 'triangle')}`);
  // A program that streams its triangles may never go back to write their number.
  if (count < room && Number.isInteger(room)) {
    repaired(
      report,
      'the STL',
      `its header counts ${counted(count, 'triangle')}; read all ${formatCount((count = room))}`,
    );
  }
  enforceLimit('accessorElements', count * 3, 'the faces have', 'corners');
  enforceLimit('decodedBytes', count * 3 * BYTES_A_CORNER, 'its faces take', 'bytes');

  const view = new DataView(bytes.buffer, bytes.byteOffset + STL_HEADER_BYTES);
  const [positions, words] = [new Float32Array(count * 9), new Uint16Array(count)];
  for (let face = 0; face < count; face++) {
    for (let at = 0; at < 9; at++) {
      const value = (positions[face * 9 + at] = view.getFloat32(face * STL_FACE_BYTES + 12 + at * 4, true));
      if (!isModest(value)) throw invalid(`triangle ${face + 1}: a vertex should be three finite numbers`);
    }
    words[face] = view.getUint16(face * STL_FACE_BYTES + 48, true);
  }
  const faceStarts = sequence(count + 1).map((face) => face * 3);
  return {
    positions,
    faceStarts,
    solids: [{ name: '', firstFace: 0 }],
    colors: readColors(bytes.subarray(0, 80), words),
  };
}

/**
 * Two habits put a colour of 15 bits in a face's spare word. Materialise's has `COLOR=` and a default in the header,
 * red lowest, and the top bit set for the default. VisCAM's has blue lowest, and the top bit set for a colour.
 */
function readColors(header: Buffer, words: Uint16Array): StatedValues | undefined {
  const mark = header.subarray(0, -3).indexOf('COLOR=');
  const isMaterialise = mark >= 0;
  if (!isMaterialise && !words.some((word) => word >= TOP_BIT)) return undefined;
  const usual = isMaterialise ? Array.from(header.subarray(mark + 6, mark + 9), (byte) => byte / 255) : UNPAINTED;
  // A file that only names a default leaves every word at zero, which would read as black.
  const isBlank = words.every((word) => word === 0);
  // MeshLab writes Materialise's header and order, but sets the top bit on every colour.
  const isMeshLab =
    isMaterialise &&
    header.includes('COLOR=\x7f\x7f\x7f') &&
    words.every((word) => word >= TOP_BIT) &&
    words.some((word) => word > TOP_BIT);
  const values = new Float32Array(words.length * 3);
  words.forEach((word, face) => {
    const hasOwn = isMeshLab || (!isBlank && word >= TOP_BIT !== isMaterialise);
    for (let channel = 0; channel < 3; channel++) {
      values[face * 3 + channel] = hasOwn
        ? ((word >> (5 * (isMaterialise ? channel : 2 - channel))) & 31) / 31
        : usual[channel];
    }
  });
  return { size: 3, values, indices: sequence(words.length * 3).map((corner) => corner / 3) };
}

export function parseAsciiStl(file: Uint8Array): StlModel {
  const bytes = toSingleBytes(file);
  const scanner = new NumberScanner(
    bytes,
    ASCII_STL_START.exec(bytes.toString('latin1', 0, 1024))?.[0].length ?? 0,
    true,
  );
  const [positions, faceStarts] = [new NumberList(Float64Array), new NumberList(Int32Array)];
  const solids = [{ name: '', firstFace: 0 }];
  const fault = (cause: string): Error =>
    scanner.hasNext() ? invalid(`line ${scanner.line}: ${cause}`) : truncated('the file is cut off inside a facet');
  faceStarts.push(0);
  let isInFacet = false;

  while (scanner.hasNext()) {
    if (scanner.takes('vertex')) {
      for (let axis = 0; axis < 3; axis++) {
        const value = scanner.hasNext() ? scanner.next() : NaN;
        if (!isModest(value)) throw fault('a vertex should be three finite numbers');
        positions.push(value);
      }
      isInFacet = true;
    } else if (scanner.takes('endloop') || (isInFacet && scanner.takes('endfacet'))) {
      const corners = positions.length / 3 - faceStarts.items[faceStarts.length - 1];
      if (corners < 3) throw fault(`a facet should have three vertices, but has ${corners}`);
      enforceLimit('polygonCorners', corners, 'a face has', 'corners');
      enforceLimit('accessorElements', positions.length / 3, 'the faces have at least', 'corners');
      faceStarts.push(positions.length / 3);
      isInFacet = false;
    } else if (scanner.takes('facet')) {
      if (isInFacet) throw fault('a facet starts inside another');
      isInFacet = true;
    } else if (scanner.takes('solid')) {
      const name = decodeName(readName(scanner)).trim();
      enforceLimit(
        'listLength',
        solids.push({ name, firstFace: faceStarts.length - 1 }),
        'the file has at least',
        'solids',
      );
    } else if (scanner.takes('endsolid')) readName(scanner);
    else scanner.skipWord();
  }
  if (isInFacet) throw fault('');
  if (!/end\s*solid/i.test(bytes.toString('latin1', Math.max(bytes.length - 4096, 0)))) {
    throw truncated('the file is cut off before its "endsolid"');
  }
  return { positions: positions.view(), faceStarts: faceStarts.view(), solids };
}

/** The rest of the line. A file with no line breaks goes on with its first facet. */
function readName(scanner: NumberScanner): Buffer {
  const { bytes, at } = scanner;
  const length = bytes.toString('latin1', at, at + 1024).search(/[\r\n]|\sfacet\s+normal\s|$/i);
  return bytes.subarray(at, (scanner.at += length));
}

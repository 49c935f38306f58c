import { defineFormat, FORMAT_BYTES, Line, LINE_BYTES, LineFormat, PBits } from '../line/line';
import { Subset, SUBSET_BYTES } from '../line/subset';
import { modeOf } from './modes';

/** One way to store a block. Room for three lines and their subsets follows it in memory. */
@unmanaged
export class Candidate {
  mode: i32;
  /** The partition, or in modes 4 and 5 the variant. */
  shape: i32;
  lineCount: i32;
  error: i32;
}

const HEAD_BYTES = 16;
const SUBSETS_OFFSET = HEAD_BYTES + 3 * LINE_BYTES;
export const CANDIDATE_BYTES = SUBSETS_OFFSET + 3 * SUBSET_BYTES;

export function lineOf(candidate: Candidate, index: i32): Line {
  return changetype<Line>(changetype<usize>(candidate) + HEAD_BYTES + index * LINE_BYTES);
}

export function subsetOf(candidate: Candidate, index: i32): Subset {
  return changetype<Subset>(changetype<usize>(candidate) + SUBSETS_OFFSET + index * SUBSET_BYTES);
}

/** After the colour formats of the eight modes. */
export enum ExtraFormat {
  Mode4SwappedColor = 8,
  Mode4Separate,
  Mode4SwappedSeparate,
  Mode5Separate,
  Mode6Opaque,
}

const FORMATS = memory.data(13 * FORMAT_BYTES, 16);

export function formatOf(number: i32): LineFormat {
  return changetype<LineFormat>(FORMATS + number * FORMAT_BYTES);
}

function define(number: i32, bits: i32, pBits: PBits, indexBits: i32): void {
  defineFormat(FORMATS + number * FORMAT_BYTES, bits, bits, pBits, (1 << indexBits) - 1);
}

for (let number = 0; number < 8; number++) {
  define(number, modeOf(number).colorBits, modeOf(number).pBits, modeOf(number).indexBits);
}
define(ExtraFormat.Mode4SwappedColor, 5, PBits.None, 3);
define(ExtraFormat.Mode4Separate, 6, PBits.None, 3);
define(ExtraFormat.Mode4SwappedSeparate, 6, PBits.None, 2);
define(ExtraFormat.Mode5Separate, 8, PBits.None, 2);
define(ExtraFormat.Mode6Opaque, 7, PBits.Ones, 4);

import { queueLine } from '../line/fit';
import { defineFormat, LineFormat, PBits } from '../line/format';
import { Line, LINE_BYTES, startLine } from '../line/line';
import { Subset, WHOLE_BLOCK } from '../line/subset';
import { AlphaUse } from '../options';
import { RGB, RGBA } from '../texels';
import { Block, planesOf } from './block';
import { modeOf, separateChannelOf, SWAPPED_INDICES } from './modes';
import { subsetOf } from './partitions';
import { modeOfKey, shapeOfKey } from './queue';

/** One way to store a block. Its lines follow it in memory. */
@unmanaged
export class Candidate {
  block: Block;
  mode: i32;
  /** The partition, or in modes 4 and 5 the variant. */
  shape: i32;
  lineCount: i32;
  /** Sums over the lines. */
  error: i32;
  across: f32;
}

const HEAD_BYTES = 32;
export const MAX_CANDIDATE_BYTES = HEAD_BYTES + 3 * LINE_BYTES;

export function lineOf(candidate: Candidate, index: i32): Line {
  return changetype<Line>(changetype<usize>(candidate) + HEAD_BYTES + index * LINE_BYTES);
}

export function endOf(candidate: Candidate): usize {
  return changetype<usize>(lineOf(candidate, candidate.lineCount));
}

/** The formats of modes 0 to 3 and 7, whose subsets are all alike. */
const SUBSET_FORMATS = memory.data(8 * 4);

for (let number = 0; number < 8; number++) {
  const mode = modeOf(number);
  if (mode.subsetCount === 1) continue;
  const format = defineFormat(mode.alphaBits ? 4 : 3, mode.colorBits, mode.pBits, (1 << mode.indexBits) - 1);
  store<LineFormat>(SUBSET_FORMATS + number * 4, format);
}

/** For mode 4, mode 4 with swapped indices, and mode 5: the separate channel, then two and three other channels. */
const SPLIT_FORMATS = memory.data(9 * 4);

function defineSplit(kind: i32, colorBits: i32, colorMaxIndex: i32, separateBits: i32, separateMaxIndex: i32): void {
  store<LineFormat>(SPLIT_FORMATS + kind * 12, defineFormat(1, separateBits, PBits.None, separateMaxIndex));
  store<LineFormat>(SPLIT_FORMATS + kind * 12, defineFormat(2, colorBits, PBits.None, colorMaxIndex), 4);
  store<LineFormat>(SPLIT_FORMATS + kind * 12, defineFormat(3, colorBits, PBits.None, colorMaxIndex), 8);
}

defineSplit(0, 5, 3, 6, 7);
defineSplit(1, 5, 7, 6, 3);
defineSplit(2, 7, 3, 8, 3);

const MODE_6_RGBA = defineFormat(4, 7, PBits.Each, 15);
const MODE_6_RGB = defineFormat(3, 7, PBits.Each, 15);
const MODE_6_OPAQUE = defineFormat(3, 7, PBits.Ones, 15);

function addLine(candidate: Candidate, subset: Subset, channels: i32, format: LineFormat): void {
  const line = lineOf(candidate, candidate.lineCount++);
  startLine(line, planesOf(candidate.block), subset, channels, format);
  queueLine(line);
}

/** Of the modes that suit an opaque block, only mode 6 can miss an alpha of 255. */
function addWholeLine(candidate: Candidate, alphaUse: AlphaUse): void {
  if (!candidate.block.opaque || alphaUse === AlphaUse.Data) addLine(candidate, WHOLE_BLOCK, RGBA, MODE_6_RGBA);
  else addLine(candidate, WHOLE_BLOCK, RGB, alphaUse === AlphaUse.Coverage ? MODE_6_OPAQUE : MODE_6_RGB);
}

function addSplitLines(candidate: Candidate, channels: i32): void {
  const kind = candidate.mode === 5 ? 2 : candidate.shape & SWAPPED_INDICES ? 1 : 0;
  const formats = SPLIT_FORMATS + kind * 12;
  const separate = 1 << separateChannelOf(candidate.shape);
  const others = channels & ~separate;
  addLine(candidate, WHOLE_BLOCK, others, load<LineFormat>(formats + (popcnt(others) - 1) * 4));
  addLine(candidate, WHOLE_BLOCK, separate, load<LineFormat>(formats));
}

/** Turns the block's next key into lines, which wait for `fitLines`. */
export function startCandidate(candidate: Candidate, block: Block, alphaUse: AlphaUse): void {
  const mode = modeOfKey(block.next);
  const channels = block.opaque ? RGB : RGBA;
  const count = <i32>modeOf(mode).subsetCount;
  candidate.block = block;
  candidate.mode = mode;
  candidate.shape = shapeOfKey(block.next);
  candidate.lineCount = 0;
  if (mode === 6) return addWholeLine(candidate, alphaUse);
  if (count === 1) return addSplitLines(candidate, channels);
  const format = load<LineFormat>(SUBSET_FORMATS + mode * 4);
  for (let index = 0; index < count; index++) {
    addLine(candidate, subsetOf(count, candidate.shape, index), channels, format);
  }
}

/** Adds up the fitted lines, and makes the candidate its block's best if it is. */
export function scoreCandidate(candidate: Candidate): void {
  let error = 0;
  let across: f32 = 0;
  for (let index = 0; index < candidate.lineCount; index++) {
    error += lineOf(candidate, index).error;
    across += lineOf(candidate, index).across;
  }
  candidate.error = error;
  candidate.across = across;
  const block = candidate.block;
  block.best = select(changetype<usize>(candidate), block.best, <f32>error < block.error);
  // Floats that are not negative sort as integers, whose minimum needs no branch.
  block.expected = block.error = reinterpret<f32>(min(reinterpret<i32>(<f32>error), reinterpret<i32>(block.error)));
}

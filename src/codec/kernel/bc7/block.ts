import { Line, LINE_BYTES } from '../line/line';
import { PLANES_BYTES } from '../texels';

/** One block's search. Its planes, the line through all its texels, and its queue follow it in memory. */
@unmanaged
export class Block {
  /** The two main axes, as red, blue, green and alpha. */
  firstAxis: v128;
  secondAxis: v128;
  /** How many channels suffer from rounded endpoints, and how many from a p-bit that cannot suit them all. */
  activeChannels: f32;
  clashes: f32;
  /** The squared distances of the texels from their mean, and from the first axis, summed. */
  scatter: f32;
  across: f32;

  /** Where its texels are, and where its 16 bytes go. */
  texels: usize;
  output: usize;
  opaque: bool;
  /** How many partitions have been ranked, of two subsets and of three. */
  rankedOfTwo: u8;
  rankedOfThree: u8;
  tries: u8;
  /** The least key of its queue. */
  next: i32;
  /** The best candidate so far, and its error. */
  best: usize;
  error: f32;
  /** That error, or until something is fitted the least estimate. */
  expected: f32;
}

const PLANES_OFFSET = 80;
const WHOLE_OFFSET = PLANES_OFFSET + PLANES_BYTES;
export const QUEUE_OFFSET = WHOLE_OFFSET + LINE_BYTES;
export const BLOCK_BYTES = QUEUE_OFFSET + 9 * 32;

export function planesOf(block: Block): usize {
  return changetype<usize>(block) + PLANES_OFFSET;
}

export function wholeOf(block: Block): Line {
  return changetype<Line>(changetype<usize>(block) + WHOLE_OFFSET);
}

/** The blocks of four such lines. */
export function blocksOf(wholeLines: v128): v128 {
  return i32x4.sub(wholeLines, i32x4.splat(WHOLE_OFFSET));
}

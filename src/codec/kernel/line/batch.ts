// Four lines of one format, one in each 32-bit lane. No step has to add across lanes, or branch on a line's texels.
//
// A lane holds either one number, or 16-bit values for two texels, whose products one `dot` adds up. "Twins" are one
// 16-bit value in both halves of a lane, for use with both texels.
//
// Hot loops over pairs and channels test at the bottom. V8 computes a value where it is first used, and moves that out
// of a loop only if the body is sure to run: in a `for` loop, constants and even divisions are redone on each turn.
import { column0, column1, column2, column3, joinWords, lowTwins, storeColumns, sumWords, swapWords } from '../lanes';
import { toFloats } from '../lanes';
import { planeOf } from '../texels';
import { Line } from './line';

/** Two texels of each line. */
@unmanaged
export class Pair {
  /** The values of the channels that count, in order. */
  first: v128;
  second: v128;
  third: v128;
  fourth: v128;
  /** All ones where the line has this texel. Elsewhere the values are 0. */
  members: v128;
  /** Where the texels lie along the main axis. */
  places: v128;
  /** The weights of the indices that a trial starts from, and the indices that it ends with. */
  weights: v128;
  trialIndices: v128;
  bestIndices: v128;
}

/** One channel of each line. */
@unmanaged
export class Channel {
  /** Floats: the sum of the values, and of the values times the trial's weights. */
  sum: v128;
  weighted: v128;
  /** Floats: the endpoints that least squares gives. */
  exactLow: v128;
  exactHigh: v128;
  /** Twins: the trial's endpoints. */
  low: v128;
  high: v128;
  /** Twins: a value decodes as (start + span × weight) / 64, and adds value × pull to its texel's index. */
  start: v128;
  span: v128;
  pull: v128;
  /** Twins: the best endpoints, the low one in the low byte. */
  best: v128;
}

/** Four channels, eight pairs and the ratings of seeds follow it in memory. */
@unmanaged
export class Batch {
  /** The addresses of the lines. */
  lines: v128;
  /** Floats: the number of texels, and its inverse. */
  count: v128;
  perCount: v128;
  /** Floats: `Line.across`. */
  across: v128;
  /** Floats: sums over the trial's weights, and the two factors that endpoints.ts explains. */
  weightSum: v128;
  weightSquares: v128;
  lever: v128;
  stiffness: v128;
  /** Integers: the least rating of a seed that has not been tried. */
  rating: v128;
  /** Twins: the index of a texel whose values are all 0. */
  origin: v128;
  /** Integers: the error of the best fit. */
  error: v128;
  /** The end of the pairs that the longest line needs. */
  pairsEnd: usize;
}

const CHANNELS_OFFSET = 192;
const PAIRS_OFFSET = CHANNELS_OFFSET + 4 * offsetof<Channel>();
const RATINGS_OFFSET = PAIRS_OFFSET + 8 * offsetof<Pair>();
export const MAX_RATINGS = 96;
export const BATCH_BYTES = RATINGS_OFFSET + MAX_RATINGS * 16;

export function ratingsOf(batch: Batch): usize {
  return changetype<usize>(batch) + RATINGS_OFFSET;
}

export function channelOf(batch: Batch, channel: i32): Channel {
  return changetype<Channel>(changetype<usize>(batch) + CHANNELS_OFFSET + channel * offsetof<Channel>());
}

export function firstPair(batch: Batch): Pair {
  return changetype<Pair>(changetype<usize>(batch) + PAIRS_OFFSET);
}

export function nextPair(pair: Pair): Pair {
  return changetype<Pair>(changetype<usize>(pair) + offsetof<Pair>());
}

/** Whether any of the lines reaches this pair. */
export function hasPair(batch: Batch, pair: Pair): bool {
  return changetype<usize>(pair) < batch.pairsEnd;
}

export function valuesOf(pair: Pair, channel: i32): v128 {
  return v128.load(changetype<usize>(pair) + channel * 16);
}

export function lineIn(batch: Batch, lane: i32): Line {
  return load<Line>(changetype<usize>(batch) + lane * 4);
}

export function putLine(batch: Batch, lane: i32, line: Line): void {
  store<Line>(changetype<usize>(batch) + lane * 4, line);
}

/** Writes four bytes of each line to one field of two pairs. Returns the sums of the two. */
function storeQuad(field: usize, bytes: v128): v128 {
  const even = v128.and(bytes, i16x8.splat(0xff));
  const odd = i16x8.shr_u(bytes, 8);
  v128.store(field, even);
  v128.store(field, odd, offsetof<Pair>());
  return i16x8.add(even, odd);
}

function loadQuad(field: usize): v128 {
  return v128.or(v128.load(field), i16x8.shl(v128.load(field, offsetof<Pair>()), 8));
}

const QUAD_BYTES = 2 * offsetof<Pair>();

/** Writes sixteen bytes of each line to one field of the pairs. Returns their sums, in two halves. */
function storeBytes(field: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.add(
    i16x8.add(storeQuad(field, column0(a, b, c, d)), storeQuad(field + QUAD_BYTES, column1(a, b, c, d))),
    i16x8.add(
      storeQuad(field + 2 * QUAD_BYTES, column2(a, b, c, d)),
      storeQuad(field + 3 * QUAD_BYTES, column3(a, b, c, d)),
    ),
  );
}

/** The values of the lowest of these channels, in the subset's order. */
function gather(line: Line, channels: i32): v128 {
  return i8x16.swizzle(planeOf(line.planes, ctz(channels)), line.subset.gather);
}

/** Reads the texels of the batch's lines, of which the first must be the longest. */
export function loadTexels(batch: Batch, channelCount: i32): void {
  const a = lineIn(batch, 0);
  const b = lineIn(batch, 1);
  const c = lineIn(batch, 2);
  const d = lineIn(batch, 3);
  const pairs = changetype<usize>(firstPair(batch));
  let restA = a.channels;
  let restB = b.channels;
  let restC = c.channels;
  let restD = d.channels;
  for (let channel = 0; channel < channelCount; channel++) {
    const sums = storeBytes(
      pairs + channel * 16,
      gather(a, restA),
      gather(b, restB),
      gather(c, restC),
      gather(d, restD),
    );
    channelOf(batch, channel).sum = sumWords(sums);
    restA &= restA - 1;
    restB &= restB - 1;
    restC &= restC - 1;
    restD &= restD - 1;
  }
  const counts = i32x4(a.subset.count, b.subset.count, c.subset.count, d.subset.count);
  batch.count = toFloats(counts);
  batch.perCount = f32x4.div(f32x4.splat(1), toFloats(counts));
  batch.pairsEnd = pairs + ((a.subset.count + 1) >> 1) * offsetof<Pair>();
  let rest = i16x8.sub(lowTwins(counts), i32x4.splat(0x10000));
  let pair = firstPair(batch);
  do {
    pair.members = i16x8.gt_s(rest, i16x8.splat(0));
    rest = i16x8.sub(rest, i16x8.splat(2));
  } while (hasPair(batch, (pair = nextPair(pair))));
}

function fieldOf(batch: Batch, offsetInPair: usize): usize {
  return changetype<usize>(firstPair(batch)) + offsetInPair;
}

function tailOf(line: Line): v128 {
  return v128.load(changetype<usize>(line), offsetof<Line>('endpoints'));
}

/** Reads the lines' places and best fits, to carry on from them. */
export function loadFits(batch: Batch): void {
  const a = lineIn(batch, 0);
  const b = lineIn(batch, 1);
  const c = lineIn(batch, 2);
  const d = lineIn(batch, 3);
  storeBytes(fieldOf(batch, offsetof<Pair>('places')), a.places, b.places, c.places, d.places);
  storeBytes(fieldOf(batch, offsetof<Pair>('bestIndices')), a.indices, b.indices, c.indices, d.indices);
  const tailA = tailOf(a);
  const tailB = tailOf(b);
  const tailC = tailOf(c);
  const tailD = tailOf(d);
  const firstTwo = column0(tailA, tailB, tailC, tailD);
  const lastTwo = column1(tailA, tailB, tailC, tailD);
  channelOf(batch, 0).best = lowTwins(firstTwo);
  channelOf(batch, 1).best = lowTwins(swapWords(firstTwo));
  channelOf(batch, 2).best = lowTwins(lastTwo);
  channelOf(batch, 3).best = lowTwins(swapWords(lastTwo));
  batch.error = column2(tailA, tailB, tailC, tailD);
  batch.across = column3(tailA, tailB, tailC, tailD);
}

/** Writes one field of the pairs to sixteen bytes of each line. */
function returnBytes(batch: Batch, offsetInPair: usize, offsetInLine: usize): void {
  const field = fieldOf(batch, offsetInPair);
  const a = loadQuad(field);
  const b = loadQuad(field + QUAD_BYTES);
  const c = loadQuad(field + 2 * QUAD_BYTES);
  const d = loadQuad(field + 3 * QUAD_BYTES);
  storeColumns(changetype<usize>(batch), offsetInLine, a, b, c, d);
}

export function storePlaces(batch: Batch): void {
  returnBytes(batch, offsetof<Pair>('places'), offsetof<Line>('places'));
}

/** Hands the best fits back to the lines. */
export function storeFits(batch: Batch): void {
  returnBytes(batch, offsetof<Pair>('bestIndices'), offsetof<Line>('indices'));
  const firstTwo = joinWords(channelOf(batch, 0).best, channelOf(batch, 1).best);
  const lastTwo = joinWords(channelOf(batch, 2).best, channelOf(batch, 3).best);
  storeColumns(changetype<usize>(batch), offsetof<Line>('endpoints'), firstTwo, lastTwo, batch.error, batch.across);
}

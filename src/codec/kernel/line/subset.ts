// The statistics of some texels in some channels: where they lie, and how close to a line.
import { bitsToBytes, bitsToLanes, dotFloats, firstFloat, lane0, lane1, lane2, lane3, mulAdd } from '../lanes';
import { sumEachInts, sumFloats, swapHalves, swapPairs, toFloats } from '../lanes';
import { lowerPlane, upperPlane, weighTexels } from '../texels';

@unmanaged
export class Subset {
  /** A byte for each texel, all ones for members. */
  mask: v128;
  /** A lane for each channel, all ones for those that count. */
  lanes: v128;
  /** RGBA integers. */
  sum: v128;
  mean: v128;
  /** Rows of the scatter matrix: the covariance times the count. */
  red: v128;
  green: v128;
  blue: v128;
  alpha: v128;
  /** The main axis, of length 1, or 0 if the texels are equal. */
  axis: v128;
  /** Where texels 0 to 7 and 8 to 15 lie along the axis, as 16-bit values. */
  upperPlaces: v128;
  lowerPlaces: v128;
  /** Squared distances from the mean along the axis, summed. */
  along: f32;
  /** Squared distances from the axis, summed: the error that no line can remove. */
  across: f32;
  count: i32;
  /** A bit for each channel that counts. */
  channels: i32;
}

export const SUBSET_BYTES = offsetof<Subset>();

const TINY: f32 = 1e-12;

function transform(vector: v128, red: v128, green: v128, blue: v128, alpha: v128): v128 {
  return f32x4.add(
    mulAdd(red, lane0(vector), f32x4.mul(green, lane1(vector))),
    mulAdd(blue, lane2(vector), f32x4.mul(alpha, lane3(vector))),
  );
}

/** The scatter of each channel that counts. */
export function diagonalOf(subset: Subset): v128 {
  const first = v128.shuffle<u32>(subset.red, subset.green, 0, 5, 2, 3);
  const second = v128.shuffle<u32>(subset.blue, subset.alpha, 0, 1, 2, 7);
  return v128.and(v128.shuffle<u32>(first, second, 0, 1, 6, 7), subset.lanes);
}

/** Power iteration, from the row of the channel that varies most. */
export function findAxis(subset: Subset): void {
  const lanes = subset.lanes;
  const diagonal = diagonalOf(subset);
  const trace = sumFloats(diagonal);
  const pairs = f32x4.pmax(diagonal, swapHalves(diagonal));
  const widest = ctz(i32x4.bitmask(f32x4.eq(diagonal, f32x4.pmax(pairs, swapPairs(pairs))))) & 3;
  const inverse = v128.and(f32x4.div(f32x4.splat(1), f32x4.add(trace, f32x4.splat(1e-3))), lanes);
  const red = f32x4.mul(subset.red, inverse);
  const green = f32x4.mul(subset.green, inverse);
  const blue = f32x4.mul(subset.blue, inverse);
  const alpha = f32x4.mul(subset.alpha, inverse);
  const start = v128.and(v128.load(changetype<usize>(subset) + widest * 16, offsetof<Subset>('red')), lanes);
  const guess = transform(start, red, green, blue, alpha);
  const axis = transform(guess, red, green, blue, alpha);
  const length = f32x4.add(dotFloats(axis, axis), f32x4.splat(TINY));
  const share = firstFloat(length) / (firstFloat(dotFloats(guess, axis)) + TINY * 1e3);
  subset.axis = f32x4.div(axis, f32x4.sqrt(length));
  subset.along = share * (firstFloat(trace) + 1e-3);
  subset.across = abs(firstFloat(trace) - subset.along);
}

function productOf(first: i32, second: i32, upperMask: v128, lowerMask: v128): v128 {
  return i32x4.add(
    i32x4.dot_i16x8_s(v128.and(upperPlane(first), upperMask), upperPlane(second)),
    i32x4.dot_i16x8_s(v128.and(lowerPlane(first), lowerMask), lowerPlane(second)),
  );
}

/** In integers up to the division, as the two terms nearly cancel. */
function scatterRow(products: v128, sum: v128, channelSum: v128, count: v128, inverse: v128): v128 {
  return f32x4.mul(toFloats(i32x4.sub(i32x4.mul(products, count), i32x4.dot_i16x8_s(sum, channelSum))), inverse);
}

/** Measures the texels in `members`, of which there is at least one. */
export function measureSubset(subset: Subset, members: i32, channels: i32): void {
  const mask = bitsToBytes(members);
  const upper = i16x8.extend_low_i8x16_s(mask);
  const lower = i16x8.extend_high_i8x16_s(mask);
  const count = i32x4.splat(popcnt(members));
  const inverse = f32x4.div(f32x4.splat(1), toFloats(count));
  const sum = i32x4.neg(weighTexels(upper, lower));
  subset.mask = mask;
  subset.lanes = bitsToLanes(channels);
  subset.count = popcnt(members);
  subset.channels = channels;
  subset.sum = sum;
  subset.mean = f32x4.mul(toFloats(sum), inverse);

  const rg = productOf(0, 1, upper, lower);
  const rb = productOf(0, 2, upper, lower);
  const ra = productOf(0, 3, upper, lower);
  subset.red = scatterRow(sumEachInts(productOf(0, 0, upper, lower), rg, rb, ra), sum, lane0(sum), count, inverse);
  const gb = productOf(1, 2, upper, lower);
  const ga = productOf(1, 3, upper, lower);
  subset.green = scatterRow(sumEachInts(rg, productOf(1, 1, upper, lower), gb, ga), sum, lane1(sum), count, inverse);
  const ba = productOf(2, 3, upper, lower);
  subset.blue = scatterRow(sumEachInts(rb, gb, productOf(2, 2, upper, lower), ba), sum, lane2(sum), count, inverse);
  subset.alpha = scatterRow(sumEachInts(ra, ga, ba, productOf(3, 3, upper, lower)), sum, lane3(sum), count, inverse);
}

/** Copies the measurements, for other channels. The axis is yet to be found. */
export function copySubset(subset: Subset, source: Subset, channels: i32): void {
  subset.mask = source.mask;
  subset.lanes = bitsToLanes(channels);
  subset.sum = source.sum;
  subset.mean = source.mean;
  subset.red = source.red;
  subset.green = source.green;
  subset.blue = source.blue;
  subset.alpha = source.alpha;
  subset.count = source.count;
  subset.channels = channels;
}

/** What is left of `source` once its main axis is taken out. The axis of that is the second axis of `source`. */
export function deflateSubset(subset: Subset, source: Subset): void {
  const axis = source.axis;
  const scaled = f32x4.mul(axis, f32x4.splat(-source.along));
  subset.lanes = source.lanes;
  subset.red = mulAdd(scaled, lane0(axis), source.red);
  subset.green = mulAdd(scaled, lane1(axis), source.green);
  subset.blue = mulAdd(scaled, lane2(axis), source.blue);
  subset.alpha = mulAdd(scaled, lane3(axis), source.alpha);
}

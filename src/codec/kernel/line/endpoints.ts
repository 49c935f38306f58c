// From indices to endpoints: least squares, then quantisation that minds the error it causes.
import {
  firstInt,
  lane0,
  lane1,
  leastOf,
  mulAdd,
  square,
  sumEachFloats,
  sumEachInts,
  toFloats,
  toInts,
} from '../lanes';
import { weighTexels } from '../texels';
import { Line, LineFormat, PBits } from './line';

/** The low and high endpoint for each choice of p-bits. */
const CHOICES = memory.data(4 * 32, 16);

/** The nearest value that the format stores, with a p-bit of 0 or no p-bit. */
export function snapEven(value: v128, format: LineFormat): v128 {
  const code = f32x4.nearest(f32x4.mul(value, format.toCode));
  return f32x4.floor(f32x4.mul(f32x4.pmin(f32x4.pmax(code, f32x4.splat(0)), format.maxCode), format.codeStep));
}

/** The nearest value that the format stores with a p-bit of 1. */
function snapOdd(value: v128, format: LineFormat): v128 {
  const code = f32x4.floor(f32x4.mul(value, format.toCode));
  return f32x4.floor(
    mulAdd(f32x4.pmin(f32x4.pmax(code, f32x4.splat(0)), format.maxCode), format.codeStep, format.pStep),
  );
}

export function joinEndpoints(low: v128, high: v128): v128 {
  return i16x8.narrow_i32x4_s(toInts(low), toInts(high));
}

/** Records one choice, and returns the error that it adds in each channel. */
function addChoice(choice: usize, low: v128, high: v128, lowCost: v128, wantedHigh: v128, lanes: v128): v128 {
  v128.store(CHOICES + choice * 32, low);
  v128.store(CHOICES + choice * 32, high, 16);
  return v128.and(f32x4.add(lowCost, square(f32x4.sub(high, wantedHigh))), lanes);
}

/**
 * The endpoints that suit these indices.
 *
 * Moving the exact endpoints by l and h adds an error in proportion to stiffness × l² + (h + lever × l)². So the
 * low endpoint is rounded first, and the high one makes up for it. That also reaches colours between codes.
 */
export function solveEndpoints(line: Line, indices: v128): v128 {
  const subset = line.subset;
  const format = line.format;
  const weights = v128.and(i8x16.swizzle(format.weights, indices), subset.mask);
  const upper = i16x8.extend_low_i8x16_u(weights);
  const lower = i16x8.extend_high_i8x16_u(weights);
  const plain = i32x4.extadd_pairwise_i16x8_s(i16x8.add(upper, lower));
  const squared = i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower));
  const sums = sumEachInts(plain, squared, plain, squared);
  const weightSum = toFloats(lane0(sums));
  const squareSum = toFloats(lane1(sums));
  const count = toFloats(i32x4.splat(subset.count));
  const one = f32x4.splat(1);
  const full = f32x4.splat(64);

  // These products are integers under 2²⁴, so they are exact.
  const spread = f32x4.sub(f32x4.mul(count, squareSum), square(weightSum));
  const trend = f32x4.sub(
    f32x4.mul(count, toFloats(weighTexels(upper, lower))),
    f32x4.mul(weightSum, toFloats(subset.sum)),
  );
  const slope = f32x4.div(trend, f32x4.pmax(spread, one));
  const low = f32x4.sub(subset.mean, f32x4.mul(slope, f32x4.div(weightSum, count)));
  const high = mulAdd(slope, full, low);
  const inverse = f32x4.div(full, f32x4.pmax(squareSum, one));
  const lever = f32x4.mul(f32x4.sub(weightSum, f32x4.mul(squareSum, f32x4.splat(1.0 / 64))), inverse);

  const evenLow = snapEven(low, format);
  const evenWanted = mulAdd(f32x4.sub(low, evenLow), lever, high);
  const evenHigh = snapEven(evenWanted, format);
  if (format.pBits === PBits.None) return joinEndpoints(evenLow, evenHigh);
  const oddLow = snapOdd(low, format);
  const oddWanted = mulAdd(f32x4.sub(low, oddLow), lever, high);
  const oddHigh = snapOdd(oddWanted, format);
  if (format.pBits === PBits.Ones) return joinEndpoints(oddLow, oddHigh);
  const stiffness = f32x4.mul(f32x4.pmax(spread, one), square(inverse));
  const evenCost = f32x4.mul(square(f32x4.sub(low, evenLow)), stiffness);
  const oddCost = f32x4.mul(square(f32x4.sub(low, oddLow)), stiffness);
  const lanes = subset.lanes;
  const evenEven = addChoice(0, evenLow, evenHigh, evenCost, evenWanted, lanes);
  const oddOdd = addChoice(1, oddLow, oddHigh, oddCost, oddWanted, lanes);
  let evenOdd = evenEven;
  let oddEven = oddOdd;
  if (format.pBits === PBits.Each) {
    evenOdd = addChoice(2, evenLow, snapOdd(evenWanted, format), evenCost, evenWanted, lanes);
    oddEven = addChoice(3, oddLow, snapEven(oddWanted, format), oddCost, oddWanted, lanes);
  }
  const costs = sumEachFloats(evenEven, oddOdd, evenOdd, oddEven);
  const choice = firstInt(leastOf(v128.or(i32x4.shl(i32x4.shr_u(costs, 2), 2), i32x4(0, 1, 2, 3)))) & 3;
  return joinEndpoints(v128.load(CHOICES + choice * 32), v128.load(CHOICES + choice * 32, 16));
}

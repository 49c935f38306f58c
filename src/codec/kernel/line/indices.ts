// From an axis or from endpoints to indices.
import { firstFloat, firstInt, lane0, lane1, mulAdd, sumInts, swapHalves, swapPairs, toFloats, toInts } from '../lanes';
import { zipHigh, zipLow } from '../lanes';
import { lowerPlane, projectRow, toDirection, upperPlane } from '../texels';
import { Line } from './line';

/** An axis is scaled by this to make integers of it. */
const AXIS_SCALE: f32 = 8192;

function scaleRow(row: v128, scale: v128, offset: v128): v128 {
  return toInts(mulAdd(toFloats(row), scale, offset));
}

/** Projections × scale + offset, rounded, as bytes that stop at 0 and 255. */
function toSteps(row0: v128, row1: v128, row2: v128, row3: v128, scale: v128, offset: v128): v128 {
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_s(scaleRow(row0, scale, offset), scaleRow(row1, scale, offset)),
    i16x8.narrow_i32x4_s(scaleRow(row2, scale, offset), scaleRow(row3, scale, offset)),
  );
}

/** Sets the trial indices by spreading the texels along their axis, from `lowInset` to `highInset` short of the end. */
export function seedIndices(line: Line, lowInset: f32, highInset: f32): void {
  const subset = line.subset;
  const maxIndex = line.format.maxIndex;
  const direction = toDirection(toInts(f32x4.mul(subset.axis, f32x4.splat(AXIS_SCALE))));
  const row0 = projectRow(0, direction);
  const row1 = projectRow(1, direction);
  const row2 = projectRow(2, direction);
  const row3 = projectRow(3, direction);

  // The bias makes every projection positive, so that masking a texel to 0 keeps it out of a maximum.
  const bias = i16x8.splat(0x4000);
  const upper = i16x8.narrow_i32x4_s(i32x4.shr_s(row0, 8), i32x4.shr_s(row1, 8));
  const lower = i16x8.narrow_i32x4_s(i32x4.shr_s(row2, 8), i32x4.shr_s(row3, 8));
  const upperMask = i16x8.extend_low_i8x16_s(subset.mask);
  const lowerMask = i16x8.extend_high_i8x16_s(subset.mask);
  const above = i16x8.max_s(v128.and(i16x8.add(bias, upper), upperMask), v128.and(i16x8.add(bias, lower), lowerMask));
  const below = i16x8.max_s(v128.and(i16x8.sub(bias, upper), upperMask), v128.and(i16x8.sub(bias, lower), lowerMask));
  let ends = i16x8.max_s(zipLow(above, below), zipHigh(above, below));
  ends = i16x8.max_s(ends, swapHalves(ends));
  ends = toFloats(i32x4.sub(i32x4.shr_u(i16x8.max_s(ends, i32x4.shl(ends, 16)), 16), i32x4.splat(0x4000)));
  const range = f32x4.add(lane0(ends), lane1(ends));
  if (firstFloat(range) < 1) {
    // Equal texels sit a third of the way, where two coarse endpoints can mix to their colour.
    line.trialIndices = i8x16.splat(<i8>((maxIndex + 1) / 3));
    return;
  }
  const scale = f32x4.div(f32x4.splat(<f32>maxIndex - lowInset - highInset), range);
  const offset = mulAdd(lane1(ends), scale, f32x4.splat(lowInset));
  const steps = toSteps(row0, row1, row2, row3, f32x4.mul(scale, f32x4.splat(1.0 / 256)), offset);
  line.trialIndices = i8x16.min_u(steps, i8x16.splat(<i8>maxIndex));
}

/** The squared errors of eight texels in one channel, decoded exactly. `start` is the rounded low endpoint in 64ths. */
export function channelErrors(texels: v128, start: v128, span: v128, weights: v128): v128 {
  const miss = i16x8.sub(i16x8.shr_s(i16x8.add(i16x8.mul(span, weights), start), 6), texels);
  return i16x8.mul(miss, miss);
}

/** For each channel, its `start` and `span` for `channelErrors`. */
const RAMPS = memory.data(16, 16);

/** Each texel takes the better of its indices in `first` and `second`. The result is kept if it is the best so far. */
function chooseIndices(line: Line, first: v128, second: v128): void {
  const subset = line.subset;
  const firstWeights = i8x16.swizzle(line.format.weights, first);
  const secondWeights = i8x16.swizzle(line.format.weights, second);
  const upperFirst = i16x8.extend_low_i8x16_u(firstWeights);
  const lowerFirst = i16x8.extend_high_i8x16_u(firstWeights);
  const upperSecond = i16x8.extend_low_i8x16_u(secondWeights);
  const lowerSecond = i16x8.extend_high_i8x16_u(secondWeights);
  let upperA = i16x8.splat(0);
  let lowerA = upperA;
  let upperB = upperA;
  let lowerB = upperA;
  let channels = subset.channels;
  do {
    const channel = ctz(channels);
    const start = v128.load16_splat(RAMPS + channel * 2);
    const span = v128.load16_splat(RAMPS + channel * 2, 8);
    upperA = i16x8.add_sat_u(upperA, channelErrors(upperPlane(channel), start, span, upperFirst));
    upperB = i16x8.add_sat_u(upperB, channelErrors(upperPlane(channel), start, span, upperSecond));
    lowerA = i16x8.add_sat_u(lowerA, channelErrors(lowerPlane(channel), start, span, lowerFirst));
    lowerB = i16x8.add_sat_u(lowerB, channelErrors(lowerPlane(channel), start, span, lowerSecond));
    channels &= channels - 1;
  } while (channels);
  const upper = i16x8.min_u(upperA, upperB);
  const lower = i16x8.min_u(lowerA, lowerB);
  const indices = v128.bitselect(first, second, i8x16.narrow_i16x8_s(i16x8.eq(upper, upperA), i16x8.eq(lower, lowerA)));
  const errors = i32x4.add(
    i32x4.extadd_pairwise_i16x8_u(v128.and(upper, i16x8.extend_low_i8x16_s(subset.mask))),
    i32x4.extadd_pairwise_i16x8_u(v128.and(lower, i16x8.extend_high_i8x16_s(subset.mask))),
  );
  const error = sumInts(errors);
  const better = i32x4.lt_s(error, i32x4.splat(line.error));
  line.trialIndices = indices;
  line.indices = v128.bitselect(indices, line.indices, better);
  line.endpoints = v128.bitselect(line.trialEndpoints, line.endpoints, better);
  line.improved = firstInt(error) < line.error;
  line.error = min(firstInt(error), line.error);
}

/** Sets the trial indices that suit the trial endpoints, and keeps the trial if it is the best so far. */
export function assignIndices(line: Line): void {
  const format = line.format;
  const endpoints = line.trialEndpoints;
  const low = i32x4.extend_low_i16x8_s(endpoints);
  const span = v128.and(i32x4.sub(i32x4.extend_high_i16x8_s(endpoints), low), line.subset.lanes);
  const ramps = i16x8.narrow_i32x4_s(i32x4.add(i32x4.shl(low, 6), i32x4.splat(format.rounding)), span);
  v128.store(RAMPS, ramps);

  // Lanes 0 and 1 sum to low · span, and lanes 2 and 3 to span · span.
  const pairs = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(low, span), i16x8.narrow_i32x4_s(span, span));
  const dots = toFloats(i32x4.add(pairs, swapPairs(pairs)));
  const length = f32x4.pmax(v128.shuffle<u32>(dots, dots, 2, 2, 2, 2), f32x4.splat(1));
  const scale = f32x4.div(toFloats(i32x4.splat(format.maxIndex)), length);
  const offset = f32x4.sub(f32x4.splat(-0.5), f32x4.mul(lane0(dots), scale));
  const direction = toDirection(span);
  const steps = toSteps(
    projectRow(0, direction),
    projectRow(1, direction),
    projectRow(2, direction),
    projectRow(3, direction),
    scale,
    offset,
  );
  const below = i8x16.min_u(steps, i8x16.splat(<i8>(format.maxIndex - 1)));
  chooseIndices(line, below, i8x16.add(below, i8x16.splat(1)));
}

// From endpoints to indices.
import { firstInt, lane0, mulAdd, sumInts, swapPairs, toFloats, toInts } from '../lanes';
import { lowerPlane, projectRow, toDirection, upperPlane } from '../texels';
import { Line } from './line';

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

/** The squared errors of eight texels in one channel, decoded exactly. `start` is the rounded low endpoint in 64ths. */
function channelErrors(texels: v128, start: v128, span: v128, weights: v128): v128 {
  const miss = i16x8.sub(i16x8.shr_s(i16x8.add(i16x8.mul(span, weights), start), 6), texels);
  return i16x8.mul(miss, miss);
}

/** For each channel, its `start` and `span` for `channelErrors`. */
const RAMPS = memory.data(16, 16);

/** Each texel takes the better of its indices in `first` and `second`. The result is kept if it is the best so far. */
function chooseIndices(line: Line, first: v128, second: v128, endpoints: v128): bool {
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
  line.indices = v128.bitselect(indices, line.indices, better);
  line.endpoints = v128.bitselect(endpoints, line.endpoints, better);
  const before = line.error;
  line.error = min(firstInt(error), before);
  return firstInt(error) < before;
}

/** Finds the indices that suit these endpoints. If that is the best fit so far, keeps it and returns true. */
export function assignIndices(line: Line, endpoints: v128): bool {
  const format = line.format;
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
  return chooseIndices(line, below, i8x16.add(below, i8x16.splat(1)), endpoints);
}

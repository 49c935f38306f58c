// Least squares does not see that decoded texels are rounded. Where errors are about 1, that rounding decides.
import { firstInt, sumEachInts, sumInts, toFloats, toInts } from '../lanes';
import { lowerPlane, upperPlane } from '../texels';
import { Line, LineFormat, PBits } from './line';

/** Up to three values for the low endpoint, then for the high one, as RGBA integers. */
const LOWS = memory.data(48, 16);
const HIGHS = memory.data(48, 16);
/** The weights of the line's indices, and the mask of its texels, each in two vectors. */
const WEIGHTS = memory.data(64, 16);
/** The pair under test: for each channel its rounded low endpoint in 64ths, then for each its span. */
const RAMP = memory.data(16, 16);
const CHOSEN = memory.data(16, 16);

/** Lists the stored values with this p-bit that lie at most one code from `value`. Returns how many. */
function listNeighbours(list: usize, value: v128, format: LineFormat, pBit: i32, samePBit: bool): i32 {
  const offset = f32x4.mul(format.pStep, f32x4.splat(<f32>pBit));
  const position = f32x4.sub(f32x4.mul(toFloats(value), format.toCode), f32x4.splat(<f32>pBit / 2));
  let code = f32x4.nearest(f32x4.sub(position, f32x4.splat(samePBit ? 1 : 0.5)));
  const count = samePBit ? 3 : 2;
  for (let index = 0; index < count; index++) {
    const clamped = f32x4.pmin(f32x4.pmax(code, f32x4.splat(0)), format.maxCode);
    v128.store(list + index * 16, toInts(f32x4.floor(f32x4.add(f32x4.mul(clamped, format.codeStep), offset))));
    code = f32x4.add(code, f32x4.splat(1));
  }
  return count;
}

function errorOf(channel: i32): v128 {
  const start = v128.load16_splat(RAMP + channel * 2);
  const span = v128.load16_splat(RAMP + channel * 2, 8);
  const upper = i16x8.sub(i16x8.shr_s(i16x8.add(i16x8.mul(span, v128.load(WEIGHTS)), start), 6), upperPlane(channel));
  const lower = i16x8.sub(
    i16x8.shr_s(i16x8.add(i16x8.mul(span, v128.load(WEIGHTS, 16)), start), 6),
    lowerPlane(channel),
  );
  return i32x4.add(
    i32x4.dot_i16x8_s(v128.and(upper, v128.load(WEIGHTS, 32)), upper),
    i32x4.dot_i16x8_s(v128.and(lower, v128.load(WEIGHTS, 48)), lower),
  );
}

/** With the indices fixed, channels are independent, so each takes its own best pair from the lists. */
function choosePairs(line: Line, lowCount: i32, highCount: i32, limit: i32): i32 {
  const rounding = i32x4.splat(line.format.rounding);
  let least = i32x4.splat(i32.MAX_VALUE);
  let bestLow = least;
  let bestHigh = least;
  for (let lowIndex = 0; lowIndex < lowCount; lowIndex++) {
    const low = v128.load(LOWS + lowIndex * 16);
    for (let highIndex = 0; highIndex < highCount; highIndex++) {
      const high = v128.load(HIGHS + highIndex * 16);
      v128.store(RAMP, i16x8.narrow_i32x4_s(i32x4.add(i32x4.shl(low, 6), rounding), i32x4.sub(high, low)));
      const errors = sumEachInts(errorOf(0), errorOf(1), errorOf(2), errorOf(3));
      const better = i32x4.lt_s(errors, least);
      least = i32x4.min_s(errors, least);
      bestLow = v128.bitselect(low, bestLow, better);
      bestHigh = v128.bitselect(high, bestHigh, better);
    }
  }
  const error = firstInt(sumInts(v128.and(least, line.subset.lanes)));
  if (error < limit) v128.store(CHOSEN, i16x8.narrow_i32x4_s(bestLow, bestHigh));
  return min(error, limit);
}

/** The endpoints, among the line's own and their neighbours, that suit its indices best. */
export function nudgeEndpoints(line: Line): v128 {
  v128.store(CHOSEN, line.endpoints);
  const format = line.format;
  const weights = i8x16.swizzle(format.weights, line.indices);
  v128.store(WEIGHTS, i16x8.extend_low_i8x16_u(weights));
  v128.store(WEIGHTS, i16x8.extend_high_i8x16_u(weights), 16);
  v128.store(WEIGHTS, i16x8.extend_low_i8x16_s(line.subset.mask), 32);
  v128.store(WEIGHTS, i16x8.extend_high_i8x16_s(line.subset.mask), 48);
  const low = i32x4.extend_low_i16x8_u(line.endpoints);
  const high = i32x4.extend_high_i16x8_u(line.endpoints);
  const pMask = format.pBits === PBits.None ? 0 : firstInt(toInts(f32x4.floor(format.pStep)));
  const lowBit = <i32>((firstInt(low) & pMask) !== 0);
  const highBit = <i32>((firstInt(high) & pMask) !== 0);
  // Bit 0 of `flips` changes the low endpoint's p-bit, and bit 1 the high one's.
  const flipStep = format.pBits === PBits.Each ? 1 : format.pBits === PBits.Shared ? 3 : 4;
  let error = line.error;
  for (let flips = 0; flips < 4; flips += flipStep) {
    const lowCount = listNeighbours(LOWS, low, format, lowBit ^ (flips & 1), !(flips & 1));
    const highCount = listNeighbours(HIGHS, high, format, highBit ^ (flips >> 1), !(flips >> 1));
    error = choosePairs(line, lowCount, highCount, error);
  }
  return v128.load(CHOSEN);
}

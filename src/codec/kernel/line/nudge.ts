// Endpoints by trial. Least squares does not see that decoded texels are rounded, and where errors are about 1, that
// rounding decides. With the indices and p-bits fixed, channels are independent, so each takes its own best pair.
import { dotAdd, joinWords, lowTwins, mulAdd, toTwins } from '../lanes';
import { Batch, channelOf, firstPair, hasPair, nextPair, valuesOf } from './batch';
import { Grid, gridOf, LineFormat, PBits } from './format';

/** For each channel, its best pair under the p-bits being tried. */
const KEYS = memory.data(4 * 16, 16);

/** The code with this p-bit at or under a value, but not the last one. */
function codeUnder(value: v128, grid: Grid, pBit: v128): v128 {
  const code = mulAdd(value, grid.toCode, f32x4.mul(pBit, f32x4.splat(-0.5)));
  return f32x4.floor(f32x4.pmin(f32x4.pmax(code, f32x4.splat(0)), f32x4.sub(grid.limit, f32x4.splat(1))));
}

/** A key has the error in its high half, then the high and the low endpoint. */
function keyOf(error: v128, low: v128, high: v128): v128 {
  return joinWords(v128.or(low, i16x8.shl(high, 8)), i32x4.shl(error, 16));
}

function addError(fromLow: v128, fromHigh: v128, sum: v128): v128 {
  const miss = i16x8.shr_s(i16x8.add(fromLow, fromHigh), 6);
  return dotAdd(miss, miss, sum);
}

/** The key of the best of the four pairs around a channel's exact endpoints. */
function tryCorners(batch: Batch, format: LineFormat, number: i32, lowBit: v128, highBit: v128): v128 {
  const channel = channelOf(batch, number);
  const grid = gridOf(format, number);
  const low = mulAdd(codeUnder(channel.exactLow, grid, lowBit), grid.codeStep, f32x4.mul(lowBit, grid.pStep));
  const high = mulAdd(codeUnder(channel.exactHigh, grid, highBit), grid.codeStep, f32x4.mul(highBit, grid.pStep));
  const lowUnder = toTwins(f32x4.floor(low));
  const lowOver = toTwins(f32x4.floor(f32x4.add(low, grid.codeStep)));
  const highUnder = toTwins(f32x4.floor(high));
  const highOver = toTwins(f32x4.floor(f32x4.add(high, grid.codeStep)));
  const rounding = i16x8.splat(<i16>format.rounding);
  let underUnder = i32x4.splat(0);
  let underOver = underUnder;
  let overUnder = underUnder;
  let overOver = underUnder;
  let pair = firstPair(batch);
  do {
    // Both weights are 0 where a line has no texel, which then misses nothing.
    const highWeights = pair.weights;
    const lowWeights = i16x8.sub(v128.and(pair.members, i16x8.splat(64)), highWeights);
    const rest = i16x8.sub(rounding, i16x8.shl(valuesOf(pair, number), 6));
    const fromLowUnder = i16x8.add(i16x8.mul(lowUnder, lowWeights), rest);
    const fromLowOver = i16x8.add(i16x8.mul(lowOver, lowWeights), rest);
    const fromHighUnder = i16x8.mul(highUnder, highWeights);
    const fromHighOver = i16x8.mul(highOver, highWeights);
    underUnder = addError(fromLowUnder, fromHighUnder, underUnder);
    underOver = addError(fromLowUnder, fromHighOver, underOver);
    overUnder = addError(fromLowOver, fromHighUnder, overUnder);
    overOver = addError(fromLowOver, fromHighOver, overOver);
  } while (hasPair(batch, (pair = nextPair(pair))));
  return i32x4.min_u(
    i32x4.min_u(keyOf(underUnder, lowUnder, highUnder), keyOf(underOver, lowUnder, highOver)),
    i32x4.min_u(keyOf(overUnder, lowOver, highUnder), keyOf(overOver, lowOver, highOver)),
  );
}

/** Sets the trial's endpoints to those near the exact ones that decode best with its weights. */
export function nudgeEndpoints(batch: Batch, format: LineFormat): void {
  // Bit 0 of a choice is the low endpoint's p-bit, and bit 1 the high one's.
  const step = format.pBits === PBits.Each ? 1 : format.pBits === PBits.Shared ? 3 : 4;
  let least = i32x4.splat(i32.MAX_VALUE);
  for (let choice = format.pBits === PBits.Ones ? 3 : 0; choice < 4; choice += step) {
    let error = i32x4.splat(0);
    let number = 0;
    do {
      const key = tryCorners(batch, format, number, f32x4.splat(<f32>(choice & 1)), f32x4.splat(<f32>(choice >> 1)));
      v128.store(KEYS + number * 16, key);
      error = i32x4.add(error, i32x4.shr_u(key, 16));
    } while (++number < format.channelCount);
    const better = i32x4.lt_s(error, least);
    least = i32x4.min_s(error, least);
    number = 0;
    do {
      const channel = channelOf(batch, number);
      const endpoints = lowTwins(v128.load(KEYS + number * 16));
      channel.low = v128.bitselect(v128.and(endpoints, i16x8.splat(0xff)), channel.low, better);
      channel.high = v128.bitselect(i16x8.shr_u(endpoints, 8), channel.high, better);
    } while (++number < format.channelCount);
  }
}

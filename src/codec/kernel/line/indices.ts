// From endpoints to indices, and the exact error of both.
import { dotAdd, fromTwins, toFloats, toTwins } from '../lanes';
import { Batch, Channel, channelOf, firstPair, hasPair, nextPair } from './batch';
import { LineFormat } from './format';
import { toIndices } from './seeds';

/** Prepares the trial's endpoints for `assignIndices`. */
export function drawLine(batch: Batch, format: LineFormat): void {
  const rounding = i16x8.splat(<i16>format.rounding);
  // Twins count twice in a dot product.
  let twiceSquared = i32x4.splat(0);
  let number = 0;
  do {
    const channel = channelOf(batch, number);
    const span = i16x8.sub(channel.high, channel.low);
    channel.span = span;
    channel.start = i16x8.add(i16x8.shl(channel.low, 6), rounding);
    twiceSquared = dotAdd(span, span, twiceSquared);
  } while (++number < format.channelCount);
  const steps = f32x4.splat(<f32>(format.maxIndex * 2048));
  const scale = f32x4.div(steps, f32x4.pmax(toFloats(twiceSquared), f32x4.splat(2)));
  // Indices are in 1024ths. Counting from the middle of the line halves the harm of rounding the pulls.
  let origin = i16x8.splat(<i16>(format.maxIndex * 512));
  number = 0;
  do {
    const channel = channelOf(batch, number);
    const pull = toTwins(f32x4.mul(fromTwins(channel.span), scale));
    channel.pull = pull;
    const toMiddle = i16x8.shr_s(i16x8.mul(pull, channel.span), 1);
    origin = i16x8.sub(origin, i16x8.add(i16x8.mul(pull, channel.low), toMiddle));
  } while (++number < format.channelCount);
  batch.origin = origin;
}

/** The squared distances of a pair's values from what a decoder makes of these weights. */
function errorOf(values: v128, channel: Channel, weights: v128): v128 {
  const miss = i16x8.sub(i16x8.shr_s(i16x8.add(i16x8.mul(channel.span, weights), channel.start), 6), values);
  return i16x8.mul(miss, miss);
}

function keepIfBetter(batch: Batch, channelCount: i32, error: v128): void {
  const better = i32x4.lt_s(error, batch.error);
  batch.error = i32x4.min_s(error, batch.error);
  let number = 0;
  do {
    const channel = channelOf(batch, number);
    channel.best = v128.bitselect(v128.or(channel.low, i16x8.shl(channel.high, 8)), channel.best, better);
  } while (++number < channelCount);
  let pair = firstPair(batch);
  do {
    pair.bestIndices = v128.bitselect(pair.trialIndices, pair.bestIndices, better);
  } while (hasPair(batch, (pair = nextPair(pair))));
}

/** Gives each texel the better of the two indices around it. A line keeps the result if it is its best so far. */
export function assignIndices(batch: Batch, format: LineFormat): void {
  const channelCount = format.channelCount;
  const first = channelOf(batch, 0);
  const second = channelOf(batch, 1);
  const third = channelOf(batch, 2);
  const fourth = channelOf(batch, 3);
  const limit = i16x8.splat(<i16>(format.maxIndex - 1));
  const table = format.weights;
  let minusError = i32x4.splat(0);
  let pair = firstPair(batch);
  do {
    let steps = i16x8.add(batch.origin, i16x8.mul(pair.first, first.pull));
    if (channelCount > 1) steps = i16x8.add(steps, i16x8.mul(pair.second, second.pull));
    if (channelCount > 2) steps = i16x8.add(steps, i16x8.mul(pair.third, third.pull));
    if (channelCount > 3) steps = i16x8.add(steps, i16x8.mul(pair.fourth, fourth.pull));
    const below = toIndices(steps, limit);
    const above = i16x8.add(below, i16x8.splat(1));
    const lower = i8x16.swizzle(table, below);
    const upper = i8x16.swizzle(table, above);
    let belowError = errorOf(pair.first, first, lower);
    let aboveError = errorOf(pair.first, first, upper);
    if (channelCount > 1) {
      belowError = i16x8.add_sat_u(belowError, errorOf(pair.second, second, lower));
      aboveError = i16x8.add_sat_u(aboveError, errorOf(pair.second, second, upper));
    }
    if (channelCount > 2) {
      belowError = i16x8.add_sat_u(belowError, errorOf(pair.third, third, lower));
      aboveError = i16x8.add_sat_u(aboveError, errorOf(pair.third, third, upper));
    }
    if (channelCount > 3) {
      belowError = i16x8.add_sat_u(belowError, errorOf(pair.fourth, fourth, lower));
      aboveError = i16x8.add_sat_u(aboveError, errorOf(pair.fourth, fourth, upper));
    }
    const least = i16x8.min_u(belowError, aboveError);
    // Comparisons and `members` are −1 where they hold.
    pair.trialIndices = i16x8.add(above, i16x8.eq(least, belowError));
    minusError = dotAdd(i16x8.min_u(least, i16x8.splat(i16.MAX_VALUE)), pair.members, minusError);
  } while (hasPair(batch, (pair = nextPair(pair))));
  keepIfBetter(batch, channelCount, i32x4.neg(minusError));
}

// From indices to exact endpoints.
import { dotAdd, mulAdd, square, sumWords, toFloats } from '../lanes';
import { Batch, channelOf, firstPair, hasPair, nextPair } from './batch';

/** Takes the sums that least squares needs from the trial's weights. */
export function sumWeights(batch: Batch, channelCount: i32): void {
  let plain = i32x4.splat(0);
  let squares = plain;
  let first = plain;
  let second = plain;
  let third = plain;
  let fourth = plain;
  let pair = firstPair(batch);
  do {
    const weights = pair.weights;
    plain = i16x8.add(plain, weights);
    squares = dotAdd(weights, weights, squares);
    first = dotAdd(weights, pair.first, first);
    if (channelCount > 1) second = dotAdd(weights, pair.second, second);
    if (channelCount > 2) third = dotAdd(weights, pair.third, third);
    if (channelCount > 3) fourth = dotAdd(weights, pair.fourth, fourth);
  } while (hasPair(batch, (pair = nextPair(pair))));
  batch.weightSum = sumWords(plain);
  batch.weightSquares = toFloats(squares);
  channelOf(batch, 0).weighted = toFloats(first);
  channelOf(batch, 1).weighted = toFloats(second);
  channelOf(batch, 2).weighted = toFloats(third);
  channelOf(batch, 3).weighted = toFloats(fourth);
}

/** Finds the exact endpoints, and what it costs to move them. */
export function solveEndpoints(batch: Batch, channelCount: i32): void {
  const one = f32x4.splat(1);
  const full = f32x4.splat(64);
  const count = batch.count;
  const perCount = batch.perCount;
  const weightSum = batch.weightSum;
  const squares = batch.weightSquares;
  // These products and those of the trend are integers under 2²⁴, so they are exact.
  const spread = f32x4.pmax(f32x4.sub(f32x4.mul(count, squares), square(weightSum)), one);
  const perSpread = f32x4.div(one, spread);
  const perSquares = f32x4.div(full, f32x4.pmax(squares, one));
  batch.lever = f32x4.mul(f32x4.sub(weightSum, f32x4.mul(squares, f32x4.splat(1.0 / 64))), perSquares);
  batch.stiffness = f32x4.mul(spread, square(perSquares));
  let number = 0;
  do {
    const channel = channelOf(batch, number);
    const trend = f32x4.sub(f32x4.mul(count, channel.weighted), f32x4.mul(weightSum, channel.sum));
    const slope = f32x4.mul(trend, perSpread);
    const low = f32x4.mul(f32x4.sub(channel.sum, f32x4.mul(slope, weightSum)), perCount);
    channel.exactLow = low;
    channel.exactHigh = mulAdd(slope, full, low);
  } while (++number < channelCount);
}

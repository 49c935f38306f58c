// First indices for a line. A seed spreads the texels' places over the indices, and each seed puts the outermost texels
// at other distances from the endpoints. That leads least squares to other endpoints, which round differently.
import { firstInt, leastOf, square, sumEachInts, sumInts, toFloats } from '../lanes';
import { Line } from './line';

export const SEED_COUNT = 33;

/** For each greatest index and each seed, a 16-bit slope and start: an index in 2048ths, from a place in 128ths. */
const RAMPS = memory.data(16 * SEED_COUNT * 4, 16);

/** A ramp starts one index too high, so that it is never negative, and another half, which rounds. */
const RAMP_BIAS: f32 = 1.5;

/** For four seeds, partial sums of the weights, their squares, and their products with the places. */
const SUMS = memory.data(4 * 48, 16);

function rampOf(maxIndex: i32, seed: i32): usize {
  return RAMPS + (maxIndex * SEED_COUNT + seed) * 4;
}

function fractionOf(value: f32): f32 {
  return value - floor(value);
}

/**
 * Seed 0 puts the outermost texels on the endpoints. The others put them from `least` to `most` steps inside, by an
 * additive sequence on the plastic number, any first few points of which cover a square evenly.
 */
function defineSeeds(maxIndex: i32, least: f32, most: f32): void {
  for (let seed = 0; seed < SEED_COUNT; seed++) {
    const low = seed === 0 ? <f32>0 : least + (most - least) * fractionOf(0.2 + <f32>seed * 0.754878);
    const high = seed === 0 ? <f32>0 : least + (most - least) * fractionOf(0.7 + <f32>seed * 0.56984);
    store<u16>(rampOf(maxIndex, seed), <i32>nearest((<f32>maxIndex - low - high) * 16));
    store<u16>(rampOf(maxIndex, seed), <i32>((low + RAMP_BIAS) * 2048), 2);
  }
}

defineSeeds(2, -0.4, 0.6);
defineSeeds(3, -1.1, 0.58);
defineSeeds(7, -0.76, 1.8);
defineSeeds(15, -0.56, 2.6);

function climb(places: v128, ramp: usize, maxIndex: v128): v128 {
  const coarse = i16x8.avgr_u(i16x8.shr_u(places, 2), i16x8.splat(0));
  const height = i16x8.add(i16x8.mul(coarse, v128.load16_splat(ramp)), v128.load16_splat(ramp, 2));
  return i16x8.min_s(i16x8.shr_u(i16x8.sub_sat_u(height, i16x8.splat(2048)), 11), maxIndex);
}

export function seedIndices(line: Line, seed: i32): v128 {
  const ramp = rampOf(line.format.maxIndex, seed);
  const maxIndex = i16x8.splat(<i16>line.format.maxIndex);
  const subset = line.subset;
  return i8x16.narrow_i16x8_u(climb(subset.upperPlaces, ramp, maxIndex), climb(subset.lowerPlaces, ramp, maxIndex));
}

function sumSeed(sums: usize, line: Line, seed: i32): void {
  const subset = line.subset;
  const weights = v128.and(i8x16.swizzle(line.format.weights, seedIndices(line, seed)), subset.mask);
  const upper = i16x8.extend_low_i8x16_u(weights);
  const lower = i16x8.extend_high_i8x16_u(weights);
  v128.store(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(upper, lower)));
  v128.store(sums, i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower)), 16);
  v128.store(
    sums,
    i32x4.add(i32x4.dot_i16x8_s(upper, subset.upperPlaces), i32x4.dot_i16x8_s(lower, subset.lowerPlaces)),
    32,
  );
}

function finishSums(at: usize): v128 {
  return toFloats(sumEachInts(v128.load(at), v128.load(at, 48), v128.load(at, 96), v128.load(at, 144)));
}

/** Of the seeds from `first` to `end`, taken four at a time, the one whose weights follow the places most closely. */
export function likeliestSeed(line: Line, first: i32, end: i32): i32 {
  const subset = line.subset;
  const count = f32x4.splat(<f32>subset.count);
  const placeSum = toFloats(sumInts(i32x4.extadd_pairwise_i16x8_s(i16x8.add(subset.upperPlaces, subset.lowerPlaces))));
  let keys = i32x4.splat(-1);
  for (let group = first; group + 4 <= end; group += 4) {
    for (let seed = 0; seed < 4; seed++) sumSeed(SUMS + seed * 48, line, group + seed);
    const weightSum = finishSums(SUMS);
    const spread = f32x4.sub(f32x4.mul(count, finishSums(SUMS + 16)), square(weightSum));
    const trend = f32x4.sub(f32x4.mul(count, finishSums(SUMS + 32)), f32x4.mul(weightSum, placeSum));
    const explained = f32x4.div(square(trend), f32x4.pmax(spread, f32x4.splat(1)));
    const numbers = i32x4.add(i32x4.splat(group), i32x4(0, 1, 2, 3));
    keys = i32x4.min_u(keys, v128.or(v128.andnot(i32x4.splat(-64), explained), numbers));
  }
  return firstInt(leastOf(keys)) & 63;
}

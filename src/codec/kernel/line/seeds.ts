// First indices for a line. A seed spreads the texels' places over the indices, and each seed puts the outermost texels
// at other distances from the endpoints. That leads least squares to other endpoints, which round differently.
import { dotAdd, lowTwins, mulAdd, square, sumWords, swapWords, toFloats } from '../lanes';
import { Batch, firstPair, hasPair, nextPair, Pair, ratingsOf } from './batch';
import { LineFormat } from './format';
import { LAST_PLACE } from './places';

const SEED_COUNT = 256;

/** For each greatest index and each seed, a 16-bit slope and start: an index in 1024ths, from a place. */
const RAMPS = memory.data(16 * SEED_COUNT * 4, 16);

function rampOf(maxIndex: i32, seed: i32): usize {
  return RAMPS + (maxIndex * SEED_COUNT + (seed & (SEED_COUNT - 1))) * 4;
}

function fractionOf(value: f32): f32 {
  return value - floor(value);
}

/** The seed puts the outermost texels `low` and `high` steps inside the endpoints. */
function defineSeed(maxIndex: i32, seed: i32, low: f32, high: f32): void {
  store<i16>(rampOf(maxIndex, seed), <i32>nearest(((<f32>maxIndex - low - high) * 1024) / <f32>LAST_PLACE));
  store<i16>(rampOf(maxIndex, seed), <i32>((low + 0.5) * 1024), 2);
}

/** From `least` to `most` steps, by a sequence on the plastic number, any few points of which cover a square evenly. */
function spreadSeeds(maxIndex: i32, first: i32, end: i32, least: f32, most: f32): void {
  for (let seed = first; seed < end; seed++) {
    const low = least + (most - least) * fractionOf(0.2 + <f32>seed * 0.754878);
    const high = least + (most - least) * fractionOf(0.7 + <f32>seed * 0.56984);
    defineSeed(maxIndex, seed, low, high);
  }
}

/** Later seeds range so far that they use only a few indices. That seldom wins, but it is what a long search finds. */
const FIRST_WIDE_SEED = 20;

function defineSeeds(maxIndex: i32, first: f32, least: f32, most: f32, wideLeast: f32, wideMost: f32): void {
  defineSeed(maxIndex, 0, first, first);
  spreadSeeds(maxIndex, 1, FIRST_WIDE_SEED, least, most);
  spreadSeeds(maxIndex, FIRST_WIDE_SEED, SEED_COUNT, wideLeast, wideMost);
}

defineSeeds(2, 0, -0.4, 0.6, -0.4, 0.6);
defineSeeds(3, -0.33, -0.97, 1.18, -1.19, 2.78);
defineSeeds(7, 0, -0.67, 1.6, -0.58, 3.2);
defineSeeds(15, -0.05, -0.79, 2.96, -1.1, 6.08);

/** Rounds an index in 1024ths down, to one from 0 to `limit`. */
export function toIndices(steps: v128, limit: v128): v128 {
  return i16x8.min_s(i16x8.max_s(i16x8.shr_s(steps, 10), i16x8.splat(0)), limit);
}

function climb(pair: Pair, slope: v128, start: v128, maxIndex: v128): v128 {
  return v128.and(toIndices(i16x8.add(i16x8.mul(pair.places, slope), start), maxIndex), pair.members);
}

/** Rates `count` seeds by what their indices leave of the places. A rating is that float, ending in the seed's number. */
export function rateSeeds(batch: Batch, format: LineFormat, first: i32, count: i32): void {
  const maxIndex = i16x8.splat(<i16>format.maxIndex);
  let placeSums = i16x8.splat(0);
  let placeSquares = placeSums;
  let pair = firstPair(batch);
  do {
    const places = v128.and(pair.places, pair.members);
    placeSums = i16x8.add(placeSums, places);
    placeSquares = dotAdd(places, places, placeSquares);
  } while (hasPair(batch, (pair = nextPair(pair))));
  const texels = batch.count;
  const placeSum = sumWords(placeSums);
  // The 16 keeps a perfect fit above 0, whatever the rounding.
  const placeSpread = f32x4.sub(mulAdd(texels, toFloats(placeSquares), f32x4.splat(16)), square(placeSum));
  let number = 0;
  do {
    const slope = v128.load16_splat(rampOf(format.maxIndex, first + number));
    const start = v128.load16_splat(rampOf(format.maxIndex, first + number), 2);
    let plain = i32x4.splat(0);
    let squares = plain;
    let products = plain;
    pair = firstPair(batch);
    do {
      const indices = climb(pair, slope, start, maxIndex);
      plain = i16x8.add(plain, indices);
      squares = dotAdd(indices, indices, squares);
      products = dotAdd(indices, pair.places, products);
    } while (hasPair(batch, (pair = nextPair(pair))));
    const sum = sumWords(plain);
    const spread = f32x4.sub(f32x4.mul(texels, toFloats(squares)), square(sum));
    const trend = f32x4.sub(f32x4.mul(texels, toFloats(products)), f32x4.mul(sum, placeSum));
    const left = f32x4.sub(placeSpread, f32x4.div(square(trend), f32x4.pmax(spread, f32x4.splat(1))));
    // Adding the sum tells apart indices that are only shifted, which fit as closely but round differently.
    const rating = v128.andnot(f32x4.add(left, sum), i32x4.splat(SEED_COUNT - 1));
    v128.store(ratingsOf(batch) + number * 16, v128.or(rating, i32x4.splat((first + number) & (SEED_COUNT - 1))));
  } while (++number < count);
  batch.rating = i32x4.splat(0);
}

function sow(batch: Batch, format: LineFormat, ramps: v128): void {
  const maxIndex = i16x8.splat(<i16>format.maxIndex);
  const table = format.weights;
  const slope = lowTwins(ramps);
  const start = lowTwins(swapWords(ramps));
  let pair = firstPair(batch);
  do {
    pair.weights = i8x16.swizzle(table, climb(pair, slope, start, maxIndex));
  } while (hasPair(batch, (pair = nextPair(pair))));
}

export function sowSeed(batch: Batch, format: LineFormat, seed: i32): void {
  sow(batch, format, v128.load32_splat(rampOf(format.maxIndex, seed)));
}

/** Takes the trial's weights from each line's next best of `count` seeds. Those of one rating count as one. */
export function sowNextSeed(batch: Batch, format: LineFormat, count: i32): void {
  // Ratings that were used wrap round to the end.
  const floor = batch.rating;
  let least = i32x4.splat(-1);
  let number = 0;
  do {
    least = i32x4.min_u(least, i32x4.sub(v128.load(ratingsOf(batch) + number * 16), floor));
  } while (++number < count);
  const seeds = i32x4.add(least, floor);
  batch.rating = i32x4.add(v128.or(seeds, i32x4.splat(SEED_COUNT - 1)), i32x4.splat(1));
  let ramps = v128.load32_zero(rampOf(format.maxIndex, i32x4.extract_lane(seeds, 0)));
  ramps = v128.load32_lane(rampOf(format.maxIndex, i32x4.extract_lane(seeds, 1)), ramps, 1);
  ramps = v128.load32_lane(rampOf(format.maxIndex, i32x4.extract_lane(seeds, 2)), ramps, 2);
  sow(batch, format, v128.load32_lane(rampOf(format.maxIndex, i32x4.extract_lane(seeds, 3)), ramps, 3));
}

/** Takes the trial's weights from each line's best indices. */
export function reuseBestIndices(batch: Batch, format: LineFormat): void {
  let pair = firstPair(batch);
  do {
    pair.weights = v128.and(i8x16.swizzle(format.weights, pair.bestIndices), pair.members);
  } while (hasPair(batch, (pair = nextPair(pair))));
}

// Where each texel lies along its line's axis, between the outermost two.
import { fromTwins, lowTwins, swapWords, toTwins } from '../lanes';
import { Batch, firstPair, hasPair, nextPair } from './batch';
import { Scatter } from './scatter';

/** A place runs from 0 to this. */
export const LAST_PLACE = 128;

/** Equal texels sit a third of the way, where two coarse endpoints can mix to their colour. */
const FLAT_PLACE: i16 = 43;

/** No two texels are further apart than √(2 × total), so with this scale their distance fits in 15 bits. */
const SCALE: f32 = 20000;

/** Projects the texels on the axis. Sums wrap, but the distance from the first texel comes out right. */
export function projectTexels(batch: Batch, scatter: Scatter, channelCount: i32): void {
  const scale = f32x4.div(f32x4.splat(SCALE), f32x4.sqrt(f32x4.pmax(scatter.total, f32x4.splat(0.5))));
  const x = toTwins(f32x4.mul(scatter.x, scale));
  const y = toTwins(f32x4.mul(scatter.y, scale));
  const z = toTwins(f32x4.mul(scatter.z, scale));
  const w = toTwins(f32x4.mul(scatter.w, scale));
  let pair = firstPair(batch);
  do {
    let place = i16x8.mul(pair.first, x);
    if (channelCount > 1) place = i16x8.add(place, i16x8.mul(pair.second, y));
    if (channelCount > 2) place = i16x8.add(place, i16x8.mul(pair.third, z));
    if (channelCount > 3) place = i16x8.add(place, i16x8.mul(pair.fourth, w));
    pair.places = place;
  } while (hasPair(batch, (pair = nextPair(pair))));
}

/** Turns the projections into places. */
export function placeTexels(batch: Batch): void {
  const first = lowTwins(firstPair(batch).places);
  let least = i16x8.splat(0);
  let most = least;
  let pair = firstPair(batch);
  do {
    const distance = v128.and(i16x8.sub(pair.places, first), pair.members);
    least = i16x8.min_s(least, distance);
    most = i16x8.max_s(most, distance);
  } while (hasPair(batch, (pair = nextPair(pair))));
  least = i16x8.min_s(least, swapWords(least));
  const range = i16x8.sub(i16x8.max_s(most, swapWords(most)), least);
  const scale = toTwins(
    f32x4.div(f32x4.splat(<f32>LAST_PLACE * 32768), f32x4.pmax(fromTwins(range), f32x4.splat(256))),
  );
  const flat = v128.and(i16x8.eq(range, i16x8.splat(0)), i16x8.splat(FLAT_PLACE));
  const start = i16x8.add(first, least);
  pair = firstPair(batch);
  do {
    pair.places = v128.and(v128.or(i16x8.q15mulr_sat_s(i16x8.sub(pair.places, start), scale), flat), pair.members);
  } while (hasPair(batch, (pair = nextPair(pair))));
}

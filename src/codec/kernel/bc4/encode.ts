// BC4, the alpha half of BC3, and each half of BC5: a search of endpoint pairs by table.
//
// A texel's error depends only on the span between the endpoints and on its own distance from the low one. So one load
// from that span's table gives its error for eight neighbouring low endpoints, and sixteen loads score eight pairs.
import { firstInt, leastOf, swapHalves, swapPairs } from '../lanes';
import { Quality } from '../options';
import { packBc4 } from './palette';

/** A table holds 16-bit squared errors for distances from −256 to 271. */
const ORIGIN = 256;
const TABLE_BYTES = 528 * 2;
/** For each span with seven steps, then with five. A table is filled when it is first needed. */
const TABLES = memory.data(2 * 256 * TABLE_BYTES, 16);
const FILLED = memory.data(2 * 256);

/** The sixteen values, with 16 bits each. */
const VALUES = memory.data(32, 16);

/** For each texel, its squared distance from 0 or 255, which five-step blocks also hold. */
const EXTREME_ERRORS = memory.data(32, 16);

/** The best pair so far: its error in the high 16 bits, then its span and its low endpoint. */
let best: u32 = 0;

function fillTable(table: usize, span: i32, steps: i32): void {
  for (let at = 0; at < TABLE_BYTES / 2; at += 8) {
    const distances = i16x8.add(i16x8.splat(<i16>(at - ORIGIN)), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    let least = i16x8.splat(255);
    for (let step = 0; step <= steps; step++) {
      least = i16x8.min_s(least, i16x8.abs(i16x8.sub(distances, i16x8.splat(<i16>((step * span) / steps)))));
    }
    v128.store(table + at * 2, i16x8.mul(least, least));
  }
}

function tableOf(span: i32, steps: i32): usize {
  const number = steps === 7 ? span : 256 + span;
  const table = TABLES + number * TABLE_BYTES;
  if (!load<bool>(FILLED + number)) {
    fillTable(table, span, steps);
    store<bool>(FILLED + number, true);
  }
  return table + ORIGIN * 2;
}

function errorsOf(table: usize, texel: usize): v128 {
  return v128.load(table + <usize>load<u16>(texel) * 2);
}

function sumFour(table: usize, texel: usize): v128 {
  return i16x8.add_sat_u(
    i16x8.add_sat_u(errorsOf(table, texel), errorsOf(table, texel + 2)),
    i16x8.add_sat_u(errorsOf(table, texel + 4), errorsOf(table, texel + 6)),
  );
}

function sumErrors(table: usize): v128 {
  return i16x8.add_sat_u(
    i16x8.add_sat_u(sumFour(table, VALUES), sumFour(table, VALUES + 8)),
    i16x8.add_sat_u(sumFour(table, VALUES + 16), sumFour(table, VALUES + 24)),
  );
}

function sumErrorsWithExtremes(table: usize): v128 {
  let sum = i16x8.splat(0);
  for (let at: usize = 0; at < 32; at += 2) {
    sum = i16x8.add_sat_u(sum, i16x8.min_u(errorsOf(table, VALUES + at), v128.load16_splat(EXTREME_ERRORS + at)));
  }
  return sum;
}

/** Tries the spans from `shrink` under to `grow` over that of `least` to `most`, each at `windows` × 8 positions. */
function search(steps: i32, extremes: bool, least: i32, most: i32, shrink: i32, grow: i32, windows: i32): void {
  let keys = i32x4.splat(best);
  const lastSpan = min(most - least + grow, 255);
  for (let span = max(most - least - shrink, 1); span <= lastSpan; span++) {
    const table = tableOf(span, steps);
    let top = min(max(((least + most - span + 1) >> 1) + windows * 4, windows * 8) - 1, 255 - span);
    for (let window = 0; window < windows && top >= 0; window++, top -= 8) {
      const errors = extremes ? sumErrorsWithExtremes(table - top * 2) : sumErrors(table - top * 2);
      const lows = i16x8.sub(i16x8.splat(<i16>top), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
      const valid = v128.or(errors, i16x8.shr_s(lows, 15));
      const pairs = i16x8.add(lows, i16x8.splat(<i16>(span << 8)));
      keys = i32x4.min_u(keys, v128.shuffle<u16>(pairs, valid, 0, 8, 1, 9, 2, 10, 3, 11));
      keys = i32x4.min_u(keys, v128.shuffle<u16>(pairs, valid, 4, 12, 5, 13, 6, 14, 7, 15));
    }
  }
  best = firstInt(leastOf(keys));
}

function leastWord(upper: v128, lower: v128): i32 {
  let least = i16x8.min_u(upper, lower);
  least = i16x8.min_u(least, swapHalves(least));
  least = i16x8.min_u(least, swapPairs(least));
  return min(<i32>i16x8.extract_lane_u(least, 0), <i32>i16x8.extract_lane_u(least, 1));
}

function mostWord(upper: v128, lower: v128): i32 {
  return 0xffff - leastWord(v128.not(upper), v128.not(lower));
}

/** Tries five-step blocks whose 0 and 255 take the texels within `margin` of them. */
function searchWithExtremes(margin: i32, reach: i32, windows: i32): void {
  const top = i16x8.splat(255);
  const upper = v128.load(VALUES);
  const lower = v128.load(VALUES, 16);
  const upperGap = i16x8.min_s(upper, i16x8.sub(top, upper));
  const lowerGap = i16x8.min_s(lower, i16x8.sub(top, lower));
  v128.store(EXTREME_ERRORS, i16x8.mul(upperGap, upperGap));
  v128.store(EXTREME_ERRORS, i16x8.mul(lowerGap, lowerGap), 16);
  const upperTaken = i16x8.le_s(upperGap, i16x8.splat(<i16>margin));
  const lowerTaken = i16x8.le_s(lowerGap, i16x8.splat(<i16>margin));
  const most = mostWord(v128.andnot(upper, upperTaken), v128.andnot(lower, lowerTaken));
  const least = min(leastWord(v128.or(upper, upperTaken), v128.or(lower, lowerTaken)), most);
  search(5, true, least, most, reach, reach + 1, windows);
}

/** How far a span may differ from the range of the values. */
function reachOf(range: i32, quality: Quality): i32 {
  if (quality === Quality.Best) return 8 + min(range >> 2, 24);
  return quality === Quality.Normal ? 3 + min(range >> 4, 4) : 1 + min(range >> 5, 2);
}

function windowsOf(range: i32, quality: Quality): i32 {
  if (quality === Quality.Best) return 2 + min(range >> 5, 2);
  return quality === Quality.Normal && range >= 64 ? 2 : 1;
}

export function encodeBc4(block: usize, values: v128, quality: Quality): void {
  const upper = i16x8.extend_low_i8x16_u(values);
  const lower = i16x8.extend_high_i8x16_u(values);
  const least = leastWord(upper, lower);
  const most = mostWord(upper, lower);
  const range = most - least;
  if (range <= 7) {
    // Steps of exactly 1 lose nothing, however a decoder rounds.
    const low = min(least, 248);
    packBc4(block, values, low + 7, low);
    return;
  }
  v128.store(VALUES, upper);
  v128.store(VALUES, lower, 16);
  const reach = reachOf(range, quality);
  const windows = windowsOf(range, quality);
  best = u32.MAX_VALUE;
  search(7, false, least, most, reach, reach, windows);
  const sevenSteps = best;
  const margin = range >> 4;
  if (best >> 16 > 0) {
    if (quality !== Quality.Fast) search(5, false, least, most, reach, reach >> 1, windows);
    if (min(least, 255 - most) <= margin) searchWithExtremes(margin, reach, windows);
  }
  const low = best & 0xff;
  const high = low + ((best >> 8) & 0xff);
  if (best === sevenSteps) packBc4(block, values, high, low);
  else packBc4(block, values, low, high);
}

// The block being encoded, in the two layouts that its sums need.
import { lane0, lane1, sumEachInts } from './lanes';

export const RGB = 7;
export const ALPHA = 8;
export const RGBA = 15;

/** For each channel, sixteen 16-bit values in two vectors. */
export const PLANES = memory.data(128, 16);

/** For each row, a vector of red and blue pairs, then a vector of green and alpha pairs. */
const PAIRS = memory.data(128, 16);

function loadHalf(half: usize, upperRow: v128, lowerRow: v128): void {
  const byte = i16x8.splat(0xff);
  storeChannelPair(half, 0, v128.and(upperRow, byte), v128.and(lowerRow, byte));
  storeChannelPair(half, 1, i16x8.shr_u(upperRow, 8), i16x8.shr_u(lowerRow, 8));
}

function storeChannelPair(half: usize, channel: usize, upper: v128, lower: v128): void {
  const word = i32x4.splat(0xffff);
  v128.store(PAIRS + half * 64 + channel * 16, upper);
  v128.store(PAIRS + half * 64 + channel * 16, lower, 32);
  const plane = PLANES + channel * 32 + half * 16;
  v128.store(plane, i16x8.narrow_i32x4_u(v128.and(upper, word), v128.and(lower, word)));
  v128.store(plane, i16x8.narrow_i32x4_u(i32x4.shr_u(upper, 16), i32x4.shr_u(lower, 16)), 64);
}

export function loadTexels(row0: v128, row1: v128, row2: v128, row3: v128): void {
  loadHalf(0, row0, row1);
  loadHalf(1, row2, row3);
}

/** One channel of texels 0 to 7. */
export function upperPlane(channel: i32): v128 {
  return v128.load(PLANES + channel * 32);
}

/** One channel of texels 8 to 15. */
export function lowerPlane(channel: i32): v128 {
  return v128.load(PLANES + channel * 32, 16);
}

export function planeBytes(channel: i32): v128 {
  return i8x16.narrow_i16x8_u(upperPlane(channel), lowerPlane(channel));
}

/** Four partial sums of one channel times a 16-bit factor for each texel. */
export function weighPlane(channel: i32, upper: v128, lower: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(upperPlane(channel), upper), i32x4.dot_i16x8_s(lowerPlane(channel), lower));
}

/** The RGBA sum of the texels times a 16-bit factor for each. */
export function weighTexels(upper: v128, lower: v128): v128 {
  return sumEachInts(
    weighPlane(0, upper, lower),
    weighPlane(1, upper, lower),
    weighPlane(2, upper, lower),
    weighPlane(3, upper, lower),
  );
}

/** Lays out an RGBA direction of 32-bit integers for `projectRow`. */
export function toDirection(rgba: v128): v128 {
  const rbga = v128.shuffle<u32>(rgba, rgba, 0, 2, 1, 3);
  return i16x8.narrow_i32x4_s(rbga, rbga);
}

/** The dot products of one row's texels with a direction. */
export function projectRow(row: i32, direction: v128): v128 {
  return i32x4.add(
    i32x4.dot_i16x8_s(v128.load(PAIRS + row * 32), lane0(direction)),
    i32x4.dot_i16x8_s(v128.load(PAIRS + row * 32, 16), lane1(direction)),
  );
}

/** How many texels differ from both their left and their upper neighbour: at least the number of colours. */
export function countPatches(): i32 {
  let sameAsLeft = i8x16.splat(-1);
  let sameAsAbove = sameAsLeft;
  for (let channel = 0; channel < 4; channel++) {
    const bytes = planeBytes(channel);
    sameAsLeft = v128.and(sameAsLeft, i8x16.eq(bytes, i32x4.shl(bytes, 8)));
    sameAsAbove = v128.and(sameAsAbove, i8x16.eq(bytes, v128.shuffle<u32>(bytes, bytes, 0, 0, 1, 2)));
  }
  return 16 - popcnt((i8x16.bitmask(sameAsLeft) & 0xeeee) | (i8x16.bitmask(sameAsAbove) & 0xfff0));
}

/** A bit for each texel that equals this one. */
function texelsLike(texel: i32): i32 {
  const pick = i8x16.splat(<i8>texel);
  let same = i8x16.splat(-1);
  for (let channel = 0; channel < 4; channel++) {
    same = v128.and(same, i8x16.eq(planeBytes(channel), i8x16.swizzle(planeBytes(channel), pick)));
  }
  return i8x16.bitmask(same);
}

export function hasTwoColors(): bool {
  const first = texelsLike(0);
  return (first | texelsLike(ctz(~first))) === 0xffff;
}

// A block's texels as planes: the sixteen bytes of each channel in one vector.
import { column0, column1, column2, column3, lane0 } from './lanes';
import { STRIDE } from './run';

/** Sets of channels, a bit each. */
export const RGB = 7;
export const RGBA = 15;

export const ALL_TEXELS = 0xffff;
export const PLANES_BYTES = 64;

function rowOf(texels: usize, row: i32): v128 {
  return v128.load(texels + row * STRIDE);
}

export function makeOpaque(texels: usize): void {
  const opaque = i32x4.splat(0xff000000);
  v128.store(texels, v128.or(rowOf(texels, 0), opaque));
  v128.store(texels, v128.or(rowOf(texels, 1), opaque), STRIDE);
  v128.store(texels, v128.or(rowOf(texels, 2), opaque), 2 * STRIDE);
  v128.store(texels, v128.or(rowOf(texels, 3), opaque), 3 * STRIDE);
}

function hasRows(texels: usize, a: v128, b: v128, c: v128, d: v128): bool {
  const upper = v128.or(v128.xor(rowOf(texels, 0), a), v128.xor(rowOf(texels, 1), b));
  const lower = v128.or(v128.xor(rowOf(texels, 2), c), v128.xor(rowOf(texels, 3), d));
  return !v128.any_true(v128.or(upper, lower));
}

export function isSolid(texels: usize): bool {
  const first = lane0(rowOf(texels, 0));
  return hasRows(texels, first, first, first, first);
}

export function repeatsPrevious(texels: usize): bool {
  const previous = texels - 16;
  return hasRows(texels, rowOf(previous, 0), rowOf(previous, 1), rowOf(previous, 2), rowOf(previous, 3));
}

export function splitPlanes(planes: usize, texels: usize): void {
  const byChannel = v128.load(memory.data<u8>([0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]));
  const a = i8x16.swizzle(rowOf(texels, 0), byChannel);
  const b = i8x16.swizzle(rowOf(texels, 1), byChannel);
  const c = i8x16.swizzle(rowOf(texels, 2), byChannel);
  const d = i8x16.swizzle(rowOf(texels, 3), byChannel);
  v128.store(planes, column0(a, b, c, d));
  v128.store(planes, column1(a, b, c, d), 16);
  v128.store(planes, column2(a, b, c, d), 32);
  v128.store(planes, column3(a, b, c, d), 48);
}

export function planeOf(planes: usize, channel: i32): v128 {
  return v128.load(planes + channel * 16);
}

/** How many texels differ from both their left and their upper neighbour: at least the number of colours. */
export function countPatches(texels: usize): i32 {
  let repeats = 0;
  for (let row = 0; row < 4; row++) {
    const here = rowOf(texels, row);
    const asLeft = i32x4.bitmask(i32x4.eq(here, v128.shuffle<u32>(here, here, 0, 0, 1, 2))) & 14;
    repeats += popcnt(row === 0 ? asLeft : asLeft | i32x4.bitmask(i32x4.eq(here, rowOf(texels, row - 1))));
  }
  return 16 - repeats;
}

/** A bit for each texel that equals this one. */
function texelsLike(planes: usize, texel: i32): i32 {
  let same = i8x16.splat(-1);
  for (let plane = planes; plane < planes + PLANES_BYTES; plane += 16) {
    same = v128.and(same, i8x16.eq(v128.load(plane), v128.load8_splat(plane + texel)));
  }
  return i8x16.bitmask(same);
}

export function hasTwoColors(planes: usize): bool {
  const first = texelsLike(planes, 0);
  return (first | texelsLike(planes, ctz(~first) & 15)) === ALL_TEXELS;
}

// Small vector operations that WebAssembly lacks.

/** 1.5 × 2²³: adding it to a float leaves the nearest integer in the low bits. */
const ROUNDER: f32 = 12582912;

export function lane0(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 0, 0, 0, 0);
}

export function lane1(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 1, 1, 1, 1);
}

export function lane2(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 2, 2, 2, 2);
}

export function lane3(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 3, 3, 3, 3);
}

export function swapPairs(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 1, 0, 3, 2);
}

export function swapHalves(v: v128): v128 {
  return v128.shuffle<u32>(v, v, 2, 3, 0, 1);
}

export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}

export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/** The sum of four floats, in every lane. */
export function sumFloats(v: v128): v128 {
  const pairs = f32x4.add(v, swapHalves(v));
  return f32x4.add(pairs, swapPairs(pairs));
}

/** The sum of four integers, in every lane. */
export function sumInts(v: v128): v128 {
  const pairs = i32x4.add(v, swapHalves(v));
  return i32x4.add(pairs, swapPairs(pairs));
}

/** The least of four unsigned integers, in every lane. Floats that are not negative sort the same way. */
export function leastOf(v: v128): v128 {
  const pairs = i32x4.min_u(v, swapHalves(v));
  return i32x4.min_u(pairs, swapPairs(pairs));
}

/** The sums of the integer lanes of four vectors, one sum a lane. */
export function sumEachInts(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(zipLow(a, b), zipHigh(a, b));
  const cd = i32x4.add(zipLow(c, d), zipHigh(c, d));
  return i32x4.add(lowHalves(ab, cd), highHalves(ab, cd));
}

/** The sums of the float lanes of four vectors, one sum a lane. */
export function sumEachFloats(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(zipLow(a, b), zipHigh(a, b));
  const cd = f32x4.add(zipLow(c, d), zipHigh(c, d));
  return f32x4.add(lowHalves(ab, cd), highHalves(ab, cd));
}

export function dotFloats(a: v128, b: v128): v128 {
  return sumFloats(f32x4.mul(a, b));
}

export function mulAdd(a: v128, b: v128, addend: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), addend);
}

export function square(v: v128): v128 {
  return f32x4.mul(v, v);
}

export function toFloats(v: v128): v128 {
  return f32x4.convert_i32x4_s(v);
}

/** Rounds floats under 2²² to integers. The saturating conversion costs several instructions on x64. */
export function toInts(v: v128): v128 {
  const rounder = f32x4.splat(ROUNDER);
  return i32x4.sub(f32x4.add(v, rounder), rounder);
}

export function firstFloat(v: v128): f32 {
  return f32x4.extract_lane(v, 0);
}

export function firstInt(v: v128): i32 {
  return i32x4.extract_lane(v, 0);
}

export function byteDistance(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/** Sets byte i if bit i is set. */
export function bitsToBytes(bits: i32): v128 {
  const spread = i8x16.swizzle(i32x4.splat(bits), i32x4(0, 0, 0x01010101, 0x01010101));
  const select = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  return i8x16.eq(v128.and(spread, select), select);
}

/** Sets 32-bit lane i if bit i is set. */
export function bitsToLanes(bits: i32): v128 {
  const select = i32x4(1, 2, 4, 8);
  return i32x4.eq(v128.and(i32x4.splat(bits), select), select);
}

/** Joins sixteen bytes of `bits` bits each, 4 at most, with the first lowest. */
export function joinIndices(indices: v128, bits: i32): u64 {
  const pairs = v128.or(v128.and(indices, i16x8.splat(0xff)), i16x8.shl(i16x8.shr_u(indices, 8), bits));
  const quads = i32x4.dot_i16x8_s(pairs, i32x4.splat(1 | (0x10000 << (2 * bits))));
  const halves = v128.or(v128.and(quads, i64x2.splat(0xffff)), i64x2.shl(i64x2.shr_u(quads, 32), 4 * bits));
  return i64x2.extract_lane(halves, 0) | (i64x2.extract_lane(halves, 1) << (8 * bits));
}

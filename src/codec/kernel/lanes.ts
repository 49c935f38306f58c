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

/** Lane 0 of each of four vectors. V8 shares the first steps among the four calls of a transposition. */
export function column0(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(zipLow(a, b), zipLow(c, d));
}

export function column1(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(zipLow(a, b), zipLow(c, d));
}

export function column2(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(zipHigh(a, b), zipHigh(c, d));
}

export function column3(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(zipHigh(a, b), zipHigh(c, d));
}

/** The sum of four floats, in every lane. */
export function sumFloats(v: v128): v128 {
  const pairs = f32x4.add(v, swapHalves(v));
  return f32x4.add(pairs, swapPairs(pairs));
}

/** The least of four unsigned integers, in every lane. Floats that are not negative sort the same way. */
export function leastOf(v: v128): v128 {
  const pairs = i32x4.min_u(v, swapHalves(v));
  return i32x4.min_u(pairs, swapPairs(pairs));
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

/** Rounds each float to a 16-bit integer, which wraps, and puts that in both halves of its lane. */
export function toTwins(v: v128): v128 {
  return lowTwins(f32x4.add(v, f32x4.splat(ROUNDER)));
}

/** Copies the low half of each lane to its high half. */
export function lowTwins(v: v128): v128 {
  return v128.shuffle<u16>(v, v, 0, 0, 2, 2, 4, 4, 6, 6);
}

export function fromTwins(v: v128): v128 {
  return toFloats(i32x4.shr_s(v, 16));
}

/** Swaps the two halves of each lane. */
export function swapWords(v: v128): v128 {
  return v128.shuffle<u16>(v, v, 1, 0, 3, 2, 5, 4, 7, 6);
}

/** In each lane, the low half of `low` and the high half of `high`. */
export function joinWords(low: v128, high: v128): v128 {
  return v128.shuffle<u16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Adds the two products of the halves of each lane to `sum`. */
export function dotAdd(a: v128, b: v128, sum: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(a, b), sum);
}

/** The sum of the two halves of each lane, as a float. */
export function sumWords(v: v128): v128 {
  return toFloats(i32x4.extadd_pairwise_i16x8_s(v));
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

/** Writes lane i of the four vectors to the record whose address is number i in `records`, `offset` bytes into it. */
export function storeColumns(records: usize, offset: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(load<usize>(records) + offset, column0(a, b, c, d));
  v128.store(load<usize>(records, 4) + offset, column1(a, b, c, d));
  v128.store(load<usize>(records, 8) + offset, column2(a, b, c, d));
  v128.store(load<usize>(records, 12) + offset, column3(a, b, c, d));
}

/** Joins sixteen bytes of `bits` bits each, 4 at most, with the first lowest. */
export function joinIndices(indices: v128, bits: i32): u64 {
  const pairs = v128.or(v128.and(indices, i16x8.splat(0xff)), i16x8.shl(i16x8.shr_u(indices, 8), bits));
  const quads = i32x4.dot_i16x8_s(pairs, i32x4.splat(1 | (0x10000 << (2 * bits))));
  const halves = v128.or(v128.and(quads, i64x2.splat(0xffff)), i64x2.shl(i64x2.shr_u(quads, 32), 4 * bits));
  return i64x2.extract_lane(halves, 0) | (i64x2.extract_lane(halves, 1) << (8 * bits));
}

// Numbers that stand in for random ones. They depend only on their seeds, so that output is the same on every run.

export function hash(seed: u32): u32 {
  seed = (seed ^ (seed >> 16)) * 0x9e3779b1;
  seed = (seed ^ (seed >> 15)) * 0x85ebca6b;
  return seed ^ (seed >> 13);
}

/** From 0 to just under 1. */
export function toUnit(word: u32): f32 {
  return <f32>(<i32>(word >> 8)) * <f32>(1.0 / 16777216);
}

function reverseBits(word: u32): u32 {
  word = ((word & 0x55555555) << 1) | ((word >> 1) & 0x55555555);
  word = ((word & 0x33333333) << 2) | ((word >> 2) & 0x33333333);
  return bswap(((word & 0x0f0f0f0f) << 4) | ((word >> 4) & 0x0f0f0f0f));
}

/** Owen's scrambling, by a hash in which each bit depends only on those below it (Laine and Karras 2011). */
function scramble(bits: u32, seed: u32): u32 {
  bits += seed;
  bits ^= bits * 0x9e3779b2;
  bits ^= bits * 0x85ebca6a;
  bits = bits * (seed | 1) + (seed >> 11);
  bits ^= bits * 0xc2b2ae36;
  return reverseBits(bits);
}

/** Another order of the numbers, in which each run of 2^k from a multiple of 2^k stays together (Burley 2020). */
export function shuffle(index: u32, seed: u32): u32 {
  return scramble(reverseBits(index), hash(seed));
}

/**
 * The first coordinate of a point of Sobol's sequence, from 0 to 1. Any run of 2^k points from a multiple of 2^k is spread
 * evenly, and each seed gives other points.
 */
export function sobolX(index: u32, seed: u32): f32 {
  return toUnit(scramble(index, seed));
}

/** The second. Its matrix is Pascal's triangle modulo 2, which five shifts apply. */
export function sobolY(index: u32, seed: u32): f32 {
  index ^= index >> 16;
  index ^= (index & 0xff00ff00) >> 8;
  index ^= (index & 0xf0f0f0f0) >> 4;
  index ^= (index & 0xcccccccc) >> 2;
  return toUnit(scramble(index ^ ((index & 0xaaaaaaaa) >> 1), seed * 0x2c1b3c6d + 0x297a2d39));
}

/** A third coordinate: multiples of the golden ratio. */
export function golden(index: u32): u32 {
  return index * 0x9e3779b9;
}

/** From the unit square to the disc in X and Y, keeping areas and neighbours (Shirley and Chiu 1997). */
export function toDisc(u: f32, v: f32): v128 {
  const x: f32 = 2 * u - 1;
  const y: f32 = 2 * v - 1;
  const isWide = abs(x) > abs(y);
  const radius = isWide ? x : y;
  const angle: f32 = radius === 0 ? 0 : (0.78539816 * (isWide ? y : x)) / radius;
  const square = angle * angle;
  const sine = radius * angle * (1 - square * (0.16666 - square * 0.00818));
  const cosine = radius * (1 - square * (0.49985 - square * 0.04056));
  return isWide ? f32x4(cosine, sine, 0, 0) : f32x4(sine, cosine, 0, 0);
}

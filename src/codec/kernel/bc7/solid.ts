import { packSolid } from './pack';

/** For each value, two 7-bit endpoints, expanded to bytes, that give it at the weight 21/64. */
const ENDPOINTS = memory.data(256 * 2);

function expand(code: i32): i32 {
  return (code << 1) | (code >> 6);
}

for (let low = 0; low < 128; low++) {
  for (let high = max(low - 1, 0); high <= min(low + 1, 127); high++) {
    store<u16>(ENDPOINTS + ((expand(low) * 43 + expand(high) * 21 + 32) >> 6) * 2, expand(low) | (expand(high) << 8));
  }
}

function endpointsOf(value: u32): u64 {
  return load<u16>(ENDPOINTS + (value & 0xff) * 2);
}

/** Mode 5 stores any one colour exactly: its second weight reaches every value between two codes. */
export function encodeSolidBc7(block: usize, texel: u32): void {
  const pairs = i64x2.splat(endpointsOf(texel) | (endpointsOf(texel >> 8) << 16) | (endpointsOf(texel >> 16) << 32));
  packSolid(block, v128.shuffle<u64>(v128.and(pairs, i16x8.splat(0xff)), i16x8.shr_u(pairs, 8), 0, 2), texel >> 24);
}

// The values that a BC4 block can hold. Khronos Data Format Specification, chapter "RGTC".
import { byteDistance, joinIndices } from '../lanes';

const PALETTE = memory.data(16, 16);

/** The eight values in the order of their codes, as bytes. Fractions are dropped, as 8-bit decoders do. */
function paletteOf(first: i32, second: i32): v128 {
  const eight = first > second;
  const firstShares = eight ? i16x8(7, 0, 6, 5, 4, 3, 2, 1) : i16x8(5, 0, 4, 3, 2, 1, 0, 0);
  const secondShares = eight ? i16x8(0, 7, 1, 2, 3, 4, 5, 6) : i16x8(0, 5, 1, 2, 3, 4, 0, 0);
  const sums = i16x8.add(
    i16x8.mul(firstShares, i16x8.splat(<i16>first)),
    i16x8.mul(secondShares, i16x8.splat(<i16>second)),
  );
  // Divides by 7 or 5. The rounding product of a sum less 3 or 2 rounds the sum down.
  const values = i16x8.q15mulr_sat_s(i16x8.sub(sums, i16x8.splat(eight ? 3 : 2)), i16x8.splat(eight ? 4681 : 6554));
  const all = eight ? values : i16x8.replace_lane(values, 7, 255);
  return i8x16.narrow_i16x8_u(all, all);
}

/** Writes a block with these endpoints, and for each of the sixteen bytes in `values` the nearest code. */
export function packBc4(block: usize, values: v128, first: i32, second: i32): void {
  v128.store(PALETTE, paletteOf(first, second));
  const one = i8x16.splat(1);
  let least = i8x16.splat(-1);
  let codes = i8x16.splat(0);
  let code = codes;
  for (let entry = PALETTE; entry < PALETTE + 8; entry++) {
    const nearer = i8x16.min_u(least, byteDistance(values, v128.load8_splat(entry)));
    codes = i8x16.max_u(codes, v128.andnot(code, i8x16.eq(nearer, least)));
    least = nearer;
    code = i8x16.add(code, one);
  }
  store<u64>(block, (<u64>(first | (second << 8))) | (joinIndices(codes, 3) << 16));
}

/** Writes one byte of each RGBA texel. */
export function decodeBc4(block: usize, channel: usize, stride: usize): void {
  v128.store(PALETTE, paletteOf(load<u8>(block), load<u8>(block, 1)));
  let codes = load<u64>(block) >> 16;
  for (let texel: usize = 0; texel < 16; texel++, codes >>= 3) {
    store<u8>(channel + (texel >> 2) * stride + (texel & 3) * 4, load<u8>(PALETTE + <usize>(codes & 7)));
  }
}

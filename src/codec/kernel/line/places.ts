import { lane0, lane1, swapHalves, toFloats, toInts, zipHigh, zipLow } from '../lanes';
import { projectRow, toDirection } from '../texels';
import { Subset } from './subset';

/** A texel's place along the axis runs from 0 to this. */
export const LAST_PLACE: i16 = 1024;

/** Equal texels sit a third of the way, where two coarse endpoints can mix to their colour. */
const FLAT_PLACE: i16 = 341;

/** Two rows' projections, in 32nds for a direction of length 8192. */
function projectHalf(row: i32, direction: v128): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(projectRow(row, direction), 8),
    i32x4.shr_s(projectRow(row + 1, direction), 8),
  );
}

function scaleHalf(distances: v128, scale: v128): v128 {
  return i16x8.narrow_i32x4_s(
    toInts(f32x4.mul(toFloats(i32x4.extend_low_i16x8_u(distances)), scale)),
    toInts(f32x4.mul(toFloats(i32x4.extend_high_i16x8_u(distances)), scale)),
  );
}

/** Finds where each texel lies along the subset's axis, between the outermost two. */
export function placeTexels(subset: Subset): void {
  const direction = toDirection(toInts(f32x4.mul(subset.axis, f32x4.splat(8192))));
  const upper = projectHalf(0, direction);
  const lower = projectHalf(2, direction);

  // The bias makes every projection positive, so that masking a texel to 0 keeps it out of a maximum.
  const bias = i16x8.splat(0x4000);
  const upperMask = i16x8.extend_low_i8x16_s(subset.mask);
  const lowerMask = i16x8.extend_high_i8x16_s(subset.mask);
  const above = i16x8.max_s(v128.and(i16x8.add(bias, upper), upperMask), v128.and(i16x8.add(bias, lower), lowerMask));
  const below = i16x8.max_s(v128.and(i16x8.sub(bias, upper), upperMask), v128.and(i16x8.sub(bias, lower), lowerMask));
  let ends = i16x8.max_s(zipLow(above, below), zipHigh(above, below));
  ends = i16x8.max_s(ends, swapHalves(ends));
  ends = i16x8.sub(i16x8.max_s(ends, v128.shuffle<u16>(ends, ends, 1, 0, 3, 2, 5, 4, 7, 6)), bias);
  const minusLeast = lane1(ends);
  const range = i32x4.shr_u(i16x8.add(lane0(ends), minusLeast), 16);
  const scale = f32x4.div(f32x4.splat(<f32>LAST_PLACE), f32x4.pmax(toFloats(range), f32x4.splat(1)));
  const flat = v128.and(i32x4.eq(range, i32x4.splat(0)), i16x8.splat(FLAT_PLACE));
  subset.upperPlaces = v128.and(v128.or(scaleHalf(i16x8.add(upper, minusLeast), scale), flat), upperMask);
  subset.lowerPlaces = v128.and(v128.or(scaleHalf(i16x8.add(lower, minusLeast), scale), flat), lowerMask);
}

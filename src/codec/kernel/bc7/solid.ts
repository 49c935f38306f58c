import { mulAdd, toFloats } from '../lanes';
import { joinEndpoints, snapEven } from '../line/endpoints';
import { formatOf } from './candidate';
import { packSolid } from './pack';

/** Mode 5 stores any one colour exactly: its second weight, 21/64, reaches every value between two 7-bit codes. */
export function encodeSolidBc7(block: usize, texel: u32): void {
  const color = toFloats(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(texel))));
  const low = snapEven(color, formatOf(5));
  const high = snapEven(mulAdd(f32x4.sub(color, low), f32x4.splat(64.0 / 21), low), formatOf(5));
  packSolid(block, joinEndpoints(low, high), texel >> 24);
}

/** Four bytes as four floats, 0 to 255. */
export function loadTexel(bytes: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(bytes))));
}

/** Rounds and clamps four floats to bytes. */
export function storeTexel(bytes: usize, texel: v128): void {
  const whole = i32x4.trunc_sat_f32x4_s(f32x4.add(texel, f32x4.splat(0.5)));
  const words = i16x8.narrow_i32x4_s(whole, whole);
  v128.store32_lane(bytes, i8x16.narrow_i16x8_u(words, words), 0);
}

/** Works on four texels at a time, so both rows need room for up to three more. */
export function expandData(bytes: usize, floats: usize, count: usize): void {
  for (const end = bytes + count * 4; bytes < end; bytes += 16, floats += 64) {
    const low = v128.load8x8_u(bytes);
    const high = v128.load8x8_u(bytes, 8);
    v128.store(floats, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(low)));
    v128.store(floats, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(low)), 16);
    v128.store(floats, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(high)), 32);
    v128.store(floats, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(high)), 48);
  }
}

export function storeData(floats: usize, bytes: usize, count: usize): void {
  for (let x: usize = 0; x < count; x++) inline.always(storeTexel(bytes + x * 4, v128.load(floats + x * 16)));
}

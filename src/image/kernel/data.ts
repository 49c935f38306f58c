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

export function expandData(bytes: usize, floats: usize, count: usize): void {
  for (let x: usize = 0; x < count; x++) v128.store(floats + x * 16, inline.always(loadTexel(bytes + x * 4)));
}

export function storeData(floats: usize, bytes: usize, count: usize): void {
  for (let x: usize = 0; x < count; x++) inline.always(storeTexel(bytes + x * 4, v128.load(floats + x * 16)));
}

/** RGB to opaque RGBA, four texels at a time, so both rows need room for up to four more. */
export function addAlpha(rgb: usize, rgba: usize, count: usize): void {
  const opaque = i8x16.splat(-1);
  for (let x: usize = 0; x < count; x += 4) {
    const texels = v128.load(rgb + x * 3);
    v128.store(rgba + x * 4, i8x16.shuffle(texels, opaque, 0, 1, 2, 16, 3, 4, 5, 16, 6, 7, 8, 16, 9, 10, 11, 16));
  }
}

// Colour is filtered in linear light. The fourth lane holds the texel's weight, by which the others are multiplied.

const STEPS = 65535;
export const TO_LINEAR = memory.data(256 * 4, 16);
const TO_SRGB = memory.data(STEPS + 1, 16);

// Transparent texels weigh a little too, so that they keep their colour and leave no black fringe.
const LEAST_WEIGHT: f32 = 1.0 / 4096;

function toLinear(srgb: f64): f64 {
  return srgb <= 0.04045 ? srgb / 12.92 : Math.pow((srgb + 0.055) / 1.055, 2.4);
}

for (let value = 0, step = 0; value < 256; value++) {
  store<f32>(TO_LINEAR + value * 4, <f32>toLinear(value / 255.0));
  const end = min(<i32>Math.ceil(toLinear((value + 0.5) / 255.0) * STEPS), STEPS + 1);
  memory.fill(TO_SRGB + step, <u8>value, end - step);
  step = end;
}

export function expandColor(bytes: usize, floats: usize, count: usize, weighted: bool): void {
  for (let x: usize = 0; x < count; x++) {
    const texel = load<u32>(bytes + x * 4);
    let color = f32x4.splat(1);
    color = v128.load32_lane(TO_LINEAR + (texel & 255) * 4, color, 0);
    color = v128.load32_lane(TO_LINEAR + ((texel >> 8) & 255) * 4, color, 1);
    color = v128.load32_lane(TO_LINEAR + ((texel >> 16) & 255) * 4, color, 2);
    if (weighted) color = f32x4.mul(color, f32x4.splat(<f32>(texel >> 24) * <f32>(1.0 / 255) + LEAST_WEIGHT));
    v128.store(floats + x * 16, color);
  }
}

export function storeColor(floats: usize, bytes: usize, count: usize): void {
  for (let x: usize = 0; x < count; x++) {
    const color = v128.load(floats + x * 16);
    const weight = f32x4.extract_lane(color, 3);
    const scaled = f32x4.add(f32x4.mul(color, f32x4.splat(<f32>STEPS / weight)), f32x4.splat(0.5));
    const steps = i32x4.min_u(i32x4.trunc_sat_f32x4_s(scaled), i32x4.splat(STEPS));
    const red = <u32>load<u8>(TO_SRGB + i32x4.extract_lane(steps, 0));
    const green = <u32>load<u8>(TO_SRGB + i32x4.extract_lane(steps, 1));
    const blue = <u32>load<u8>(TO_SRGB + i32x4.extract_lane(steps, 2));
    const alpha = <u32>((weight - LEAST_WEIGHT) * 255 + 0.5);
    store<u32>(bytes + x * 4, red | (green << 8) | (blue << 16) | (alpha << 24));
  }
}

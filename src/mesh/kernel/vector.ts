// Points, directions and colours, each in the lanes of one vector. `dot` and `cross` ignore the fourth lane.

export function times(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** a + b · factor. */
export function along(a: v128, b: v128, factor: f32): v128 {
  return f32x4.add(a, f32x4.mul(b, f32x4.splat(factor)));
}

export function lerp(a: v128, b: v128, share: f32): v128 {
  return along(a, f32x4.sub(b, a), share);
}

export function sum3(a: v128): f32 {
  return f32x4.extract_lane(a, 0) + f32x4.extract_lane(a, 1) + f32x4.extract_lane(a, 2);
}

export function dot(a: v128, b: v128): f32 {
  return sum3(f32x4.mul(a, b));
}

function rotate(a: v128): v128 {
  return f32x4.shuffle(a, a, 1, 2, 0, 3);
}

export function cross(a: v128, b: v128): v128 {
  return rotate(f32x4.sub(f32x4.mul(a, rotate(b)), f32x4.mul(rotate(a), b)));
}

/** Zero stays zero. */
export function normalize(a: v128): v128 {
  return times(a, 1 / sqrt<f32>(dot(a, a) + 1e-36));
}

export function saturate(a: v128): v128 {
  return f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), a));
}

/** What is not a number becomes `low`. */
export function clamp(value: f32, low: f32, high: f32): f32 {
  return value > low ? (value < high ? value : high) : low;
}

/** Element `index` of an array of three floats an element. */
export function loadVec3(array: usize, index: u32): v128 {
  return v128.and(v128.load(array + index * 12), i32x4(-1, -1, -1, 0));
}

export function interpolate(a: v128, b: v128, c: v128, u: f32, v: f32): v128 {
  return along(along(times(a, 1 - u - v), b, u), c, v);
}

/** Beyond any model. */
export const FAR: f32 = 1e30;

export function length(a: v128): f32 {
  return sqrt(dot(a, a));
}

export function luminance(color: v128): f32 {
  return dot(color, f32x4(0.2126, 0.7152, 0.0722, 0));
}

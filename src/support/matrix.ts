// The same shapes as glTF-Transform's, so that code below scene/ needs no glTF.
export type vec3 = [number, number, number];
export type vec4 = [number, number, number, number];
/** Column-major. */
export type mat4 = [...vec4, ...vec4, ...vec4, ...vec4];

export const IDENTITY: mat4 = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export const scaling = ([x, y, z]: vec3): mat4 => [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];

export const translation = ([x, y, z]: vec3): mat4 => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];

export function multiply(a: mat4, b: mat4): mat4 {
  if (a === IDENTITY || b === IDENTITY) return a === IDENTITY ? b : a;
  return a.map((_, at) => {
    const [row, column] = [at & 3, at & 12];
    return a[row] * b[column] + a[row + 4] * b[column + 1] + a[row + 8] * b[column + 2] + a[row + 12] * b[column + 3];
  }) as mat4;
}

export const axesOf = (m: mat4): vec3[] => [0, 4, 8].map((at) => [m[at], m[at + 1], m[at + 2]]);

export function determinant(m: mat4): number {
  const [x, y, z] = axesOf(m);
  return dot(x, cross(y, z));
}

/** Carries normals as `m` carries points, up to a positive factor. It exists even where `m` flattens. */
export function normalMatrix(m: mat4): mat4 {
  const x: vec3 = [m[0], m[1], m[2]];
  const y: vec3 = [m[4], m[5], m[6]];
  const z: vec3 = [m[8], m[9], m[10]];
  const sign = dot(x, cross(y, z)) < 0 ? -1 : 1;
  const [a, b, c] = [scale(cross(y, z), sign), scale(cross(z, x), sign), scale(cross(x, y), sign)];
  return [a[0], a[1], a[2], 0, b[0], b[1], b[2], 0, c[0], c[1], c[2], 0, 0, 0, 0, 1];
}

/** The inverse of an affine matrix, or null where it has none. */
export function invert(m: mat4): mat4 | null {
  const volume = Math.abs(determinant(m));
  if (!(volume > 1e-30)) return null;
  const n = normalMatrix(m).map((value) => value / volume);
  const inverse: mat4 = [n[0], n[4], n[8], 0, n[1], n[5], n[9], 0, n[2], n[6], n[10], 0, 0, 0, 0, 1];
  [inverse[12], inverse[13], inverse[14]] = transformVector(inverse, [-m[12], -m[13], -m[14]]);
  return inverse;
}

/** Equal but for the rounding of 32-bit floats, whatever the model's unit. */
export function nearlyEqual(a: mat4, b: mat4): boolean {
  const size = Math.max(...axesOf(a).map(length));
  const reach = Math.max(size, Math.hypot(a[12], a[13], a[14]));
  return a.every((value, at) => Math.abs(value - b[at]) <= 1e-4 * (at < 12 ? size : reach));
}

export function transformVector(m: mat4, [x, y, z]: vec3): vec3 {
  return [m[0] * x + m[4] * y + m[8] * z, m[1] * x + m[5] * y + m[9] * z, m[2] * x + m[6] * y + m[10] * z];
}

export const transformPoint = (m: mat4, point: vec3): vec3 => add(transformVector(m, point), [m[12], m[13], m[14]]);

export function multiplyQuaternions([x, y, z, w]: vec4, [i, j, k, r]: vec4): vec4 {
  return [
    w * i + x * r + y * k - z * j,
    w * j - x * k + y * r + z * i,
    w * k + x * j - y * i + z * r,
    w * r - x * i - y * j - z * k,
  ];
}

export const vectorAt = (values: ArrayLike<number>, index: number, stride: number = 3): vec3 => [
  values[index * stride],
  values[index * stride + 1],
  values[index * stride + 2],
];
export const lerp = (from: number, to: number, share: number): number => from + (to - from) * share;

export const add = (a: vec3, b: vec3): vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: vec3, b: vec3): vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: vec3, factor: number): vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: vec3, b: vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: vec3): number => Math.sqrt(dot(a, a));
export const cross = (a: vec3, b: vec3): vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function normalize(a: vec3, fallback: vec3 = [0, 0, 1]): vec3 {
  const size = length(a);
  return size > 0 ? scale(a, 1 / size) : fallback;
}

/** The normal of the triangle whose corners start at `indices[at]`; its length is twice the area. */
export function faceVector(positions: ArrayLike<number>, indices: ArrayLike<number>, at: number): vec3 {
  const origin = vectorAt(positions, indices[at]);
  const u = subtract(vectorAt(positions, indices[at + 1]), origin);
  return cross(u, subtract(vectorAt(positions, indices[at + 2]), origin));
}

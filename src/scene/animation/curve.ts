import type { AnimationSampler, GLTF } from '@gltf-transform/core';
import { readFloats } from '../accessors.js';

/** An animation sampler as plain arrays. */
export interface Curve {
  times: Float32Array;
  values: Float32Array;
  /** Numbers in one value: as many as there are targets for morph weights. */
  size: number;
  interpolation: GLTF.AnimationSamplerInterpolation;
  isRotation: boolean;
}

export function readCurve(sampler: AnimationSampler): Curve {
  const [times, values] = [readFloats(sampler.getInput()!), readFloats(sampler.getOutput()!)];
  const interpolation = sampler.getInterpolation();
  const size = Math.floor(values.length / times.length / (interpolation === 'CUBICSPLINE' ? 3 : 1));
  return { times, values, size, interpolation, isRotation: sampler.getOutput()!.getType() === 'VEC4' };
}

/** The value at a time, on the way straight from key `from` to key `to`. */
export function interpolate(curve: Curve, from: number, to: number, time: number): number[] {
  const { times, values, size, interpolation, isRotation } = curve;
  const span = times[to] - times[from];
  const t = span > 0 ? Math.min(Math.max((time - times[from]) / span, 0), 1) : 0;
  let terms = [
    [from, 1 - t],
    [to, t],
  ];
  if (interpolation === 'STEP') {
    terms = [[t < 1 ? from : to, 1]];
  } else if (interpolation === 'CUBICSPLINE') {
    const ease = t * t * (3 - 2 * t);
    terms = [
      [from * 3 + 1, 1 - ease],
      [from * 3 + 2, span * t * (1 - t) ** 2],
      [to * 3, span * t * t * (t - 1)],
      [to * 3 + 1, ease],
    ];
  } else if (isRotation) {
    const cosine = [0, 1, 2, 3].reduce((total, k) => total + values[from * 4 + k] * values[to * 4 + k], 0);
    const angle = Math.acos(Math.min(Math.abs(cosine), 1 - 1e-12));
    terms = [
      [from, Math.sin((1 - t) * angle)],
      [to, Math.sin(t * angle) * (cosine < 0 ? -1 : 1)],
    ];
  }
  const value = new Array<number>(size).fill(0);
  for (const [element, weight] of terms) for (let k = 0; k < size; k++) value[k] += weight * values[element * size + k];
  const norm = isRotation ? Math.hypot(...value) || 1 : 1;
  return value.map((number) => number / norm);
}

export function evaluate(curve: Curve, time: number): number[] {
  let [low, high] = [0, curve.times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (curve.times[middle] <= time) low = middle;
    else high = middle;
  }
  return interpolate(curve, low, high, time);
}

/** Values whose convex hull holds the whole curve: its keys, and the Bézier points of a spline's tangents. */
export function listControlPoints({ times, values, size, interpolation }: Curve): number[][] {
  const element = (index: number): number[] => Array.from(values.subarray(index * size, (index + 1) * size));
  if (interpolation !== 'CUBICSPLINE') return Array.from(times, (_, key) => element(key));
  return [...times].flatMap((time, key) => {
    const value = element(3 * key + 1);
    const towards = (tangent: number[], other: number = time): number[] =>
      value.map((number, k) => number + (tangent[k] * (other - time)) / 3);
    return [towards(element(3 * key), times[key - 1]), value, towards(element(3 * key + 2), times[key + 1])];
  });
}

/** The largest difference between two values of a curve. A rotation equals its negative. */
export function difference(a: number[], b: number[], isRotation: boolean): number {
  const towards = (sign: number): number =>
    a.reduce((most, value, k) => Math.max(most, Math.abs(value - sign * b[k])), 0);
  return isRotation ? Math.min(towards(1), towards(-1)) : towards(1);
}

/** Whether two keys in a row are so nearly half a turn apart that rounding them could send the turn the other way round. */
export function hasHalfTurn({ values, isRotation, interpolation }: Curve): boolean {
  if (!isRotation || interpolation !== 'LINEAR') return false;
  for (let next = 4; next < values.length; next += 4) {
    let cosine = 0;
    for (let at = next; at < next + 4; at++) cosine += values[at] * values[at - 4];
    if (Math.abs(cosine) < 1e-3) return true;
  }
  return false;
}

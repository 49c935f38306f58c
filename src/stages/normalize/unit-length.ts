/** Just inside the validator's tolerance of 0.00674. */
const TOLERANCE = 0.006;

/**
 * Scales the `fallback.length` values at `start` to unit length, or sets them to `fallback` if they are all zero.
 * Returns whether they needed it.
 */
export function makeUnit(values: Float32Array | number[], start: number, fallback: readonly number[]): boolean {
  let squares = 0;
  for (let axis = 0; axis < fallback.length; axis++) squares += values[start + axis] ** 2;
  const length = Math.sqrt(squares);
  if (Math.abs(length - 1) <= TOLERANCE) return false;
  for (let axis = 0; axis < fallback.length; axis++) {
    values[start + axis] = length > 1e-20 ? values[start + axis] / length : fallback[axis];
  }
  return true;
}

export const NO_ROTATION = [0, 0, 0, 1];

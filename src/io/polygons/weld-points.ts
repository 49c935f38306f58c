import { findEqualVertices } from '../../mesh/weld.js';

/**
 * Each corner's position as the first one that equals it, so that faces which only touch come to share their points.
 * Doubles are compared as two floats each, since one would join neighbours at map coordinates.
 */
export function weldPoints(positions: Float32Array | Float64Array, corners: ArrayLike<number>): Uint32Array {
  const rounded = positions instanceof Float32Array ? positions : new Float32Array(positions);
  const parts = [{ size: 3, values: rounded }];
  if (rounded !== positions) parts.push({ size: 3, values: rounded.map((value, at) => positions[at] - value) });
  const firsts = findEqualVertices(parts, positions.length / 3);
  const welded = new Uint32Array(corners.length);
  for (let corner = 0; corner < welded.length; corner++) welded[corner] = firsts[corners[corner]];
  return welded;
}

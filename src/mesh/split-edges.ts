import { getOrCreate } from '../support/collections.js';
import { dot, normalize, subtract, vectorAt } from '../support/matrix.js';
import {
  countVertices,
  mapAttributes,
  nextCorner,
  pickValues,
  positionsOf,
  sequence,
  type Geometry,
} from './geometry.js';
import { findEqualVertices } from './weld.js';

/**
 * Puts a vertex in the middle of the edge that starts at each of the given corners, in all the triangles that have
 * that edge in space, so that no crack opens at a seam. The new vertices have the joints and `_ID` of one end.
 */
export function splitEdges(geometry: Geometry, corners: number[]): Geometry {
  const { indices } = geometry;
  const count = countVertices(geometry);
  const points = findEqualVertices([geometry.attributes.get('POSITION')!], count);
  const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
  const squareOf = (a: number, b: number): number => {
    const way = subtract(vectorAt(positionsOf(geometry), a), vectorAt(positionsOf(geometry), b));
    return dot(way, way);
  };
  const chosen = new Set(corners.map((corner) => keyOf(points[indices[corner]], points[indices[nextCorner(corner)]])));

  const [starts, ends] = [Array.from(sequence(count)), Array.from(sequence(count))];
  const middles = new Map<number, number>();
  const result: number[] = [];
  const emit = (triangle: number[]): void => {
    const squares = triangle.map((a, n) => {
      const b = triangle[(n + 1) % 3];
      return a < count && b < count && chosen.has(keyOf(points[a], points[b])) ? squareOf(a, b) : -1;
    });
    // The longest goes first, which makes the fewest slivers.
    const longest = Math.max(...squares);
    const at = longest >= 0 ? squares.indexOf(longest) : -1;
    if (at < 0) return void result.push(...triangle);
    const [a, b, c] = [0, 1, 2].map((n) => triangle[(at + n) % 3]);
    const middle = getOrCreate(middles, keyOf(a, b), () => (ends.push(b), starts.push(a) - 1));
    emit([a, middle, c]);
    emit([middle, b, c]);
  };
  for (let at = 0; at < indices.length; at += 3) emit([indices[at], indices[at + 1], indices[at + 2]]);

  return mapAttributes({ ...geometry, indices: Uint32Array.from(result) }, ({ size, values }, semantic, isTarget) => {
    const [first, second] = [starts, ends].map((vertices) => pickValues(values, size, vertices));
    if (/^(JOINTS_|WEIGHTS_|TWO_SIDED|_ID)/.test(semantic)) return { size, values: first };
    const mixed = first.map((value, at) =>
      semantic === 'TANGENT' && at % size === 3 ? value : (value + second[at]) / 2,
    );
    for (let vertex = count; !isTarget && /^(NORMAL|TANGENT)$/.test(semantic) && vertex < starts.length; vertex++)
      mixed.set(normalize(vectorAt(mixed, vertex, size)), vertex * size);
    return { size, values: mixed };
  });
}

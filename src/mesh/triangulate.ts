import earcut from 'earcut';
import type { Polygons } from './normals.js';

const TRIANGLE = [0, 1, 2];
const QUAD_FROM_FIRST = [0, 1, 2, 0, 2, 3];
const QUAD_FROM_SECOND = [1, 2, 3, 1, 3, 0];

/**
 * The corners of a face's triangles, counted from its first corner and wound as the face is. It may be concave.
 * `holeStarts` are the corners at which its holes begin, after its outline.
 */
export function triangulate(
  { positions, corners, faceStarts }: Polygons,
  face: number,
  faceNormals: Float32Array,
  holeStarts?: number[],
): readonly number[] {
  const start = faceStarts[face];
  const count = faceStarts[face + 1] - start;
  if (count <= 3) return count === 3 ? TRIANGLE : [];

  // Seen from the side that the normal points to, the face runs anticlockwise.
  const x = Math.abs(faceNormals[face * 3]);
  const y = Math.abs(faceNormals[face * 3 + 1]);
  const z = Math.abs(faceNormals[face * 3 + 2]);
  const axis = x >= y && x >= z ? 0 : y >= z ? 1 : 2;
  const across = (axis + (faceNormals[face * 3 + axis] > 0 ? 1 : 2)) % 3;
  const up = 3 - axis - across;
  const flat: number[] = [];
  for (let corner = start; corner < start + count; corner++) {
    flat.push(positions[corners[corner] * 3 + across], positions[corners[corner] * 3 + up]);
  }
  if (count === 4) return turn(flat, 0, 1, 2) > 0 && turn(flat, 0, 2, 3) > 0 ? QUAD_FROM_FIRST : QUAD_FROM_SECOND;

  const triangles = earcut(flat, holeStarts);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.slice(at, at + 3);
    if (turn(flat, a, b, c) < 0) [triangles[at + 1], triangles[at + 2]] = [c, b];
  }
  // A face with no area has no ears.
  return triangles.length > 0 ? triangles : TRIANGLE;
}

/** Positive where three points run anticlockwise. */
function turn(flat: number[], a: number, b: number, c: number): number {
  return (
    (flat[b * 2] - flat[a * 2]) * (flat[c * 2 + 1] - flat[a * 2 + 1]) -
    (flat[b * 2 + 1] - flat[a * 2 + 1]) * (flat[c * 2] - flat[a * 2])
  );
}

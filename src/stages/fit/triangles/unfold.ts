import type { vec3 } from '@gltf-transform/core';
import { add, dot, faceVector, length, normalize, vectorAt } from '../../../support/matrix.js';
import type { Surface } from './surface.js';

/** A triangle whose normal has less than this cosine with the source's is on its edge or its back. */
const UPRIGHT = 0.2;
/** The length of the mean normal around a point, above which the source is smooth there. */
const SMOOTH = 0.9;

/**
 * meshoptimizer refuses a collapse that flips a triangle, but many collapses can turn one over by degrees, as at the
 * pole of a sphere. Where the source is smooth, this swaps the diagonal of such a triangle and a neighbour.
 */
export function unfold(surface: Surface, source: Uint32Array): Uint32Array {
  const { positions, points } = surface;
  const indices = source.slice();
  const normals = measureNormals(surface, indices);
  const normalAt = (corner: number): vec3 => vectorAt(normals, points[indices[corner]]);
  const edgeKey = (from: number, to: number): number => from * points.length + to;
  const next = (corner: number): number => corner + (corner % 3 === 2 ? -2 : 1);

  for (let pass = 0, isChanged = true; isChanged && pass < 8; pass++) {
    isChanged = false;
    let edges: Map<number, number> | undefined;
    const touched = new Set<number>();
    for (let at = 0; at < indices.length; at += 3) {
      const expected = add(add(normalAt(at), normalAt(at + 1)), normalAt(at + 2));
      if (length(expected) < 3 * SMOOTH || touched.has(at)) continue;
      const uprightness = (corners: ArrayLike<number>, first: number = 0): number =>
        dot(normalize(faceVector(positions, corners, first), [0, 0, 0]), normalize(expected));
      if (uprightness(indices, at) >= UPRIGHT) continue;

      edges ??= new Map(Array.from(indices, (vertex, corner) => [edgeKey(vertex, indices[next(corner)]), corner]));
      for (let corner = at; corner < at + 3; corner++) {
        const [a, b, c] = [corner, next(corner), next(next(corner))].map((place) => indices[place]);
        const across = edges.get(edgeKey(b, a));
        if (across === undefined || touched.has(across - (across % 3))) continue;
        const [other, d] = [across - (across % 3), indices[next(next(across))]];
        const swapped = [c, a, d, d, b, c];
        const harm = (first: number, second: number): number =>
          Math.max(UPRIGHT - first, 0) + Math.max(UPRIGHT - second, 0);
        const gain =
          harm(uprightness(indices, at), uprightness(indices, other)) -
          harm(uprightness(swapped), uprightness(swapped, 3));
        if (gain < 0.01 || points[c] === points[d] || edges.has(edgeKey(c, d)) || edges.has(edgeKey(d, c))) continue;
        indices.set(swapped.slice(0, 3), at);
        indices.set(swapped.slice(3), other);
        touched.add(at).add(other);
        isChanged = true;
        break;
      }
    }
  }
  return indices;
}

/** The source's mean normal, by area, at each point that is still in use. It is shorter than 1 at a crease. */
function measureNormals({ positions, points, indices: source }: Surface, indices: Uint32Array): Float32Array {
  const [normals, areas] = [new Float32Array(positions.length), new Float32Array(points.length)];
  for (const vertex of indices) areas[points[vertex]] = 1e-30;
  source.forEach((vertex, corner) => {
    const point = points[vertex];
    if (!areas[point]) return;
    const face = faceVector(positions, source, corner - (corner % 3));
    normals.set(add(vectorAt(normals, point), face), point * 3);
    areas[point] += length(face);
  });
  return normals.map((value, at) => value && value / areas[Math.floor(at / 3)]);
}

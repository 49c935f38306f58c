/** Measures how far one surface lies from another, which meshoptimizer's own error only estimates. */
import type { vec3 } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import { sequence } from '../../../mesh/geometry.js';
import { scatter } from '../../../mesh/hash.js';
import { add, cross, dot, faceVector, length, scale, subtract, vectorAt } from '../../../support/matrix.js';

const LEAF_SIZE = 6;
const PROBE_CELLS = 48;

interface Nearest {
  distance: number;
  /** Where the triangle starts in the indices. */
  at: number;
}

interface Branch {
  box: Box;
  triangles: Uint32Array;
  halves?: Branch[];
}

/**
 * A function that gives the triangle nearest to a point, or any that is within `enough`.
 * Its tree is built only where it is asked.
 */
export function createNearestSearch(
  positions: Float32Array,
  indices: Uint32Array,
): (point: vec3, enough?: number) => Nearest {
  const grow = (triangles: Uint32Array): Branch => {
    const box = new Box();
    for (const triangle of triangles) for (let k = 0; k < 3; k++) box.include(positions, indices[triangle * 3 + k] * 3);
    return { box, triangles };
  };
  const split = ({ box, triangles }: Branch): Branch[] => {
    const sides = subtract(box.max, box.min);
    const axis = Math.max(sides.indexOf(Math.max(...sides)), 0);
    const along = (corner: number): number => positions[indices[corner] * 3 + axis];
    const middle = (triangle: number): number =>
      along(triangle * 3) + along(triangle * 3 + 1) + along(triangle * 3 + 2);
    const mean = triangles.reduce((total, triangle) => total + middle(triangle), 0) / triangles.length;
    let below = 0;
    triangles.forEach((triangle, at) => {
      if (!(middle(triangle) < mean)) return;
      triangles[at] = triangles[below];
      triangles[below++] = triangle;
    });
    // Lopsided halves would make the tree deep.
    const least = Math.ceil(triangles.length / 16);
    below = Math.min(Math.max(below, least), triangles.length - least);
    return [grow(triangles.subarray(0, below)), grow(triangles.subarray(below))];
  };
  const root = grow(sequence(indices.length / 3));

  return (point, enough = 0) => {
    const nearest = { distance: Infinity, at: 0 };
    const gapTo = ({ box: { min, max } }: Branch): number => {
      const gap = (axis: number): number => Math.max(min[axis] - point[axis], point[axis] - max[axis], 0);
      return length([gap(0), gap(1), gap(2)]);
    };
    const visit = (branch: Branch): void => {
      if (nearest.distance <= enough || !(gapTo(branch) < nearest.distance)) return;
      if (branch.triangles.length <= LEAF_SIZE) {
        for (const triangle of branch.triangles) {
          const distance = distanceToTriangle(point, positions, indices, triangle * 3);
          if (distance < nearest.distance) Object.assign(nearest, { distance, at: triangle * 3 });
        }
        return;
      }
      const [a, b] = (branch.halves ??= split(branch));
      const nearer = gapTo(a) < gapTo(b) ? a : b;
      visit(nearer);
      visit(nearer === a ? b : a);
    };
    visit(root);
    return nearest;
  };
}

function distanceToTriangle(point: vec3, positions: Float32Array, indices: Uint32Array, at: number): number {
  const normal = faceVector(positions, indices, at);
  let [isAbove, least, height] = [true, Infinity, 0];
  for (let k = 0; k < 3; k++) {
    const start = vectorAt(positions, indices[at + k]);
    const edge = subtract(vectorAt(positions, indices[at + ((k + 1) % 3)]), start);
    const offset = subtract(point, start);
    isAbove &&= dot(cross(edge, offset), normal) > 0;
    const along = Math.min(Math.max(dot(offset, edge) / dot(edge, edge) || 0, 0), 1);
    least = Math.min(least, length(subtract(offset, scale(edge, along))));
    height = dot(offset, normal);
  }
  return isAbove ? Math.abs(height) / length(normal) : least;
}

/** One vertex from each cell of a grid, so that thin features are probed as well as broad ones. */
export function pickSpreadVertices(positions: Float32Array, indices: Uint32Array): number[] {
  const picked = new Map<number, number>();
  const cell = (at: number): number => Math.floor((positions[at] + 1) * PROBE_CELLS);
  for (const vertex of indices) {
    const key = (cell(vertex * 3) << 16) ^ (cell(vertex * 3 + 1) << 8) ^ cell(vertex * 3 + 2);
    if (!picked.has(key)) picked.set(key, vertex);
  }
  return [...picked.values()];
}

/** Points spread over the triangles by area. */
export function sampleArea(positions: Float32Array, indices: Uint32Array, count: number): vec3[] {
  const areas = Float64Array.from({ length: indices.length / 3 }, (_, n) =>
    length(faceVector(positions, indices, n * 3)),
  );
  const step = areas.reduce((total, area) => total + area, 0) / count;
  const samples: vec3[] = [];
  let passed = 0;
  areas.forEach((area, triangle) => {
    for (passed += area; step > 0 && passed > (samples.length + 0.5) * step;) {
      const [a, b, c] = [0, 1, 2].map((k) => vectorAt(positions, indices[triangle * 3 + k]));
      const [out, across] = [Math.sqrt(scatter(samples.length, 0)), scatter(samples.length, 1)];
      samples.push(add(scale(a, 1 - out), add(scale(b, out * (1 - across)), scale(c, out * across))));
    }
  });
  return samples;
}

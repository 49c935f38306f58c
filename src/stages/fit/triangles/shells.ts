import type { vec3 } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import { lookUp } from '../../../mesh/geometry.js';
import { scatter } from '../../../mesh/hash.js';
import { DisjointSets, findOpenVertices } from '../../../mesh/topology.js';
import { maxBy } from '../../../support/collections.js';
import { cross, dot, faceVector, length, normalize, subtract, vectorAt } from '../../../support/matrix.js';
import type { Surface } from './surface.js';

const TETRAHEDRON: vec3[] = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];

/** A connected piece of the surface: what a user calls a part. */
export interface Shell {
  points: number[];
  radius: number;
  area: number;
  /** The least that it can cost: a tetrahedron if it is closed, else a triangle. */
  floor: number;
  /** It holds the model's bounds or a pinned vertex, so it stays. */
  essential: boolean;
}

export interface Shells {
  /** In the order in which they would be dropped. */
  list: Shell[];
  /** For each vertex, its shell's place in the list. */
  rankOf: Uint32Array;
}

export function findShells(surface: Surface, essentialVertices: number[]): Shells {
  const { points, positions, costs } = surface;
  const indices = lookUp(surface.indices, points);
  const labels = new DisjointSets(points.length).uniteTriangles(indices).label();
  const open = findOpenVertices(indices, points.length);
  const seen = new Uint8Array(points.length);
  const shells = new Map<number, Shell>();
  for (let at = 0; at < indices.length; at += 3) {
    const label = labels[indices[at]];
    if (!shells.has(label))
      shells.set(label, { points: [], radius: 0, area: 0, floor: 4 * costs[label], essential: false });
    const shell = shells.get(label)!;
    shell.area += (length(faceVector(positions, indices, at)) / 2) * costs[label];
    for (let corner = at; corner < at + 3; corner++) {
      if (seen[indices[corner]]) continue;
      seen[indices[corner]] = 1;
      shell.points.push(indices[corner]);
      if (open[indices[corner]]) shell.floor = costs[label];
    }
  }
  for (const vertex of essentialVertices) {
    const shell = shells.get(labels[points[vertex]]);
    if (shell) shell.essential = true;
  }

  const order = [...shells].map(([label, shell]) => {
    const box = new Box();
    for (const point of shell.points) box.include(positions, point * 3);
    shell.radius = box.diagonal / 2;
    // The jitter thins out parts of one size evenly, not from one end of the model.
    return { label, shell, key: +shell.essential * 1e3 + shell.radius * (1 + 0.05 * scatter(label)) };
  });
  order.sort((a, b) => a.key - b.key);
  const ranks = new Uint32Array(points.length);
  order.forEach(({ label }, rank) => (ranks[label] = rank));
  return { list: order.map(({ shell }) => shell), rankOf: points.map((point) => ranks[labels[point]]) };
}

/** The corners of a large tetrahedron inside a shell, or of a triangle if it is flat. Locked, they keep it in being. */
export function findCorners(positions: Float32Array, points: number[]): number[] {
  const at = (point: number): vec3 => vectorAt(positions, point);
  const farthest = (origin: number, measure: (offset: vec3) => number): number => {
    const from = at(origin);
    return maxBy(points, (point) => measure(subtract(at(point), from)));
  };
  const normalOf = (a: number, b: number, c: number): vec3 => normalize(faceVector(positions, [a, b, c], 0));
  const opposite = (a: number, b: number, c: number): number => {
    const normal = normalOf(a, b, c);
    return farthest(a, (offset) => Math.abs(dot(offset, normal)));
  };

  const volumeOf = ([a, b, c, d]: number[]): number =>
    Math.abs(dot(subtract(at(d), at(a)), faceVector(positions, [a, b, c], 0)));
  const enlarge = ([, b, c, d]: number[]): number[] => [b, c, d, opposite(b, c, d)];

  const a = farthest(points[0], length);
  const b = farthest(a, length);
  const line = subtract(at(b), at(a));
  const c = farthest(a, (offset) => length(cross(offset, line)));
  const longest = [a, b, c, opposite(a, b, c)];
  if (volumeOf(longest) < 1e-4 * length(line) * length(faceVector(positions, longest, 0))) return [a, b, c];
  // In a box, the tetrahedron on the long diagonal has half the volume of the one on alternate corners.
  const regular = TETRAHEDRON.map((direction) => farthest(a, (offset) => dot(offset, direction)));
  return maxBy(
    [longest, regular].map((corners) => enlarge(enlarge(corners))),
    volumeOf,
  );
}

/** The vertices that set the bounds. */
export function findExtremes({ positions, indices }: Surface): number[] {
  if (!indices.length) return [];
  const extremes = new Array<number>(6).fill(indices[0]);
  for (const vertex of indices) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[vertex * 3 + axis];
      if (value < positions[extremes[axis] * 3 + axis]) extremes[axis] = vertex;
      if (value > positions[extremes[axis + 3] * 3 + axis]) extremes[axis + 3] = vertex;
    }
  }
  return extremes;
}

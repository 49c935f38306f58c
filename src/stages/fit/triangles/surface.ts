import {
  countVertices,
  filterTriangles,
  positionsOf,
  reverseWinding,
  sequence,
  TWO_SIDED,
} from '../../../mesh/geometry.js';
import { stitch } from '../../../mesh/stitch.js';
import { sum } from '../../../support/collections.js';
import { scale, subtract, transformPoint, vectorAt } from '../../../support/matrix.js';
import { describeAppearance, type Appearance } from './appearance.js';
import type { Frame, Piece } from './pieces.js';

/**
 * All the pieces of a level as one mesh in world space, with a diagonal of 1. Simplifying that as a whole always takes
 * the cheapest edge of any part next, which shares the budget by error.
 */
export interface Surface {
  pieces: Piece[];
  /** The first vertex of each piece. */
  firsts: number[];
  indices: Uint32Array;
  appearance: Appearance;
  /** Nothing in it moves against anything else. */
  isRigid: boolean;

  // For each vertex:
  positions: Float32Array;
  pieceOf: Uint32Array;
  /** What a triangle that starts here counts toward the budget, with its copies and its back face. */
  costs: Float32Array;
  /** The vertex that stands for all those at its point. */
  points: Uint32Array;
  /** The next vertex at the same point, in a ring. */
  nextAtPoint: Uint32Array;
}

export function buildSurface(pieces: Piece[], frame: Frame): Surface {
  const count = sum(pieces, ({ geometry }) => countVertices(geometry));
  const indices = new Uint32Array(sum(pieces, ({ geometry }) => geometry.indices.length));
  const [positions, costs, bodies] = [3, 1, 1].map((size) => new Float32Array(count * size));
  const pieceOf = new Uint32Array(count);
  const firsts: number[] = [];

  let [vertex, at] = [0, 0];
  pieces.forEach(({ geometry, mirrored, places, matrixAt, bodyAt }, piece) => {
    firsts.push(vertex);
    for (const index of mirrored ? reverseWinding(geometry.indices) : geometry.indices) indices[at++] = vertex + index;
    const [local, twoSided] = [positionsOf(geometry), geometry.attributes.get(TWO_SIDED)?.values];
    for (let own = 0; own * 3 < local.length; own++, vertex++) {
      const offset = subtract(transformPoint(matrixAt(own), vectorAt(local, own)), frame.center);
      positions.set(scale(offset, 1 / frame.diagonal), vertex * 3);
      costs[vertex] = places.length * (1 + (twoSided?.[own] ?? 0));
      bodies[vertex] = bodyAt(own);
      pieceOf[vertex] = piece;
    }
  });

  const points = stitch(positions, indices, pieceOf, bodies);
  const nextAtPoint = sequence(count);
  points.forEach((point, other) => {
    if (point !== other) [nextAtPoint[other], nextAtPoint[point]] = [nextAtPoint[point], other];
  });
  const drawn = filterTriangles(indices, (first) => {
    const [a, b, c] = [points[indices[first]], points[indices[first + 1]], points[indices[first + 2]]];
    return a !== b && b !== c && c !== a;
  });
  const appearance = describeAppearance(pieces, firsts, positions, frame);
  const isRigid =
    bodies.every((body) => body === bodies[0]) &&
    pieces.every(({ geometry }) => !geometry.targets.length && !geometry.attributes.has('JOINTS_0'));
  return { pieces, firsts, isRigid, indices: drawn, appearance, positions, pieceOf, costs, points, nextAtPoint };
}

export function costOf({ costs }: Surface, indices: Uint32Array): number {
  let total = 0;
  for (let at = 0; at < indices.length; at += 3) total += costs[indices[at]];
  return total;
}

export function listAtPoint({ nextAtPoint }: Surface, vertex: number): number[] {
  const vertices = [vertex];
  for (let other = nextAtPoint[vertex]; other !== vertex; other = nextAtPoint[other]) vertices.push(other);
  return vertices;
}

/** Null where no map reads it. */
export function uvAt({ pieces, pieceOf, firsts }: Surface, vertex: number): [number, number] | null {
  const { geometry, textured } = pieces[pieceOf[vertex]];
  if (!textured) return null;
  const at = (vertex - firsts[pieceOf[vertex]]) * 2;
  const { values } = geometry.attributes.get('TEXCOORD_0')!;
  return [values[at], values[at + 1]];
}

/** Whether two vertices at one point have no seam of material or texture between them. */
export function areSeamless(surface: Surface, a: number, b: number): boolean {
  if (surface.pieceOf[a] !== surface.pieceOf[b]) return false;
  const [first, second] = [uvAt(surface, a), uvAt(surface, b)];
  return !first || Math.abs(first[0] - second![0]) + Math.abs(first[1] - second![1]) < 1e-4;
}

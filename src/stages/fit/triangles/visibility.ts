import { filterTriangles, lookUp } from '../../../mesh/geometry.js';
import { groupBy, maxBy, sum } from '../../../support/collections.js';
import { DepthView } from './depth-view.js';
import type { Surface } from './surface.js';

/** A vertex this many pixels behind what is drawn still counts as seen. */
const DEPTH_SLACK = 1;
/** A depth that is off by this many pixels is as wrong as a hole. */
const WRONG_DEPTH = 6;

/**
 * 1 for each point that can be seen from outside, unlike the pistons of an engine. Only opaque triangles hide
 * anything, and only what moves with them: all but the largest rigid body counts as seen.
 */
export function findSeenPoints(surface: Surface, indices: Uint32Array): Uint8Array {
  const { pieces, pieceOf, points, positions } = surface;
  const bodies = groupBy(
    pieces.filter(({ isSolid }) => isSolid),
    ({ bodyAt }) => bodyAt(0),
  );
  const body = new Set(maxBy(bodies.values(), (members) => sum(members, ({ geometry }) => geometry.indices.length)));
  const solid = filterTriangles(lookUp(indices, points), (at) => body.has(pieces[pieceOf[indices[at]]]));
  const seen = new Uint8Array(points.length);
  for (const vertex of indices) if (!body.has(pieces[pieceOf[vertex]])) seen[points[vertex]] = 1;

  const camera = new DepthView(positions, solid, 256);
  for (let view = 0, count = 32; view < count; view++) {
    const { nearest, depths, screen, vertices, pixels } = camera.draw(view, count);
    for (const at of nearest) if (at >= 0) seen[solid[at]] = seen[solid[at + 1]] = seen[solid[at + 2]] = 1;
    // Triangles smaller than a pixel may win none.
    for (const point of vertices) {
      const pixel = Math.round(screen[point * 3 + 1]) * pixels + Math.round(screen[point * 3]);
      if (!(depths[pixel] > screen[point * 3 + 2] + DEPTH_SLACK)) seen[point] = 1;
    }
    // With so little left unseen, more views would change nothing that matters.
    if (sum(vertices, (point) => seen[point]) > 0.95 * vertices.length) return seen.fill(1);
  }
  return seen;
}

/** A function that tells how unlike the source some other triangles look, as the share of wrong pixels. */
export function createJudge({ positions }: Surface, source: Uint32Array): (indices: Uint32Array) => number {
  const photograph = (indices: Uint32Array): Float32Array[] => {
    const camera = new DepthView(positions, indices, 128);
    return Array.from({ length: 10 }, (_, view) => camera.draw(view, 10).depths.slice());
  };
  const expected = photograph(source);
  const covered = sum(expected, (depths) => depths.filter(Number.isFinite).length) || 1;
  return (indices) => {
    let wrong = 0;
    photograph(indices).forEach((depths, view) => {
      // Where both are empty the difference is no number, and counts as none.
      depths.forEach(
        (depth, pixel) => (wrong += Math.min(Math.abs(depth - expected[view][pixel]) / WRONG_DEPTH, 1) || 0),
      );
    });
    return wrong / covered;
  };
}

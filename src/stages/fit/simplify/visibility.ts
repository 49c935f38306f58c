/** Finds what is buried inside a model, such as the pistons of an engine, by drawing its depth from all around. */
import type { vec3 } from '@gltf-transform/core';
import { groupBy, maxBy, sum } from '../collections.js';
import { filterTriangles } from '../geometry/geometry.js';
import { cross } from '../geometry/matrix.js';
import { perpendicular } from '../geometry/shading.js';
import type { Surface } from './surface.js';

const VIEWS = 32;
const PIXELS = 256;
/** A vertex this many pixels behind what is drawn still counts as seen. */
const DEPTH_SLACK = 1;

/**
 * 1 for each point that can be seen from outside. Only opaque triangles hide anything, and only what moves with them:
 * all but the largest rigid body counts as seen.
 */
export function findSeenPoints(surface: Surface, indices: Uint32Array): Uint8Array {
  const { pieces, pieceOf, points, positions } = surface;
  const bodies = groupBy(
    pieces.filter(({ isSolid }) => isSolid),
    ({ bodyAt }) => bodyAt(0),
  );
  const body = new Set(maxBy(bodies.values(), (members) => sum(members, ({ geometry }) => geometry.indices.length)));
  const corners = indices.map((vertex) => points[vertex]);
  const solid = filterTriangles(corners, (at) => body.has(pieces[pieceOf[indices[at]]]));
  const seen = new Uint8Array(points.length);
  for (const vertex of indices) if (!body.has(pieces[pieceOf[vertex]])) seen[points[vertex]] = 1;

  const used = [...new Set(solid)];
  const screen = new Float32Array(positions.length);
  const [depths, nearest] = [new Float32Array(PIXELS ** 2), new Int32Array(PIXELS ** 2)];
  for (let view = 0; view < VIEWS; view++) {
    viewAxes(view).forEach(([x, y, z], axis) => {
      for (const point of used) {
        const at = point * 3;
        screen[at + axis] = (0.5 + x * positions[at] + y * positions[at + 1] + z * positions[at + 2]) * (PIXELS - 1);
      }
    });
    depths.fill(-Infinity);
    nearest.fill(-1);
    for (let at = 0; at < solid.length; at += 3) drawTriangle(screen, solid, at, depths, nearest);
    for (const at of nearest) if (at >= 0) seen[solid[at]] = seen[solid[at + 1]] = seen[solid[at + 2]] = 1;
    // Triangles smaller than a pixel may win none.
    for (const point of used) {
      const pixel = Math.round(screen[point * 3 + 1]) * PIXELS + Math.round(screen[point * 3]);
      if (!(depths[pixel] > screen[point * 3 + 2] + DEPTH_SLACK)) seen[point] = 1;
    }
  }
  return seen;
}

/** Right, up and towards the eye, for eyes spread over a sphere by the golden angle. */
function viewAxes(view: number): vec3[] {
  const height = 1 - (2 * view + 1) / VIEWS;
  const [radius, angle] = [Math.sqrt(1 - height ** 2), view * Math.PI * (3 - Math.sqrt(5))];
  const eye: vec3 = [radius * Math.cos(angle), height, radius * Math.sin(angle)];
  const up = perpendicular([0, 1, 0], eye);
  return [cross(up, eye), up, eye];
}

function drawTriangle(
  screen: Float32Array,
  indices: Uint32Array,
  at: number,
  depths: Float32Array,
  nearest: Int32Array,
): void {
  const [a, b, c] = [indices[at] * 3, indices[at + 1] * 3, indices[at + 2] * 3];
  const [ax, ay] = [screen[a], screen[a + 1]];
  const [bx, by, cx, cy] = [screen[b] - ax, screen[b + 1] - ay, screen[c] - ax, screen[c + 1] - ay];
  const area = bx * cy - by * cx;
  if (!(area > 0)) return;
  const [left, right] = [
    Math.max(Math.ceil(ax + Math.min(0, bx, cx)), 0),
    Math.min(ax + Math.max(0, bx, cx), PIXELS - 1),
  ];
  const [bottom, top] = [
    Math.max(Math.ceil(ay + Math.min(0, by, cy)), 0),
    Math.min(ay + Math.max(0, by, cy), PIXELS - 1),
  ];
  for (let y = bottom; y <= top; y++) {
    for (let x = left; x <= right; x++) {
      const u = ((x - ax) * cy - (y - ay) * cx) / area;
      const v = (bx * (y - ay) - by * (x - ax)) / area;
      if (u < 0 || v < 0 || u + v > 1) continue;
      const depth = (1 - u - v) * screen[a + 2] + u * screen[b + 2] + v * screen[c + 2];
      if (depth <= depths[y * PIXELS + x]) continue;
      depths[y * PIXELS + x] = depth;
      nearest[y * PIXELS + x] = at;
    }
  }
}

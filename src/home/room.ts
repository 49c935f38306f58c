import type { Node } from '@gltf-transform/core';
import { measureBounds } from '../scene/bounds.js';
import { Pose } from '../scene/pose.js';
import { createGeometryReader, hasTriangles } from '../scene/primitives.js';
import { IDENTITY } from '../support/matrix.js';

const LEAST_SIDE_METRES = 2.5;

/** Of the ground that the model's box covers. The underside of a ball comes to 0.15. */
const LEAST_FLOOR_SHARE = 0.25;

/** The cosine of the steepest slope that counts as floor. */
const LEAST_UP = 0.9;

/** Whether there is space to walk about, with a floor in the lower half of it. It is a guess, so it only adds a hint. */
export function looksLikeRoom(nodes: Node[]): boolean {
  const pose = new Pose();
  const bounds = measureBounds(nodes, pose);
  if (!bounds) return false;
  const [width, height, depth] = bounds.max.map((high, axis) => high - bounds.min[axis]);
  if (Math.min(width, depth) < LEAST_SIDE_METRES) return false;

  const geometryOf = createGeometryReader();
  let area = 0;
  for (const node of nodes) {
    for (const geometry of (node.getMesh()?.listPrimitives() ?? []).filter(hasTriangles).map(geometryOf)) {
      const points = pose.positionsOf({ node, matrix: IDENTITY, geometry });
      area += measureLevelArea(points, geometry.indices, bounds.min[1] + height / 2);
    }
  }
  return area >= width * depth * LEAST_FLOOR_SHARE;
}

/** The ground under the nearly level triangles up to a height, whichever way they face. */
function measureLevelArea(points: Float64Array, indices: Uint32Array, top: number): number {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [indices[at] * 3, indices[at + 1] * 3, indices[at + 2] * 3];
    if (points[a + 1] > top) continue;
    const [ux, uy, uz] = [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]];
    const [vx, vy, vz] = [points[c] - points[a], points[c + 1] - points[a + 1], points[c + 2] - points[a + 2]];
    const up = Math.abs(uz * vx - ux * vz);
    if (up >= LEAST_UP * Math.hypot(uy * vz - uz * vy, up, ux * vy - uy * vx)) area += up / 2;
  }
  return area;
}

/** SketchUp can export a face twice, once for each side. Drawn from both sides, such twins would show through each other. */
import type { Polygons } from '../../mesh/normals.js';
import { indexCorners } from '../../mesh/topology.js';
import { sum } from '../../support/collections.js';
import { weldPoints } from '../polygons/weld-points.js';

/** For each face of each of the polygons, 1 if any of them has a face on the same points that runs the other way. */
export function findTwins(all: Polygons[]): Uint8Array[] {
  const { points, pointCount } = numberPoints(all);
  // A face is known by its lowest point, and the points after and before that.
  const lowest = new Int32Array(sum(all, countFaces));
  const after = new Int32Array(lowest.length);
  const before = new Int32Array(lowest.length);
  let face = 0;
  all.forEach(({ faceStarts }, at) => {
    const own = points[at];
    for (let next = 1; next < faceStarts.length; next++, face++) {
      const start = faceStarts[next - 1];
      const end = faceStarts[next];
      let least = start;
      for (let corner = start + 1; corner < end; corner++) if (own[corner] < own[least]) least = corner;
      lowest[face] = own[least];
      after[face] = own[least + 1 < end ? least + 1 : start];
      before[face] = own[least > start ? least - 1 : end - 1];
    }
  });

  const twins = new Uint8Array(lowest.length);
  const { heads, next } = indexCorners(lowest, pointCount);
  for (const head of heads) {
    if (head < 0 || next[head] < 0) continue;
    const corners = new Set<number>();
    for (face = head; face >= 0; face = next[face]) corners.add(after[face] * pointCount + before[face]);
    for (face = head; face >= 0; face = next[face])
      if (after[face] !== before[face] && corners.has(before[face] * pointCount + after[face])) twins[face] = 1;
  }
  let start = 0;
  return all.map((polygons) => twins.subarray(start, (start += countFaces(polygons))));
}

const countFaces = ({ faceStarts }: Polygons): number => faceStarts.length - 1;

/** The corners of each, as numbers that are equal for equal positions. */
function numberPoints(all: Polygons[]): { points: Uint32Array[]; pointCount: number } {
  const lists = [...new Set(all.map(({ positions }) => positions))];
  const positions = new Float64Array(sum(lists, ({ length }) => length));
  const firstPoints = new Map<ArrayLike<number>, number>();
  let pointCount = 0;
  for (const list of lists) {
    positions.set(list, 3 * pointCount);
    firstPoints.set(list, pointCount);
    pointCount += list.length / 3;
  }
  const corners = new Uint32Array(sum(all, ({ corners }) => corners.length));
  let end = 0;
  for (const polygons of all) {
    const first = firstPoints.get(polygons.positions)!;
    for (let corner = 0; corner < polygons.corners.length; corner++) corners[end++] = first + polygons.corners[corner];
  }
  const welded = weldPoints(positions, corners);
  let start = 0;
  return { points: all.map(({ corners }) => welded.subarray(start, (start += corners.length))), pointCount };
}

/** Finds the faces that show only in a gap or under a rim, by drawing them from many sides. A pixel costs far less than a ray. */
import { lookUp, renumber } from '../../mesh/geometry.js';
import { countMissedPixels } from '../../mesh/tracer/views.js';
import type { Analysis } from '../analysis.js';
import type { Shape } from '../simplify/collapse.js';
import { TUNING } from '../tuning.js';
import { isBack, listCorners } from './rays.js';
import { poseShape, traceFaces } from './trace-shape.js';

/** The side of the pictures. Many small ones find more gaps than a few large ones. */
const SIZE = 160;

/** For each unseen face, the flawed pixels in 10,000 that leaving it out would cause. */
export function measureGaps(
  analysis: Analysis,
  shape: Shape,
  seen: number[],
  unseen: number[],
  views: number,
): Promise<Float64Array> {
  const { coveredWeight, hairline } = TUNING.gaps;
  return analysis.model.workspace.scope(async () => {
    const model = traceFaces(analysis, shape, [...seen, ...unseen]);
    const poses = [shape.positions, ...poseShape(analysis, shape)];
    const missed = new Float64Array(unseen.length);
    let covered = 0;
    for (const [turn, pose] of poses.entries()) {
      const cameras = analysis.viewer.placeCameras(pose, Math.ceil(views / poses.length), turn);
      const counts = await countMissedPixels(model.posed(pose), cameras, SIZE, (hairline * SIZE) / 2, seen.length);
      for (let n = 0; n < unseen.length; n++) missed[n] += counts[2 * n] + coveredWeight * counts[2 * n + 1];
      covered += counts[2 * unseen.length];
    }
    shareWithNeighbours(analysis, shape, unseen, missed);
    return missed.map((pixels) => (10_000 * pixels) / Math.max(covered, 1));
  });
}

/** Which of the faces in a gap a view happens to meet is chance, so each passes some of its pixels to those around it. */
function shareWithNeighbours({ points }: Analysis, shape: Shape, faces: number[], pixels: Float64Array): void {
  const { shared, sharedUpTo } = TUNING.gaps;
  const corners = lookUp(lookUp(listCorners(shape.indices, faces), shape.sources), points);
  const { sources, indices } = renumber(corners, points.length);
  const placeOf = (corner: number): number => 2 * indices[corner] + +isBack(faces[Math.floor(corner / 3)]);
  const sums = new Float64Array(2 * sources.length);
  const counts = new Uint32Array(2 * sources.length);
  for (let corner = 0; corner < corners.length; corner++) {
    sums[placeOf(corner)] += Math.min(pixels[Math.floor(corner / 3)], sharedUpTo) / 3;
    counts[placeOf(corner)]++;
  }
  for (let corner = 0; corner < corners.length; corner++)
    pixels[Math.floor(corner / 3)] += (shared * sums[placeOf(corner)]) / counts[placeOf(corner)];
}

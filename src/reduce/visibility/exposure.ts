/** How much each component of the source is seen, and which cannot be seen at all. */
import { sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { sampleTriangles } from '../surface/components.js';
import { TUNING } from '../tuning.js';
import { findVisibleFaces, listDrawnFaces, measureFaceExposures, triangleOf } from './rays.js';

const RAYS_PER_SAMPLE = 8;
/** A component that the first rays missed gets this many times the samples, and the rays from each. */
const SECOND_LOOK = 3;

export interface Exposure {
  // For each component:
  /** Its area, each part counted by how much it is seen. 0 where it cannot be seen at all. */
  weights: number[];
  /** The area of it that can be seen. */
  visibleAreas: number[];
  /** Some triangles that show, spread by area. */
  seenTriangles: number[];
}

export async function measureExposure(analysis: Analysis): Promise<Exposure> {
  const { components, componentOfTriangle, model, viewer, surface } = analysis;
  const { samples } = TUNING.visibility;
  const total = sum(components, ({ area }) => area);
  const least = Math.min(8, (2 * samples) / components.length);
  const counts = components.map(({ area }) => Math.ceil(Math.max((samples * area) / total, least)));
  const weights = components.map(() => 0);
  const visibleAreas = components.map(() => 0);
  const seenTriangles: number[] = [];
  const record = (face: number, exposure: number, density: number): void => {
    const n = componentOfTriangle[triangleOf(face)];
    const area = components[n].area / counts[n] / density;
    weights[n] += exposure * area;
    visibleAreas[n] += area;
    seenTriangles.push(triangleOf(face));
  };

  const faces = listDrawnFaces(model, sampleTriangles(analysis, (_, n) => counts[n]).flat());
  const exposures = await measureFaceExposures(model, viewer, faces, RAYS_PER_SAMPLE);
  exposures.forEach((exposure, n) => exposure > 0 && record(faces[n], exposure, 1));

  const rays = SECOND_LOOK * RAYS_PER_SAMPLE * (viewer.isInside ? SECOND_LOOK : 1);
  const missed = listDrawnFaces(
    model,
    sampleTriangles(analysis, (_, n) => (weights[n] ? 0 : SECOND_LOOK * counts[n])).flat(),
  );
  for (const face of await findVisibleFaces(model, surface.poses, viewer, missed, () => rays))
    record(face, 1 / rays, SECOND_LOOK);

  // A program may bring a kept part into view. And where nothing shows, the viewer is misplaced, and all must stay.
  components.forEach(({ isKept, area }, n) => {
    if (!weights[n] && (isKept || seenTriangles.length === 0)) weights[n] = visibleAreas[n] = area;
  });
  return { weights, visibleAreas, seenTriangles };
}

import type { vec3 } from '@gltf-transform/core';
import { filterTriangles } from '../../../mesh/geometry.js';
import { maxBy } from '../../../support/collections.js';
import { length, subtract, vectorAt } from '../../../support/matrix.js';
import type { Outcome } from './collapser.js';
import { SMALL_BUDGET, TOLERANCE, type ReductionContext } from './context.js';
import { createNearestSearch, pickSpreadVertices } from './distance.js';

/** A part smaller than this is held well enough by its locked corners. */
const SMALL_RADIUS = 0.025;

/**
 * A rod or a spike collapses at an error no greater than its thickness, however long it is. This looks for places
 * left far from the result, and for lost bounds, locks a triangle at each, and runs again.
 */
export function keepThinFeatures(
  context: ReductionContext,
  source: Uint32Array,
  run: () => Outcome,
  outcome: Outcome = run(),
): Outcome {
  const { surface, shells, collapser, extremes, budget } = context;
  if (budget < SMALL_BUDGET) return outcome;
  const placeOf = (vertex: number): vec3 => vectorAt(surface.positions, vertex);
  const probes = pickSpreadVertices(
    surface.positions,
    filterTriangles(source, (at) => shells.list[shells.rankOf[source[at]]].radius > SMALL_RADIUS),
  );
  for (let round = 0; round < 2; round++) {
    const isLeft = new Uint8Array(surface.points.length);
    for (const vertex of outcome.indices) isLeft[surface.points[vertex]] = 1;
    const gone = (vertices: number[]): number[] => vertices.filter((vertex) => !isLeft[surface.points[vertex]]);
    if (!gone(probes).length && !gone(extremes).length) break;
    const findNearest = createNearestSearch(surface.positions, outcome.indices);
    const limit = Math.max(TOLERANCE, 2 * outcome.error);
    const lost = gone(extremes).filter((vertex) => findNearest(placeOf(vertex)).distance > TOLERANCE / 4);
    const chosen = [...lost];
    let far = gone(probes)
      .map((vertex) => ({ vertex, distance: findNearest(placeOf(vertex), limit).distance }))
      .filter(({ distance }) => distance > limit);
    while (far.length && chosen.length < budget / 50) {
      const { vertex, distance } = maxBy(far, (probe) => probe.distance);
      chosen.push(vertex);
      far = far.filter((probe) => length(subtract(placeOf(probe.vertex), placeOf(vertex))) > distance / 2);
    }
    // Too many far places to repair are coarseness, not thin features.
    if (!chosen.length || (far.length > chosen.length && !lost.length)) break;
    collapser.lockTriangleAt(chosen, source);
    const next = run();
    if (outcome.fits && (!next.fits || (next.error > limit && !lost.length))) break;
    outcome = next;
  }
  return outcome;
}

/** Ways to merge parts that lie close together, such as the bricks of a wall, which look better so than thinned out. */
import { filterTriangles } from '../../../mesh/geometry.js';
import { maxBy } from '../../../support/collections.js';
import { length, subtract, vectorAt } from '../../../support/matrix.js';
import { Collapser, type Outcome, type Simplifier } from './collapser.js';
import { SMALL_BUDGET, TOLERANCE, type Attempt, type ReductionContext } from './context.js';
import { createNearestSearch } from './distance.js';
import { findExtremes } from './shells.js';
import { costOf, type Surface } from './surface.js';
import { createJudge, findSeenPoints } from './visibility.js';

/** The share of wrong pixels from which merging is worth a try. */
const POOR_LIKENESS = 0.08;
const WRAP_RESOLUTIONS = [32, 64];

/** Merging can bridge gaps and smear textures, so it has to look clearly better. */
export function mergeIfBetter(context: ReductionContext, indices: Uint32Array, apart: Attempt): Attempt {
  const { simplifier, surface, extremes, pinned, budget } = context;
  const judge = createJudge(surface, indices);
  const wrongApart = apart.fits ? judge(apart.indices) : Infinity;
  if (wrongApart < POOR_LIKENESS) return apart;

  const createCollapser = (locked: Iterable<number>): Collapser => {
    const collapser = new Collapser(simplifier, surface);
    collapser.lock(locked);
    if (budget >= SMALL_BUDGET) collapser.lockTriangleAt(extremes, indices);
    return collapser;
  };
  const collapser = createCollapser(pinned);
  const outcomes = [clusterAndCollapse(collapser, indices, budget)];
  if (surface.isRigid) {
    for (const resolution of WRAP_RESOLUTIONS) {
      outcomes.push(collapser.collapse(wrap(simplifier, surface, indices, resolution), budget, false));
      if (judge(outcomes.at(-1)!.indices) > 2 * wrongApart) break;
    }
  }
  if (surface.isRigid && !apart.dropped) {
    // A solid made of blocks may have few enough vertices on its outside to keep them all.
    const seen = findSeenPoints(surface, indices);
    const outside = surface.points.filter((point, vertex) => point === vertex && seen[point]);
    if (outside.length < budget) outcomes.push(clusterAndCollapse(createCollapser(outside), indices, budget));
  }

  const scored = outcomes
    .filter(
      ({ fits, indices: merged }) => fits && merged.length && (!apart.fits || keepsBounds(surface, extremes, merged)),
    )
    .map((outcome) => ({ ...outcome, wrong: judge(outcome.indices) }));
  const isFull = (outcome: Outcome): boolean => !context.fill || costOf(surface, outcome.indices) >= 0.9 * budget;
  // Falling short of the budget counts as a poor likeness.
  const harmOf = (outcome: Outcome & { wrong: number }): number =>
    isFull(outcome) ? outcome.wrong : 2 * outcome.wrong + POOR_LIKENESS;
  const best = maxBy(scored, (outcome) => -harmOf(outcome));
  return best && harmOf(best) < 0.6 * wrongApart ? { ...best, keepSeams: false, dropped: 0 } : apart;
}

function keepsBounds(surface: Surface, extremes: number[], indices: Uint32Array): boolean {
  const along = (vertex: number, side: number): number => surface.positions[vertex * 3 + (side % 3)];
  return findExtremes({ ...surface, indices }).every(
    (vertex, side) => Math.abs(along(vertex, side) - along(extremes[side], side)) < TOLERANCE,
  );
}

/** Clustering comes in coarse steps, so it stops above the budget where collapsing can do the rest. */
function clusterAndCollapse(collapser: Collapser, indices: Uint32Array, budget: number): Outcome {
  for (const slack of [3, 2, 1.4]) {
    const outcome = collapser.collapse(collapser.cluster(indices, slack * budget).indices, budget, false);
    if (outcome.fits) return outcome;
  }
  return collapser.cluster(indices, budget);
}

/**
 * A skin around the triangles, found in a grid of voxels, which closes narrow gaps and leaves out the inside.
 * Each of its corners then moves to the nearest vertex of the surface, and so has attributes.
 */
function wrap(
  simplifier: Simplifier,
  { positions, points }: Surface,
  indices: Uint32Array,
  resolution: number,
): Uint32Array {
  const corners = simplifier.remesh(indices, positions, 3, resolution);
  // So much skin is that of scattered parts, which it would not help.
  if (corners.length / 9 > 16 * resolution ** 2) return new Uint32Array();
  const findNearest = createNearestSearch(positions, indices);
  const wrapped = simplifier.generatePositionRemap(corners, 3);
  wrapped.forEach((first, corner) => {
    if (first !== corner) {
      wrapped[corner] = wrapped[first];
      return;
    }
    const place = vectorAt(corners, corner);
    const { at } = findNearest(place);
    wrapped[corner] =
      points[maxBy(indices.subarray(at, at + 3), (vertex) => -length(subtract(vectorAt(positions, vertex), place)))];
  });
  return filterTriangles(wrapped, (at) => new Set(wrapped.subarray(at, at + 3)).size === 3);
}

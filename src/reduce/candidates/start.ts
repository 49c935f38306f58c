/** The first pass of a strategy: it picks the components to simplify, weighs them, and thins them toward the budget. */
import { concatenate, filterTriangles, lookUp, triangleAreas } from '../../mesh/geometry.js';
import type { WeightedMesh } from '../../mesh/simplifier.js';
import { COLLAPSE_TASK, THIN_MESH_TASK } from '../../mesh/thin-task.js';
import { groupBy, maxBy, sum } from '../../support/collections.js';
import { takeOver, weldTriangles, type Treatment, type Welded } from '../simplify/collapse.js';
import { pruneLeaves } from '../simplify/foliage.js';
import { replaceRods } from '../simplify/rods.js';
import { TUNING } from '../tuning.js';
import type { Budget, Source } from './candidate.js';

/** Fewer triangles than this are not worth a pass of their own. */
const LEAST_THINNED = 10_000;
/** Of the largest budget. The lowest level has a quarter. */
const LAST_STEP_SHARE = 0.2;

export interface Start {
  treatment: Treatment;
  /** The components that it means to draw. */
  drawn: number[];
  /** Well over the largest budget. */
  first: Welded;
  /** Ever coarser meshes, from `first` to under the budgets of the lower levels. They are made when first asked for. */
  listSteps(): Promise<Welded[]>;
}

/**
 * Only whole components are left out here. Cutting hidden faces from a component would leave borders, which the
 * simplifier must then keep or tear.
 */
export async function prepareStart(
  source: Source,
  isBaked: boolean[],
  largest: Budget,
  isLeftOut: boolean[] = [],
): Promise<Start> {
  const { surface, components, componentOf, roles, exposure, stress = [], foliage, pool } = source;

  const countTriangles = (shareOf: (n: number) => number): number =>
    sum(components.keys(), (n) => components[n].triangleCount * shareOf(n));
  const dropsOutlines = surface.indices.length > 3 * TUNING.decals.outlinesUpTo * largest.triangles;
  const isDrawn = components.map(({ isKept }, n) => {
    const isReplaced =
      isLeftOut[n] || (roles[n].isDecal && isBaked[n]) || (roles[n].isOutline && dropsOutlines && !isKept);
    return (exposure.weights[n] > 0 || stress[n] > 1) && !isReplaced;
  });
  const drawn = [...components.keys()].filter((n) => isDrawn[n]);
  const places = surface.positions.slice();
  if (foliage) {
    // A baked leaf must lie where its source does.
    const leaves = foliage.leaves.filter(({ component }) => isDrawn[component] && !isBaked[component]);
    for (const n of pruneLeaves(source, leaves, foliage.share * largest.triangles, places)) isDrawn[n] = false;
  }
  const wanted = filterTriangles(surface.indices, (at) => isDrawn[componentOf[surface.indices[at]]]);
  const { indices, pinned } = replaceRods(source, wanted, TUNING.rods.share * largest.triangles, places);

  if (largest.triangles >= TUNING.simplifying.pinsFrom) pinned.push(...pinEnds(source, indices));
  pinned.push(...pinKeptPieces(source, indices));
  const treatment: Treatment = { ...source, isBaked, emphasis: weighComponents(source), places, pinned };

  // Hidden faces are free, so the more there are, the more triangles a budget takes.
  const visible = countTriangles((n) => (isDrawn[n] ? exposure.visibleAreas[n] / components[n].area : 0) || 0);
  const triangles = Math.max(
    Math.ceil(source.effort.headroom * largest.triangles * Math.max(indices.length / 6 / visible || 1, 1)),
    LEAST_THINNED,
  );
  const thin = async (part: Uint32Array): Promise<Uint32Array> => {
    if (part.length <= 3 * triangles) return part;
    const mesh = weldTriangles(treatment, part);
    return lookUp(await pool.run(THIN_MESH_TASK, { mesh: forWorker(mesh), triangles }), mesh.sources);
  };
  // What is baked needs no attributes, and is thinned much faster on its own.
  const parts = [true, false].map((way) => filterTriangles(indices, (at) => isBaked[componentOf[indices[at]]] === way));
  const first = weldTriangles(treatment, concatenate(await Promise.all(parts.map(thin))));
  let steps: Promise<Welded[]> | undefined;
  return { treatment, drawn, first, listSteps: () => (steps ??= collapseInSteps(source, first, largest.triangles)) };
}

/** Each step moves the vertices that stay to where they fit best, so many small steps end closer than one large one. */
async function collapseInSteps({ pool, effort: { step } }: Source, first: Welded, budget: number): Promise<Welded[]> {
  const coarsest = Math.max(LAST_STEP_SHARE * budget, 1);
  const targets: number[] = [];
  for (let count = (step * first.indices.length) / 3; count > coarsest; count *= step) targets.push(Math.floor(count));
  const steps = [first];
  for (const coarser of await pool.run(COLLAPSE_TASK, { mesh: forWorker(first), targets }))
    steps.push(takeOver(steps.at(-1)!, coarser));
  return steps;
}

const forWorker = ({ positions, indices, attributes, weights, flags }: Welded): WeightedMesh => ({
  positions,
  indices,
  attributes,
  weights,
  flags,
});

/**
 * How much each component's errors count, since meshoptimizer measures distance alone. An error shows in step with how
 * much its component is seen, and more on the outline of a large one. A wire is never far from nothing, yet is missed
 * along all its length.
 */
function weighComponents({ components, exposure: { visibleAreas, weights }, stress = [] }: Source): number[] {
  const { exposurePower, areaPower, wireFrom, wirePower } = TUNING.simplifying;
  const largest = visibleAreas.reduce((most, area) => Math.max(most, area), 0);
  return components.map(({ box, area }, n) => {
    const sparseness = Math.max(box.diagonal ** 2 / area / wireFrom, 1);
    const exposure = weights[n] / visibleAreas[n] || 0.1;
    const emphasis =
      exposure ** exposurePower *
      ((visibleAreas[n] || area) / largest) ** areaPower *
      sparseness ** wirePower *
      (stress[n] ?? 1);
    return Math.min(Math.max(emphasis || 1, 0.02), 50);
  });
}

/** A whole triangle at each side of the bounds, so that the model keeps its size: a single vertex can lose all its triangles. */
function pinEnds({ surface: { positions } }: Source, indices: Uint32Array): number[] {
  const outermost = new Array<number>(6).fill(0);
  const reaches = new Float32Array(6).fill(-Infinity);
  for (let at = 0; at < indices.length; at++) {
    for (let side = 0; side < 6; side++) {
      const reach = positions[3 * indices[at] + (side >> 1)] * (side & 1 ? -1 : 1);
      if (reach <= reaches[side]) continue;
      reaches[side] = reach;
      outermost[side] = at - (at % 3);
    }
  }
  return outermost.flatMap((at) => [...indices.subarray(at, at + 3)]);
}

/** The largest triangle of each kept piece, so that something of it stays. */
function pinKeptPieces({ surface: { positions, pieces, pieceOf } }: Source, indices: Uint32Array): number[] {
  const kept = filterTriangles(indices, (at) => pieces[pieceOf[indices[at]]].isKept);
  const areas = triangleAreas(positions, kept);
  return [...groupBy(areas.keys(), (triangle) => pieceOf[kept[3 * triangle]]).values()].flatMap((triangles) => {
    const largest = maxBy(triangles, (triangle) => areas[triangle]);
    return [...kept.subarray(3 * largest, 3 * largest + 3)];
  });
}

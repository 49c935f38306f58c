/**
 * Chooses the triangles that a surface keeps. Each step is taken only where the one before falls short:
 * collapse edges with every seam and part kept; cross seams; drop the smallest parts; cluster vertices.
 * Distances are shares of the diagonal.
 */
import { maxBy, sum } from '../collections.js';
import { filterTriangles } from '../geometry/geometry.js';
import { faceVector, length, subtract, vectorAt } from '../geometry/matrix.js';
import { Collapser, type Outcome, type Simplifier } from './collapser.js';
import { createDistanceField, meanDistance, pickSpreadVertices } from './distance.js';
import { findCorners, findExtremes, findShells, type Shells } from './shells.js';
import { costOf, type Surface } from './surface.js';
import { findSeenPoints } from './visibility.js';

/** An error up to this is never a reason to cross a seam or drop a part. */
const TOLERANCE = 0.01;
/** The error allowed in the one pass over a large mesh, after which the searches run on a small one. */
const FIRST_PASS_ERROR = 0.002;
const BURIED_ERROR_FACTOR = 3;
/** Below this budget, locking whole triangles would take too much of it. */
const SMALL_BUDGET = 200;

export interface Reduction {
  indices: Uint32Array;
  crossedSeams: boolean;
  droppedParts: number;
}

interface Attempt extends Outcome {
  keepSeams: boolean;
  /** How many of the smallest shells were left out. */
  dropped: number;
}

interface Job {
  surface: Surface;
  shells: Shells;
  collapser: Collapser;
  budget: number;
}

export interface ReduceOptions {
  /** Vertices that stay where they are. */
  pinned?: number[];
  /** Stop short of the budget rather than cross a seam or drop a part. */
  gentle?: boolean;
}

export function reduce(simplifier: Simplifier, surface: Surface, budget: number, options: ReduceOptions): Reduction {
  const { pinned = [], gentle = false } = options;
  if (costOf(surface, surface.indices) <= budget)
    return { indices: surface.indices, crossedSeams: false, droppedParts: 0 };

  const extremes = findExtremes(surface);
  const shells = findShells(surface, [...extremes, ...pinned]);
  const createCollapser = (): Collapser => {
    const collapser = new Collapser(simplifier, surface);
    collapser.lock(pinned);
    if (budget >= SMALL_BUDGET) collapser.lockTriangleAt(extremes, surface.indices);
    return collapser;
  };
  const job = { surface, shells, budget, collapser: createCollapser() };
  job.collapser.lock(extremes);
  for (const { points } of shells.list) job.collapser.lock(findCorners(surface.positions, points));

  let indices = surface.indices;
  if (gentle)
    return {
      indices: job.collapser.collapse(indices, budget, true, TOLERANCE).indices,
      crossedSeams: false,
      droppedParts: 0,
    };
  if (costOf(surface, indices) > 10 * budget) {
    indices = keepThinFeatures(job, indices, () =>
      job.collapser.collapse(surface.indices, 6 * budget, true, FIRST_PASS_ERROR),
    ).indices;
  }

  let best = collapseBest(job, indices);
  const lean = best.error > FIRST_PASS_ERROR ? coarsenBuried(job, indices, best.error) : undefined;
  if (lean) {
    const second = collapseBest(job, lean);
    if (second.fits && second.dropped <= best.dropped && costOf(surface, second.indices) > 0.95 * budget) best = second;
  }
  const lostArea = areaOf(shells, best.dropped) / areaOf(shells, shells.list.length);
  if (!best.fits || lostArea > 0.25) {
    // Parts that lie close together, such as the bricks of a wall, are better merged than thinned out.
    const merged = clusterAndCollapse(createCollapser(), indices, budget);
    const distance = (outcome: Outcome): number => meanDistance(surface.positions, indices, outcome.indices);
    const isBetter =
      merged.fits && merged.indices.length > 0 && (!best.fits || distance(merged) < 0.5 * distance(best));
    if (isBetter) best = { ...merged, keepSeams: false, dropped: 0 };
  }
  const kept =
    best.fits && best.indices.length
      ? best.indices
      : keepLargest(surface, best.indices.length ? best.indices : indices, budget);
  const left = new Set(kept.map((vertex) => shells.rankOf[vertex]));
  return { indices: kept, crossedSeams: !best.keepSeams, droppedParts: shells.list.length - left.size };
}

const areaOf = ({ list }: Shells, count: number): number => sum(list.slice(0, count), ({ area }) => area);

const withoutSmallest = ({ rankOf }: Shells, indices: Uint32Array, count: number): Uint32Array =>
  count ? filterTriangles(indices, (at) => rankOf[indices[at]] >= count) : indices;

/** Lets what cannot be seen from outside take a larger error, so that the outside gets more of the budget. */
function coarsenBuried({ surface, collapser }: Job, indices: Uint32Array, error: number): Uint32Array | undefined {
  const seen = findSeenPoints(surface, indices);
  const buried = filterTriangles(indices, (at) => !seen[surface.points[indices[at]]]);
  if (buried.length < 0.1 * indices.length) return undefined;
  return collapser.collapseAround(indices, seen, BURIED_ERROR_FACTOR * error);
}

function collapseBest(job: Job, indices: Uint32Array): Attempt {
  const { shells, collapser, budget } = job;
  let best = collapseOrDrop(job, indices, true);
  if (collapser.hasSeams && (!best.fits || best.dropped || best.error > TOLERANCE)) {
    const crossing = collapseOrDrop(job, indices, false);
    const harm = ({ error, dropped }: Attempt): number => Math.max(error, shells.list[dropped - 1]?.radius ?? 0);
    const savedArea = areaOf(shells, best.dropped) - areaOf(shells, crossing.dropped);
    const isBetter =
      harm(best) > Math.max(TOLERANCE, 2 * harm(crossing)) ||
      (best.dropped > 0 && crossing.dropped === 0) ||
      savedArea > 0.05 * areaOf(shells, shells.list.length);
    if (!best.fits || (crossing.fits && isBetter)) best = crossing;
  }
  if (!best.fits) return best;
  const kept = withoutSmallest(shells, indices, best.dropped);
  return { ...best, ...keepThinFeatures(job, kept, () => collapser.collapse(kept, budget, best.keepSeams), best) };
}

/** Drops the fewest parts with which the rest fits, at an error no greater than the size of the next part. */
function collapseOrDrop({ shells, collapser, budget }: Job, indices: Uint32Array, keepSeams: boolean): Attempt {
  const attempt = (dropped: number, errorLimit?: number): Attempt => {
    const outcome = collapser.collapse(withoutSmallest(shells, indices, dropped), budget, keepSeams, errorLimit);
    return { ...outcome, keepSeams, dropped };
  };
  const { list } = shells;
  const droppable = list.filter(({ essential }) => !essential).length;
  let least = 0;
  for (let floor = sum(list, (shell) => shell.floor); floor > budget && least < droppable; least++)
    floor -= list[least].floor;

  const limitAt = (dropped: number): number | undefined =>
    dropped < droppable ? Math.max(TOLERANCE, 2 * list[dropped].radius) : undefined;
  const fullest = attempt(least);
  if (fullest.fits && fullest.error <= (limitAt(least) ?? Infinity)) return fullest;

  let [low, high] = [least, droppable];
  let found: Attempt | undefined;
  while (high - low > Math.max(1, (list.length - high) / 100)) {
    const middle = (low + high) >> 1;
    const outcome = attempt(middle, limitAt(middle));
    if (outcome.fits) [found, high] = [outcome, middle];
    else low = middle;
  }
  found ??= high > least ? attempt(high) : fullest;
  return fullest.fits && (!found.fits || fullest.error <= 1.5 * found.error) ? fullest : found;
}

/**
 * A rod or a spike collapses at an error no greater than its thickness, however long it is.
 * This looks for places left far from the result, locks a triangle at each, and runs again.
 */
function keepThinFeatures(
  { surface, collapser, budget }: Job,
  source: Uint32Array,
  run: () => Outcome,
  outcome: Outcome = run(),
): Outcome {
  const { positions } = surface;
  const probes = budget < SMALL_BUDGET ? [] : pickSpreadVertices(positions, source);
  for (let round = 0; round < 2 && probes.length; round++) {
    const distanceOf = createDistanceField(positions, outcome.indices);
    const limit = Math.max(TOLERANCE, 2 * outcome.error);
    let far = probes
      .map((vertex) => ({ vertex, distance: distanceOf(vectorAt(positions, vertex)) }))
      .filter(({ distance }) => distance > limit);
    const chosen: number[] = [];
    while (far.length && chosen.length < budget / 50) {
      const { vertex, distance } = maxBy(far, (probe) => probe.distance);
      chosen.push(vertex);
      far = far.filter(
        (probe) => length(subtract(vectorAt(positions, probe.vertex), vectorAt(positions, vertex))) > distance / 2,
      );
    }
    if (!chosen.length) break;
    collapser.lockTriangleAt(chosen, source);
    const next = run();
    if (outcome.fits && (!next.fits || next.error > limit)) break;
    outcome = next;
  }
  return outcome;
}

/** Clustering comes in coarse steps, so it stops above the budget where collapsing can do the rest. */
function clusterAndCollapse(collapser: Collapser, indices: Uint32Array, budget: number): Outcome {
  for (const slack of [3, 2, 1.4]) {
    const outcome = collapser.collapse(collapser.cluster(indices, slack * budget).indices, budget, false);
    if (outcome.fits) return outcome;
  }
  return collapser.cluster(indices, budget);
}

/** For a budget of a few triangles, which no shape fits. One triangle always stays. */
function keepLargest(surface: Surface, indices: Uint32Array, budget: number): Uint32Array {
  const areas = Array.from({ length: indices.length / 3 }, (_, n) =>
    length(faceVector(surface.positions, indices, n * 3)),
  );
  const kept = new Set<number>();
  let cost = 0;
  for (const triangle of Array.from(areas.keys()).sort((a, b) => areas[b] - areas[a])) {
    cost += surface.costs[indices[triangle * 3]];
    if (cost <= budget || !kept.size) kept.add(triangle * 3);
  }
  return filterTriangles(indices, (at) => kept.has(at));
}

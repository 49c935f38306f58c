/**
 * Chooses the triangles that a surface keeps. Each step is taken only where the one before falls short:
 * collapse edges with every seam and part kept; cross seams; drop the smallest parts; merge parts.
 * Distances are shares of the diagonal.
 */
import { filterTriangles } from '../../../mesh/geometry.js';
import { sum } from '../../../support/collections.js';
import { faceVector, length } from '../../../support/matrix.js';
import { Collapser, type Outcome, type Simplifier } from './collapser.js';
import { SMALL_BUDGET, TOLERANCE, type Attempt, type ReductionContext } from './context.js';
import { mergeIfBetter } from './merge.js';
import { findCorners, findExtremes, findShells, type Shells } from './shells.js';
import { costOf, type Surface } from './surface.js';
import { keepThinFeatures } from './thin-features.js';
import { unfold } from './unfold.js';
import { findSeenPoints } from './visibility.js';

/** The errors allowed in the first passes over a large mesh, after which the searches run on a small one. */
const FIRST_PASS_ERRORS = [0.002, 0.005];
/** At an error below this there is nothing to gain by trying other ways. */
const SLIGHT_ERROR = 0.002;
const BURIED_ERROR_FACTOR = 3;

export interface Reduction {
  indices: Uint32Array;
  crossedSeams: boolean;
  droppedParts: number;
}

export interface ReduceOptions {
  /** Vertices that stay where they are. */
  pinned?: number[];
  /** Stop short of the budget rather than cross a seam or drop a part. */
  gentle?: boolean;
  /** Prefer a result that uses the budget to one that looks a little better with far fewer triangles. */
  fill?: boolean;
}

export function reduce(simplifier: Simplifier, surface: Surface, budget: number, options: ReduceOptions): Reduction {
  const { pinned = [], gentle = false, fill = false } = options;
  if (costOf(surface, surface.indices) <= budget)
    return { indices: surface.indices, crossedSeams: false, droppedParts: 0 };

  const extremes = findExtremes(surface);
  const shells = findShells(surface, [...extremes, ...pinned]);
  const context = {
    simplifier,
    surface,
    shells,
    extremes,
    pinned,
    fill,
    budget,
    collapser: new Collapser(simplifier, surface),
  };
  context.collapser.lock([...pinned, ...extremes]);
  for (const { points } of shells.list) context.collapser.lock(findCorners(surface.positions, points));

  let { indices } = surface;
  if (gentle) {
    const outcome = keepThinFeatures(context, indices, () =>
      context.collapser.collapse(surface.indices, budget, true, TOLERANCE),
    );
    return { indices: outcome.indices, crossedSeams: false, droppedParts: 0 };
  }
  for (const errorLimit of FIRST_PASS_ERRORS) {
    const [source, share] = [indices, budget / costOf(surface, indices)];
    if (share < 0.1)
      indices = keepThinFeatures(context, source, () => context.collapser.thin(source, 6 * share, errorLimit)).indices;
  }

  let best = favourWhatIsSeen(context, indices, collapseBest(context, indices));
  const mayBePoor = (best.error > SLIGHT_ERROR || best.dropped > 0) && surface.isRigid && budget >= SMALL_BUDGET;
  if (!best.fits || mayBePoor) best = mergeIfBetter(context, indices, best);

  let kept = best.indices.length ? best.indices : indices;
  if (costOf(surface, kept) > budget) kept = keepLargest(surface, kept, budget);
  const left = new Set(kept.map((vertex) => shells.rankOf[vertex]));
  return {
    indices: unfold(surface, kept),
    crossedSeams: !best.keepSeams,
    droppedParts: shells.list.length - left.size,
  };
}

const areaOf = ({ list }: Shells, count: number): number => sum(list.slice(0, count), ({ area }) => area);

const withoutSmallest = ({ rankOf }: Shells, indices: Uint32Array, count: number): Uint32Array =>
  count ? filterTriangles(indices, (at) => rankOf[indices[at]] >= count) : indices;

/** Lets what cannot be seen from outside take a larger error, so that the outside gets more of the budget. */
function favourWhatIsSeen(context: ReductionContext, indices: Uint32Array, plain: Attempt): Attempt {
  const { surface, collapser, budget } = context;
  if (plain.error <= SLIGHT_ERROR || plain.dropped) return plain;
  const seen = findSeenPoints(surface, indices);
  const buried = filterTriangles(indices, (at) => !seen[surface.points[indices[at]]]);
  if (buried.length < 0.1 * indices.length) return plain;
  const coarsen = (): Outcome => collapser.collapseAround(indices, seen, BURIED_ERROR_FACTOR * plain.error);
  const lean = collapseBest(context, keepThinFeatures(context, indices, coarsen).indices);
  return lean.fits && !lean.dropped && costOf(surface, lean.indices) > 0.95 * budget ? lean : plain;
}

function collapseBest(context: ReductionContext, indices: Uint32Array): Attempt {
  const { shells, collapser, budget } = context;
  let best = collapseOrDrop(context, indices, true);
  if (collapser.hasSeams && (!best.fits || best.dropped || best.error > TOLERANCE)) {
    const crossing = collapseOrDrop(context, indices, false);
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
  return { ...best, ...keepThinFeatures(context, kept, () => collapser.collapse(kept, budget, best.keepSeams), best) };
}

/** Drops the fewest parts with which the rest fits, at an error no greater than the size of the next part. */
function collapseOrDrop(
  { shells, collapser, budget }: ReductionContext,
  indices: Uint32Array,
  keepSeams: boolean,
): Attempt {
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

/**
 * Finds the finest simplification whose visible faces are within a budget. Hidden faces cost nothing, so the size that
 * fills the budget is not known beforehand. It is found by a secant search.
 */
import { triangleAreas } from '../../mesh/geometry.js';
import { collapse, sourceOfFace, toShape, type Welded } from '../simplify/collapse.js';
import { TUNING } from '../tuning.js';
import { estimateSeenFaces, listVisibleFaces } from '../visibility/faces.js';
import { triangleOf } from '../visibility/rays.js';
import type { Budget, Candidate, Source } from './candidate.js';
import type { Start } from './start.js';

const MAX_ROUNDS = 12;

export type Filled = Pick<Candidate, 'shape' | 'faces' | 'gapFactor'>;

/** A point of the search: a mesh, and the faces that it needs. */
interface Estimate {
  mesh: Welded;
  needed: number;
}

interface Trial extends Estimate {
  filled: Filled;
}

export const sizeOf = ({ indices }: Welded): number => indices.length / 3;

/** The size at which the line through two points meets the budget. With one point, the line runs through zero. */
function sizeFor(budget: number, point: Estimate, other?: Estimate): number {
  const otherSize = other ? sizeOf(other.mesh) : 0;
  const otherNeeded = other?.needed ?? 0;
  return otherSize + ((sizeOf(point.mesh) - otherSize) * (budget - otherNeeded)) / (point.needed - otherNeeded || 1);
}

export async function fillBudget(
  source: Source,
  start: Start,
  order: Budget,
  morphTriangles?: number,
): Promise<Filled> {
  const { level, triangles: budget, gapFactor: expected = TUNING.gaps.usualFactor } = order;
  const { treatment } = start;
  const steps = await start.listSteps();
  // Morphed pieces may have to go much further than the others, which then need what that frees.
  const stepOver = (triangles: number): Welded =>
    (morphTriangles === undefined && steps.findLast((step) => sizeOf(step) >= triangles)) || steps[0];
  const estimate = async (mesh: Welded): Promise<Estimate> => ({
    mesh,
    needed: expected * (await estimateSeenFaces(source, toShape(treatment, mesh), treatment.isBaked)),
  });

  // Two estimates by a few rays find about the right size.
  let last = await estimate(stepOver(budget));
  const nearer = stepOver(sizeFor(budget, last));
  if (nearer !== last.mesh) last = await estimate(nearer);
  const seenShare = last.needed / expected / sizeOf(last.mesh);

  // The brackets: the fullest trial that is within the budget, and the coarsest that is over it.
  let within: Trial | undefined;
  let over: Trial | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const guess = within && over ? sizeFor(budget, over, within) : sizeFor(budget, last);
    const target = Math.max(Math.floor(Math.min(guess, over ? sizeOf(over.mesh) - 1 : Infinity)), 1);
    const mesh = collapse(source.simplifier, treatment, over?.mesh ?? stepOver(target), target, morphTriangles);
    const shape = toShape(treatment, mesh);
    const { faces, needed, least } = await listVisibleFaces(source, shape, treatment.isBaked, level, source.effort);
    const gapFactor = Math.min(Math.max(needed / sizeOf(mesh) / seenShare || 1, 1), TUNING.gaps.mostFactor);
    const trial = { mesh, needed, filled: { shape, faces, gapFactor } };

    const isStuck = round > 0 && sizeOf(mesh) === sizeOf(last.mesh);
    if (least > budget) {
      over = trial;
      if (isStuck && target === 1) break;
    } else {
      if (needed > (within?.needed ?? 0)) within = trial;
      if (isStuck || needed >= source.effort.full * budget || target >= sizeOf(steps[0])) break;
    }
    last = trial;
  }
  if (within) return { ...within.filled, faces: inOrder(within.filled.faces, budget) };
  if (over) return { ...over.filled, faces: inOrder(sortByWorth(source, over.filled), budget) };
  return { shape: toShape(treatment, last.mesh), faces: [], gapFactor: expected };
}

/** No simplification reaches a budget of a few triangles. Then the faces of kept parts have to do, and the largest others. */
function sortByWorth({ components, componentOf }: Source, { shape, faces }: Filled): number[] {
  const areas = triangleAreas(shape.positions, shape.indices);
  const isKept = (face: number): number => +components[componentOf[sourceOfFace(shape, face)]].isKept;
  return faces.toSorted((a, b) => isKept(b) - isKept(a) || areas[triangleOf(b)] - areas[triangleOf(a)]);
}

/** The first so many, in the order of their triangles. */
const inOrder = (faces: number[], count: number): number[] => faces.slice(0, count).sort((a, b) => a - b);

/** Finds the finest simplification whose visible faces are within a budget. Hidden faces cost nothing. */
import { triangleAreas } from '../../mesh/geometry.js';
import { collapse, toShape, type Welded } from '../simplify/collapse.js';
import { estimateSeenFaces, listVisibleFaces } from '../visibility/faces.js';
import { triangleOf } from '../visibility/rays.js';
import type { Budget, Candidate, Source } from './candidate.js';
import type { Start } from './start.js';

const USUAL_GAP_FACTOR = 1.12;
const MAX_ROUNDS = 12;

interface Trial {
  mesh: Welded;
  /** The faces that it needs. */
  count: number;
}

export type Filled = Pick<Candidate, 'shape' | 'faces' | 'gapFactor'>;

export async function fillBudget(
  source: Source,
  { treatment, steps }: Start,
  order: Budget,
  morphTriangles?: number,
): Promise<Filled> {
  const { level, triangles: budget, gapFactor: expected = USUAL_GAP_FACTOR } = order;
  const sizeOf = ({ indices }: Welded): number => indices.length / 3;
  // On the line through two trials, or through one and nothing.
  const targetAfter = ({ mesh, count }: Trial, other?: Trial): number => {
    const [otherSize, otherCount] = other ? [sizeOf(other.mesh), other.count] : [0, 0];
    return otherSize + ((sizeOf(mesh) - otherSize) * (budget - otherCount)) / (count - otherCount || 1);
  };
  // Morphed pieces may have to go much further than the others, which then need what that frees.
  const stepOver = (triangles: number): Welded =>
    (morphTriangles === undefined && steps.findLast((step) => sizeOf(step) >= triangles)) || steps[0];
  const estimate = async (mesh: Welded): Promise<Trial> => ({
    mesh,
    count: expected * (await estimateSeenFaces(source, toShape(treatment, mesh), treatment.isBaked)),
  });

  // Two estimates find about the right size.
  let last = await estimate(stepOver(budget));
  if (stepOver(targetAfter(last)) !== last.mesh) last = await estimate(stepOver(targetAfter(last)));
  const foretold = last.count / expected / sizeOf(last.mesh);

  let [best, over]: (Filled | undefined)[] = [];
  let [under, tooFine]: (Trial | undefined)[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const guess = under && tooFine ? targetAfter(tooFine, under) : targetAfter(last);
    const target = Math.max(Math.floor(Math.min(guess, tooFine ? sizeOf(tooFine.mesh) - 1 : Infinity)), 1);
    const mesh = collapse(source.simplifier, treatment, tooFine?.mesh ?? stepOver(target), target, morphTriangles);
    const shape = toShape(treatment, mesh);
    const { faces, needed, least } = await listVisibleFaces(source, shape, treatment.isBaked, level, source.effort);
    const filled = { shape, faces, gapFactor: Math.min(Math.max(needed / sizeOf(mesh) / foretold || 1, 1), 2) };
    if (least > budget) [over, tooFine] = [filled, { mesh, count: needed }];
    else if (needed > (under?.count ?? 0)) [best, under] = [filled, { mesh, count: needed }];
    const isStuck = round > 0 && sizeOf(mesh) === sizeOf(last.mesh);
    if (
      least > budget
        ? isStuck && target === 1
        : needed >= source.effort.full * budget || target >= sizeOf(steps[0]) || isStuck
    )
      break;
    last = { mesh, count: needed };
  }
  if (best) return { ...best, faces: inOrder(best.faces, budget) };
  if (!over) return { shape: toShape(treatment, last.mesh), faces: [], gapFactor: expected };

  // No simplification reaches a budget of a few triangles, so the largest faces have to do.
  const areas = triangleAreas(over.shape.positions, over.shape.indices);
  return {
    ...over,
    faces: inOrder(
      over.faces.sort((a, b) => areas[triangleOf(b)] - areas[triangleOf(a)]),
      budget,
    ),
  };
}

/** The first so many, in the order of their triangles. */
const inOrder = (faces: number[], count: number): number[] => faces.slice(0, count).sort((a, b) => a - b);

import { sequence } from '../../mesh/geometry.js';
import { collapse, toShape } from '../simplify/collapse.js';
import { buildMeshes, type ReducedMesh } from '../simplify/meshes.js';
import { TUNING } from '../tuning.js';
import { estimateSeenFaces } from '../visibility/faces.js';
import { listDrawnFaces } from '../visibility/rays.js';
import { traceShape } from '../visibility/trace-shape.js';
import type { Budget, Source } from './candidate.js';
import { sizeOf } from './fill-budget.js';
import type { Start } from './start.js';

/**
 * About how a candidate that keeps its UVs would look, at a fraction of the cost: two steps of simplifying, and no search
 * for hidden faces. It has more faces than the budget, so it is only for the judge.
 */
export async function sketchMeshes(
  source: Source,
  { treatment, first }: Start,
  budget: Budget,
): Promise<ReducedMesh[]> {
  const { simplifier, surface, model } = source;
  const half = collapse(simplifier, treatment, first, Math.floor(sizeOf(first) / 2));
  const seen = await estimateSeenFaces(source, toShape(treatment, half), treatment.isBaked);
  const needed = Math.max(seen * (budget.gapFactor ?? TUNING.gaps.usualFactor), 1);
  const target = Math.floor((sizeOf(half) * budget.triangles) / needed);
  const shape = toShape(treatment, collapse(simplifier, treatment, target > sizeOf(half) ? first : half, target));
  const faces = await model.workspace.scope(async () =>
    listDrawnFaces(traceShape(source, shape), sequence(shape.indices.length / 3)),
  );
  return buildMeshes(surface, shape, faces);
}

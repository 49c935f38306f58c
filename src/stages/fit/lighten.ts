/** Simplifies a mesh that is drawn many times once for all its copies, so that a forest is never expanded in full. */
import { Box } from '../../mesh/box.js';
import { countFaces, TWO_SIDED } from '../../mesh/geometry.js';
import { loadSimplifier } from '../../mesh/simplifier.js';
import { SOLID, TracedModel } from '../../mesh/tracer/model.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { measureScale } from '../../scene/bounds.js';
import { Pose } from '../../scene/pose.js';
import { countSubmeshTriangles, isSkinned, type Level, type Submesh } from '../../scene/submeshes.js';
import { groupBy, maxBy, sum } from '../../support/collections.js';
import { multiply } from '../../support/matrix.js';
import { WorkerPool } from '../../support/pool.js';
import { measureError, pickProbes } from '../../reduce/judge/judge.js';
import { findComponents } from '../../reduce/surface/components.js';
import { buildSurface } from '../../reduce/surface/surface.js';
import { Collapser, type Shape } from '../../reduce/simplify/collapse.js';
import { thinHeavyLevel } from '../../reduce/simplify/thin.js';
import { rebuildPieces } from './surface/write.js';

/** Up to this many triangles, copies are treated one by one. */
const MOST_COPIED_TRIANGLES = 300_000;

export function isMostlyCopies({ submeshes }: Level): boolean {
  const distinct = sum(new Set(submeshes.map(({ geometry }) => geometry)), countFaces);
  return countSubmeshTriangles(submeshes) > Math.max(MOST_COPIED_TRIANGLES, 2 * distinct);
}

/** The level's submeshes near a budget. With `isGentle`, it stops at a few triangles a copy, whatever the budget. */
export async function simplifyCopies(
  level: Level,
  budget: number,
  isGentle: boolean,
): Promise<{ submeshes: Submesh[]; error: number }> {
  const pose = Pose.fullSize(level.document);

  const groups = [...groupBy(level.submeshes, (submesh) => (isSkinned(submesh) ? submesh : submesh.geometry)).values()];
  // Each is simplified where it is largest. A `source` of its own tells afterwards which group a result is for.
  const largest = groups
    .map((copies) => maxBy(copies, (copy) => measureScale(pose, copy)))
    .map((submesh) => ({ ...submesh, source: { ...submesh.source } }));
  const surface = buildSurface(largest, pose);
  const topology = findComponents(level, surface, () => true);
  const collapser = new Collapser(
    await loadSimplifier(),
    surface,
    topology,
    topology.components.map(() => ({ isBaked: false, emphasis: 1 })),
  );
  const hasMark = (shape: Shape, triangle: number): boolean => {
    const vertex = shape.sources[shape.indices[3 * triangle]];
    const { geometry, firstVertex } = surface.pieces[surface.pieceOf[vertex]];
    return geometry.attributes.get(TWO_SIDED)?.values[vertex - firstVertex] === 1;
  };

  const welded = collapser.weld(surface.indices);
  const least = isGentle ? sum(topology.components, ({ triangleCount }) => Math.min(triangleCount, 12)) : 1;
  let [target, count] = [surface.indices.length / 3, countSubmeshTriangles(level.submeshes)];
  let [submeshes, shape] = [level.submeshes, { positions: surface.positions, indices: surface.indices }];
  for (let round = 0; round < 8 && target > least && count > budget; round++) {
    target = Math.max(Math.min(Math.floor((target * budget * 0.99) / count), target - 1), least);
    const next = collapser.toShape(collapser.collapse(welded, target));
    const faces = Array.from({ length: next.indices.length / 3 }, (_, n) =>
      hasMark(next, n) ? [2 * n, 2 * n + 1] : [2 * n],
    );
    const geometryOf = new Map(
      rebuildPieces(surface, next, faces.flat()).map(({ source, geometry }) => [source, geometry]),
    );
    submeshes = groups.flatMap((copies, n) => {
      const geometry = geometryOf.get(largest[n].source);
      return geometry ? copies.map((copy) => ({ ...copy, geometry })) : [];
    });
    [shape, count] = [next, countSubmeshTriangles(submeshes)];
  }
  const error = await Workspace.use(new WorkerPool(1), (workspace) => {
    const kinds = new Uint8Array(shape.indices.length / 3).fill(SOLID);
    return measureError(
      new TracedModel(workspace, { ...shape, kinds }).buildTree(),
      pickProbes(surface.positions, surface.indices),
    );
  });
  return { submeshes, error: (error * surface.frame.diagonal) / measureSpan(level, pose, surface.frame.diagonal) };
}

/** About the diagonal of the whole level, from where its nodes stand. */
function measureSpan({ submeshes }: Level, pose: Pose, least: number): number {
  const box = new Box();
  for (const { node, matrix } of submeshes) box.include(multiply(pose.worldOf(node), matrix), 12);
  return Math.max(box.diagonal, least);
}

/** The first step toward a budget that is far off. The submeshes are the level's own where it needs none. */
export async function lighten(
  level: Level,
  budget: number,
  pool: WorkerPool,
): Promise<{ submeshes: Submesh[]; error: number }> {
  const thinned = await thinHeavyLevel(level, budget, pool);
  const lighter = { ...level, submeshes: thinned.submeshes };
  if (!isMostlyCopies(lighter)) return thinned;
  const { submeshes, error } = await simplifyCopies(lighter, Math.max(MOST_COPIED_TRIANGLES, 2 * budget), true);
  return { submeshes, error: error + thinned.error };
}

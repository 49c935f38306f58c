/** Simplifies a mesh that is drawn many times once for all its copies, so that a forest is never expanded in full. */
import { loadSimplifier } from '../../mesh/simplifier.js';
import { SOLID, TracedModel } from '../../mesh/tracer/model.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { countFaces, sequence, TWO_SIDED } from '../../mesh/geometry.js';
import { sum } from '../../support/collections.js';
import { WorkerPool } from '../../support/pool.js';
import { measureError } from '../judge/error.js';
import { findComponents } from '../surface/components.js';
import { createBackTest, type Surface } from '../surface/surface.js';
import { backOf, frontOf } from '../visibility/rays.js';
import { collapse, toShape, weldTriangles } from './collapse.js';
import { buildMeshes, type ReducedMesh } from './meshes.js';

const MAX_ROUNDS = 8;

/**
 * Each piece is drawn `copies` times, and all of them together come near the budget. It stops short of that where the
 * components would be left with fewer than `leastEach` triangles on average.
 */
export async function simplifyCopies(
  surface: Surface,
  copies: number[],
  budget: number,
  leastEach: number,
): Promise<{ meshes: ReducedMesh[]; error: number }> {
  const simplifier = await loadSimplifier();
  const topology = findComponents(surface);
  const { components } = topology;
  const treatment = {
    ...topology,
    surface,
    places: surface.positions,
    isBaked: components.map(() => false),
    emphasis: components.map(() => 1),
    pinned: [],
  };
  const welded = weldTriangles(treatment, surface.indices);
  const hasBack = createBackTest(surface);
  const isMarked = (vertex: number): boolean =>
    hasBack(vertex) && surface.pieces[surface.pieceOf[vertex]].geometry.attributes.has(TWO_SIDED);

  const least = Math.max(
    sum(components, ({ triangleCount }) => Math.min(triangleCount, leastEach)),
    1,
  );
  let meshes: ReducedMesh[] = surface.pieces.map(({ geometry }, piece) => ({ piece, geometry }));
  let target = surface.indices.length / 3;
  let shape = toShape(treatment, welded);
  for (let round = 0; round < MAX_ROUNDS && target > least; round++) {
    const count = sum(meshes, ({ piece, geometry }) => copies[piece] * countFaces(geometry));
    if (count <= budget) break;
    target = Math.max(Math.min(Math.floor((target * budget * 0.99) / count), target - 1), least);
    shape = toShape(treatment, collapse(simplifier, treatment, welded, target));
    const faces = Array.from(sequence(shape.indices.length / 3)).flatMap((triangle) =>
      isMarked(shape.sources[shape.indices[3 * triangle]]) ? [frontOf(triangle), backOf(triangle)] : frontOf(triangle),
    );
    meshes = buildMeshes(surface, shape, faces);
  }
  const error = await Workspace.use(new WorkerPool(1), (workspace) => {
    const kinds = new Uint8Array(shape.indices.length / 3).fill(SOLID);
    return measureError(
      new TracedModel(workspace, { ...shape, kinds }).buildTree(),
      surface,
      sequence(surface.indices.length / 3),
    );
  });
  return { meshes, error };
}

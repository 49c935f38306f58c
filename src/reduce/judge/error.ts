import { pickValues } from '../../mesh/geometry.js';
import type { TracedModel } from '../../mesh/tracer/model.js';
import { pickEvenly } from '../../support/collections.js';
import type { Surface } from '../surface/surface.js';

const PROBES = 3000;

/** The greatest distance from a corner of some of the surface's triangles to a model, which needs its tree. */
export async function measureError(
  model: TracedModel,
  { positions, indices }: Surface,
  triangles: ArrayLike<number>,
): Promise<number> {
  const vertices = pickEvenly(triangles, PROBES).map((triangle, n) => indices[3 * triangle + (n % 3)]);
  return Math.min(
    Math.max(0, ...(await model.probe('probeDistance', pickValues(positions, 3, vertices), vertices.length, {}))),
    1,
  );
}

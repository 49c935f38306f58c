import { concatenate, filterTriangles, pickValues, renumber } from '../../mesh/geometry.js';
import { maxBy } from '../../support/collections.js';
import { chooseBakedComponents } from '../bake/choose-components.js';
import type { Welded } from '../simplify/collapse.js';
import { findCrowded } from '../surface/crowds.js';
import { TUNING } from '../tuning.js';
import type { Maker, Source, Strategy } from './candidate.js';
import { sizeOf } from './fill-budget.js';
import { makeCandidate } from './make.js';
import { prepareStart, type Start } from './start.js';

/** A proxy with more triangles than this, for each cell of one side of the grid, is of scattered parts, and no help. */
const MOST_TRIANGLES_PER_CELL = 24;

/**
 * Replaces the still solids that lie close together, such as the bricks of a wall, with one proxy found in a grid of
 * voxels, and bakes onto that. They would otherwise go one by one.
 */
export const remeshAndBake: Strategy = async (source, largest) => {
  const { surface, components, componentOf, roles, exposure } = source;
  const isBaked = chooseBakedComponents(source, largest.allowance);
  const solids = [...components.keys()].filter((n) => components[n].group === 0 && roles[n].isSolid && isBaked[n]);
  const crowded = findCrowded(components, solids);
  // Parts that touch may have been sewn into one component, which then hides most of itself.
  for (const n of solids) if (exposure.visibleAreas[n] < TUNING.crowds.sewn * components[n].area) crowded.add(n);
  const isReplaced = components.map((_, n) => crowded.has(n) && exposure.weights[n] > 0);

  const replaced = filterTriangles(surface.indices, (at) => isReplaced[componentOf[surface.indices[at]]]);
  if (replaced.length === 0) return { make: async () => undefined };
  const rest = await prepareStart(source, isBaked, largest, isReplaced);

  const make: Maker['make'] = async (budget) => {
    const resolution = Math.min(Math.max(Math.round(Math.sqrt(budget.triangles)), 8), 128);
    const corners = source.simplifier.remesh(replaced, surface.positions, 3, resolution, ['Solve']);
    if (corners.length === 0 || corners.length / 9 > MOST_TRIANGLES_PER_CELL * resolution ** 2) return undefined;
    // The other components start about as fine as the proxy.
    const mesh = (await rest.listSteps()).findLast((step) => sizeOf(step) >= 2 * budget.triangles) ?? rest.first;
    const first = addProxy(source, rest, mesh, corners, replaced);
    return makeCandidate(source, { ...rest, first, listSteps: async () => [first] }, budget);
  };
  return { make };
};

/** All of the proxy's vertices come from one of the source: of the component whose errors count most. */
function addProxy(
  { simplifier, surface }: Source,
  { treatment }: Start,
  mesh: Welded,
  corners: Float32Array,
  replaced: Uint32Array,
): Welded {
  const emphasisAt = (vertex: number): number => treatment.emphasis[treatment.componentOf[vertex]];
  const proxy = renumber(simplifier.generatePositionRemap(corners, 3), corners.length / 3);
  const sources = new Uint32Array(proxy.sources.length).fill(maxBy(replaced, emphasisAt));
  const emphasise = (positions: Float32Array): Float32Array => positions.map((value) => value * emphasisAt(sources[0]));
  return {
    ...mesh,
    indices: concatenate([mesh.indices, proxy.indices.map((vertex) => mesh.sources.length + vertex)]),
    positions: concatenate([mesh.positions, emphasise(pickValues(corners, 3, proxy.sources))]),
    origins: concatenate([mesh.origins, emphasise(pickValues(surface.positions, 3, sources))]),
    attributes: concatenate([mesh.attributes, new Float32Array(sources.length * mesh.weights.length)]),
    flags: concatenate([mesh.flags, new Uint8Array(sources.length)]),
    sources: concatenate([mesh.sources, sources]),
  };
}

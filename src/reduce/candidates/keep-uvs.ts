import type { Strategy } from './candidate.js';
import { makeCandidate } from './make.js';
import { sketchMeshes } from './sketch.js';
import { prepareStart } from './start.js';

/** Simplifies with every attribute and seam, and keeps the materials. It suits mild reductions and tiled maps. */
export const keepUvs: Strategy = async (source, largest) => {
  const isBaked = source.components.map(() => false);
  const start = await prepareStart(source, isBaked, largest);
  return {
    warmUp: start.listSteps,
    make: (budget) => makeCandidate(source, start, budget),
    sketch: (budget) => sketchMeshes(source, start, budget),
  };
};

import type { Strategy } from './candidate.js';
import { makeCandidate } from './make.js';
import { prepareStart } from './start.js';

/** Simplifies with every attribute and seam, and keeps the materials. It suits mild reductions and tiled maps. */
export const keepUvs: Strategy = async (source, largest) => {
  const start = await prepareStart(
    source,
    source.components.map(() => false),
    largest,
  );
  return (budget) => makeCandidate(source, start, budget);
};

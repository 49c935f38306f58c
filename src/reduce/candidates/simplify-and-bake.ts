import { chooseBakedComponents } from '../bake/choose-components.js';
import type { Strategy } from './candidate.js';
import { makeCandidate } from './make.js';
import { prepareStart } from './start.js';

/** Simplifies for shape alone, and bakes the source's look onto the result. */
export const simplifyAndBake: Strategy = async (source, largest) => {
  const isBaked = chooseBakedComponents(source, largest.allowance);
  const start = isBaked.includes(true) ? await prepareStart(source, isBaked, largest) : undefined;
  return { warmUp: start?.listSteps, make: async (budget) => start && makeCandidate(source, start, budget) };
};

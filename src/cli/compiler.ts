import { setFlagsFromString } from 'node:v8';

/**
 * Fitting runs hundreds of functions for a moment each. Node 20 has no quick compiler for those, as later versions do,
 * and spends a quarter of its processor time on optimising them. Optimising later and less saves about half of that.
 */
export function tuneCompilerForFitting(): void {
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--interrupt-budget=600000 --max-inlined-bytecode-size-cumulative=150 --no-turbo-loop-peeling');
}

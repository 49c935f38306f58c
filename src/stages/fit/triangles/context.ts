/** What the steps of one reduction share. */
import type { Collapser, Outcome, Simplifier } from './collapser.js';
import type { Shells } from './shells.js';
import type { Surface } from './surface.js';

/** An error up to this share of the diagonal is never a reason to cross a seam, drop a part or lock a triangle. */
export const TOLERANCE = 0.01;
/** Below this budget, locking whole triangles would take too much of it. */
export const SMALL_BUDGET = 100;

export interface Attempt extends Outcome {
  keepSeams: boolean;
  /** How many of the smallest shells were left out. */
  dropped: number;
}

export interface ReductionContext {
  surface: Surface;
  collapser: Collapser;
  /** The vertices that set the bounds. */
  extremes: number[];
  budget: number;
  simplifier: Simplifier;
  pinned: number[];
  fill: boolean;
  shells: Shells;
}

import type { Simplifier } from '../../mesh/simplifier.js';
import type { Shade } from '../../mesh/tracer/transfer.js';
import type { WorkerPool } from '../../support/pool.js';
import type { Analysis } from '../analysis.js';
import type { Allowance } from '../bake/budget.js';
import type { AtlasPlan } from '../bake/layout.js';
import type { Shape } from '../simplify/collapse.js';
import type { Foliage } from '../simplify/foliage.js';
import type { ReducedMesh } from '../simplify/meshes.js';

import type { Effort } from '../tuning.js';
import type { Exposure } from '../visibility/exposure.js';

/** What every strategy draws on. None changes it. */
export interface Source extends Analysis {
  exposure: Exposure;
  /** For each component, how many times more its errors count, because it closes an opening. */
  stress?: number[];
  /** The leaves to prune. */
  foliage?: Foliage;
  simplifier: Simplifier;
  effort: Effort;
  /** Where ambient occlusion is to be added to the atlases. */
  shade?: Shade;
  /** Whether the viewer draws maps on other UVs than those of a material's leading one. */
  readsEveryUvSet?: boolean;
  pool: WorkerPool;
}

/** The most that one level may have. */
export interface Budget {
  level: number;
  triangles: number;
  submeshes: number;
  morphVertices: number;
  allowance: Allowance;
  /** What the last candidate learnt, which saves the next a round. */
  gapFactor?: number;
}

/** One way to meet a budget. Its atlases are laid out, but not painted. */
export interface Candidate {
  shape: Shape;
  /** Those of the shape that are drawn. */
  faces: number[];
  meshes: ReducedMesh[];
  plan?: AtlasPlan;
  /** The components that show in the source, and are gone. */
  dropped: number[];
  /** The faces that it needed, for each that a few rays foretold. */
  gapFactor: number;
}

/** Its budgets are the largest that its strategy was given, or any smaller one. */
export interface Maker {
  /** Starts, on another thread, what `make` needs and a sketch does not. */
  warmUp?(): Promise<unknown>;
  /** Undefined where this way does not suit the source. */
  make(budget: Budget): Promise<Candidate | undefined>;
  /** Meshes that look about as the candidate would, where those are much cheaper to make. */
  sketch?(budget: Budget): Promise<ReducedMesh[]>;
}

/** A strategy does once what its levels share. */
export type Strategy = (source: Source, largest: Budget) => Promise<Maker>;

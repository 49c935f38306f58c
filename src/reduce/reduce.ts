/** Reduces a surface to its budgets: visibility → candidates → judge → bake the winner. See docs/architecture.md. */
import { countFaces } from '../mesh/geometry.js';
import { loadSimplifier } from '../mesh/simplifier.js';
import { Workspace } from '../mesh/tracer/workspace.js';
import { memoize, sum } from '../support/collections.js';
import type { WorkerPool } from '../support/pool.js';
import { analyse } from './analysis.js';
import { sourceSizeFor, type AtlasBudget } from './bake/budget.js';
import type { BakeMode } from './bake/mode.js';
import type { Budget, Source, Strategy } from './candidates/candidate.js';
import { makeLevel, type Leaning, type ReducedLevel } from './choose.js';
import { makeLevels, type LevelOrder } from './levels.js';
import { chooseShade } from './bake/shade.js';

import type { Surface } from './surface/surface.js';
import { TUNING, type Effort } from './tuning.js';
import { measureExposure } from './visibility/exposure.js';
import type { Entrance } from './visibility/viewer.js';

export interface ReduceOptions extends Pick<Budget, 'submeshes' | 'morphVertices'>, Pick<Source, 'readsEveryUvSet'> {
  bake: BakeMode;
  effort: Effort;
  /** Adds ambient occlusion to the atlases. */
  occlusion?: boolean;
  /** The winners' atlases are taken from it. */
  atlasBudget: AtlasBudget;
  /** For a room, which is seen from inside. */
  entrance?: Entrance;
  pool: WorkerPool;
  onLevelDone?: (level: number) => void;
}

export interface Reduction {
  /** Undefined where the source itself has to serve. */
  levels: (ReducedLevel | undefined)[];
  /** The components that cannot be seen, and for each triangle whether it is in one. */
  hidden: { count: number; isHidden: (triangle: number) => boolean };
}

/** The orders come from the largest down. */
export function reduceSurface(surface: Surface, orders: LevelOrder[], options: ReduceOptions): Promise<Reduction> {
  const { atlasBudget, effort, entrance, submeshes, morphVertices } = options;
  const triangles = sum(surface.pieces, ({ geometry }) => countFaces(geometry));
  const pool = options.pool.forWork(triangles / 5000);
  return Workspace.use(pool, async (workspace) => {
    const analysis = await analyse(workspace, surface, entrance, sourceSizeFor(atlasBudget.textureSize));
    const shade = options.occlusion ? chooseShade(effort, entrance?.metre) : undefined;
    const source: Source = {
      ...analysis,
      exposure: await measureExposure(analysis),
      simplifier: await loadSimplifier(),
      effort,
      shade,
      pool,
      readsEveryUvSet: options.readsEveryUvSet,
    };
    const budgetFor = (level: number, triangles: number): Budget => ({
      level,
      triangles,
      submeshes,
      morphVertices,
      allowance: atlasBudget.allowanceFor(level),
    });
    const largest = budgetFor(orders[0].level, Math.max(Math.floor(orders[0].triangles), 1));
    const prepare = memoize((strategy: Strategy) => strategy(source, largest));

    const isHeavy = surface.indices.length / 3 > TUNING.choosing.bakeFirstFrom * largest.triangles;
    let leaning: Leaning = { bake: options.bake, bakesFirst: isHeavy };
    let gapFactor: number | undefined;
    const levels = await makeLevels(orders, triangles, async (level, triangles) => {
      const made = await workspace.scope(() =>
        makeLevel(source, prepare, { ...budgetFor(level, triangles), gapFactor }, leaning),
      );
      gapFactor = made.gapFactor;
      atlasBudget.spend(level, made.atlases);
      leaning = leanAfter(level, made, leaning, options);
      options.onLevelDone?.(level);
      return { ...made, hadNoRoom: made.hadNoRoom && options.bake === 'always' };
    });
    const isHidden = source.components.map(
      ({ area }, n) => area > 0 && !source.exposure.weights[n] && !source.roles[n].isDecal,
    );
    const count = isHidden.filter(Boolean).length;
    return { levels, hidden: { count, isHidden: (triangle) => isHidden[source.componentOfTriangle[triangle]] } };
  });
}

/**
 * The lower levels reduce further still, which suits baking the more. So a clear win for baking decides them all, and one
 * for keeping the UVs only level 1: that way can be well ahead at level 0, and three times behind at level 2.
 */
function leanAfter(
  level: number,
  { atlases, lead = 0 }: ReducedLevel,
  last: Leaning,
  { bake, effort }: ReduceOptions,
): Leaning {
  if (atlases.length > 0) return { bake: lead > effort.clearWin ? 'always' : last.bake, bakesFirst: true };
  const isClear = level === 0 && bake === 'auto' && lead > Math.max(effort.clearWin, TUNING.choosing.leastLeadOfUvs);
  return { bake: isClear ? 'never' : bake, bakesFirst: false };
}

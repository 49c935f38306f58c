/** Makes reduced levels of one source level, and says what was done. */
import { LEVEL_TRIANGLE_SHARES } from '../../home/limits.js';
import { loadSimplifier } from '../../mesh/simplifier.js';
import { Workspace } from '../../mesh/tracer/workspace.js';
import { copyLevel } from '../../scene/copy-nodes.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { countSubmeshTriangles, joinSubmeshes, type Level } from '../../scene/submeshes.js';
import type { StageOptions } from '../../support/findings.js';
import type { PoolOptions, WorkerPool } from '../../support/pool.js';
import type { Changes } from '../changes.js';
import type { BakeMode } from '../../reduce/bake/mode.js';
import type { AtlasBudget } from '../../reduce/bake/budget.js';
import { Contest } from '../../reduce/reduce.js';
import { describeReduced, type Reduced } from './describe-reduced.js';
import type { NodeTest } from './nodes/kept.js';
import { Judge } from '../../reduce/judge/judge.js';
import { analyseLevel } from '../../reduce/analysis.js';
import type { Entrance } from '../../reduce/visibility/viewer.js';

/** A made level may keep more than its share, up to this many triangles, where the share would wreck its shape. */
const FEW_TRIANGLES = 100;
const WRECKED = 0.1;

export interface LevelOptions extends StageOptions, PoolOptions, PixelOptions {
  /** Whether the source's look is baked onto reduced levels. Default `auto`: where that looks better. */
  bake?: BakeMode;
  /**
   * Called for each level that is simplified or made, with its geometric error as a share of the model's diagonal, and
   * how different it looks from the source: 0 is identical.
   */
  onLevel?: (level: number, error: number, difference?: number) => void;
  /** Called as the steps of a reduction end. */
  onProgress?: (done: number, total: number) => void;
}

/** What the steps of one `fit` or `autoLod` share. */
export interface Fitting extends LevelOptions {
  pool: WorkerPool;
  atlases: AtlasBudget;
  changes: Changes;
  isKept: NodeTest;
  entrance?: Entrance;
}

export interface LevelOrder {
  index: number;
  /** Given the triangles of the level before it, if that was ordered too. */
  triangles: (previous?: number) => number;
  /** It is a new level, and does not replace the source. */
  isNew: boolean;
  /** The most that it may have where fewer would wreck it. */
  ceiling: number;
}

/** The submeshes of each level that is ordered, on the source's nodes. */
export function reduceLevel(
  source: Level,
  orders: LevelOrder[],
  morphVertices: number,
  fitting: Fitting,
): Promise<Reduced[]> {
  const { atlases, bake = 'auto', isKept, entrance } = fitting;
  let done = 0;
  const onStep = (): void => fitting.onProgress?.(done++, 1 + 2 * orders.length);
  const pool = fitting.pool.forWork(countSubmeshTriangles(source.submeshes) / 5000);
  return Workspace.use(pool, async (workspace) => {
    onStep();
    const simplifier = await loadSimplifier();
    const analysis = await analyseLevel(workspace, source, { isKept, entrance, textureSize: atlases.textureSize });
    onStep();
    const contest = new Contest(simplifier, analysis, new Judge(analysis, atlases.textureSize), {
      bake,
      atlases,
      pool,
      morphVertices,
      onStep,
    });

    return fillOrders(source, orders, (level, triangles) => contest.makeLevel(level, triangles));
  });
}

export async function fillOrders(
  source: Level,
  orders: LevelOrder[],
  make: (level: number, triangles: number) => Promise<Reduced>,
): Promise<Reduced[]> {
  const before = countSubmeshTriangles(source.submeshes);
  const results: Reduced[] = [];
  for (const { index, triangles, isNew, ceiling } of orders) {
    let budget = Math.max(
      Math.floor(triangles(results.length ? countSubmeshTriangles(results.at(-1)!.submeshes) : undefined)),
      1,
    );
    const most = isNew ? Math.min(Math.floor(ceiling), FEW_TRIANGLES) : 0;
    let result: Reduced | undefined;
    while (!isNew || budget < before) {
      result = await make(index, budget);
      if ((result.error <= WRECKED && result.submeshes.length > 0) || budget >= most) break;
      [budget, result] = [Math.min(Math.ceil(budget * 1.5), most), undefined];
    }
    results.push(result?.submeshes.length ? result : { submeshes: source.submeshes, error: 0, difference: 0 });
  }
  return results;
}

/** Orders for the levels after `given` of them: each a half of the one before, and inside its share of `limit`. */
export function orderLowerLevels(given: Level[], limit: number): LevelOrder[] {
  const [best, last] = [given[0], given.at(-1)!].map(({ submeshes }) => countSubmeshTriangles(submeshes));
  const basis = Math.min(best, last / LEVEL_TRIANGLE_SHARES[given.length - 1], limit);
  return LEVEL_TRIANGLE_SHARES.map((share, index) => ({
    index,
    // A level that nearly fills its budget does not lower those after it.
    triangles: (previous = Infinity) => Math.min(basis * share, previous * 0.55),
    isNew: true,
    ceiling: limit * share,
  })).slice(given.length);
}

/** Gives the reduced submeshes to the source level, or to a copy of it, and reports them. */
export function applyReduced(
  source: Level,
  orders: LevelOrder[],
  results: Reduced[],
  before: number,
  fitting: Fitting,
): Level[] {
  return results.map((result, n) => {
    const { index, isNew } = orders[n];
    const level = isNew
      ? copyLevel({ ...source, submeshes: result.submeshes })
      : Object.assign(source, { submeshes: result.submeshes });
    if (result.atlasCount) joinSubmeshes(level, ({ material }) => material);
    for (const finding of describeReduced(result, isNew ? undefined : before))
      fitting.onFinding?.({ ...finding, place: `level ${index}` });
    fitting.onLevel?.(index, result.error, result.difference && Number(result.difference.toFixed(2)));
    return level;
  });
}

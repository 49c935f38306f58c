/** Rebuilds the levels of a launcher that is over its budgets. */
import type { Document, Scene } from '@gltf-transform/core';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../../home/limits.js';
import { countMorphVertices, countSubmeshTriangles, writeLevel, type Level } from '../../scene/submeshes.js';
import { sum } from '../../support/collections.js';
import type { Changes } from '../changes.js';
import { disposeTree, ensureRoot, hangLevels, separateLevels, type LodTree } from '../levels/lod-tree.js';
import { markBackFaces } from '../unsupported/double-sided.js';
import { expandInstancesToSubmeshes } from '../unsupported/instancing.js';
import { bakeNegativeScale } from '../unsupported/negative-scale.js';
import { keepBakedLight } from './light/baked-light.js';
import { flattenAndJoin } from './nodes/flatten-and-join.js';
import { applyReduced, orderLowerLevels, reduceLevel, type Fitting, type LevelOrder } from './reduce-level.js';
import { adoptSparedBacks, withoutUnseenBacks } from './hidden-backs.js';
import { combineSubmeshes } from './submeshes/combine.js';
import { splitUnmovedTriangles, weldMorphedSubmeshes } from './submeshes/morphs.js';
import { lighten } from './lighten.js';
import { removeUnshown } from './unshown.js';

export interface Budget {
  triangles: number;
  nodes: number;
  /** False leaves a reduced model with its one level. */
  hasLowerLevels: boolean;
}

export async function fitLevels(document: Document, scene: Scene, budget: Budget, fitting: Fitting): Promise<void> {
  const { changes, isKept } = fitting;
  const tree = separateLevels(document, scene);
  keepThreeLevels(tree, changes);
  removeUnshown(document, scene, tree.levels, changes);
  const given = [...tree.levels];
  markBackFaces(document, given, changes);

  const isOver = ({ submeshes }: Pick<Level, 'submeshes'>): boolean =>
    countSubmeshTriangles(submeshes) > budget.triangles;
  for (const level of given) {
    expandInstancesToSubmeshes(level, changes);
    bakeNegativeScale(level, changes);
    const fronts = sum(level.submeshes, ({ geometry }) => geometry.indices.length / 3);
    // Doing without hidden backs may be all that it takes.
    if (fronts <= budget.triangles && (isOver(level) || hasManyMorphVertices(level)))
      adoptSparedBacks(level, await withoutUnseenBacks(level, fitting), changes);
  }
  const isModelOver = isOver(given[0]);
  const needsLevels = (isModelOver && budget.hasLowerLevels) || given.length > 1;
  const budgets = LEVEL_TRIANGLE_SHARES.map((share, index) => {
    const isCut = isModelOver || index >= given.length || isOver(given[index]);
    return Math.max(Math.floor(budget.triangles * (isCut ? share : 1)), 1);
  });

  for (const [index, level] of given.entries()) {
    if (needsLevels) ensureRoot(level);
    const before = countSubmeshTriangles(level.submeshes);
    const thinningError = await prepareLevel(level, budgets[index], budget.nodes, fitting);
    const isReduced = before > budgets[index] || hasManyMorphVertices(level);
    const orders: LevelOrder[] = [
      ...(isReduced ? [{ index, triangles: () => budgets[index], isNew: false, ceiling: 0 }] : []),
      ...(needsLevels && level === given.at(-1) ? orderLowerLevels(given, budget.triangles) : []),
    ];
    if (orders.length === 0) continue;
    const results = await reduceLevel(level, orders, LIMITS.morphVertices, fitting);
    for (const result of results) result.error += thinningError;
    tree.levels.push(...applyReduced(level, orders, results, before, fitting).filter((made) => made !== level));
  }

  for (const [index, level] of tree.levels.entries()) {
    // Parts may have gone and freed their nodes, and atlases may have added submeshes.
    flattenAndJoin(level, budget.nodes, changes, isKept);
    const spareTriangles = budgets[index] - countSubmeshTriangles(level.submeshes);
    await keepBakedLight(level, index, { spareTriangles, submeshes: LIMITS.submeshes }, fitting);
    await combineSubmeshes(level, index, budget.nodes, fitting);
    await writeLevel(level);
  }
  hangLevels(scene, tree);
}

const hasManyMorphVertices = ({ submeshes }: Level): boolean => countMorphVertices(submeshes) > LIMITS.morphVertices;

/** The steps before a level is looked at. Returns the error of thinning it out, if it is very heavy. */
async function prepareLevel(
  level: Level,
  triangles: number,
  nodes: number,
  { changes, isKept, pool }: Fitting,
): Promise<number> {
  const { submeshes, error } = await lighten(level, triangles, pool);
  level.submeshes = submeshes;
  if (hasManyMorphVertices(level)) weldMorphedSubmeshes(level);
  if (hasManyMorphVertices(level)) splitUnmovedTriangles(level, changes);
  flattenAndJoin(level, nodes, changes, isKept);
  return error;
}

/** Keeps the best, the middle and the last level. Each also takes the screen coverage of the dropped ones after it. */
function keepThreeLevels(tree: LodTree, changes: Changes): void {
  const { levels, coverage } = tree;
  if (levels.length <= LEVEL_COUNT) return;
  const kept = [0, (levels.length - 1) >> 1, levels.length - 1];
  levels.forEach((level, index) => kept.includes(index) || disposeTree(level.roots));
  tree.levels = kept.map((index) => levels[index]);
  tree.coverage = coverage && [kept[1] - 1, kept[2] - 1, kept[2]].map((index) => coverage[index]);
  changes.add('FIT_LEVELS_REMOVED', levels.length - LEVEL_COUNT);
}

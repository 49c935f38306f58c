/** Takes the shown scene apart, fits its levels, and puts it together again. */
import type { Document, Scene } from '@gltf-transform/core';
import type { LevelStats } from '../../scene/level-stats.js';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES } from '../../targets/home/limits.js';
import { countSubmeshTriangles, hasManyMorphVertices, type Level } from '../../scene/submeshes.js';
import { sum } from '../../support/collections.js';
import type { Changes } from '../changes.js';
import { disposeTree, ensureRoot, hangLevels, separateLevels, type LodTree } from '../levels/lod-tree.js';
import { markBackFaces } from '../unsupported/double-sided.js';
import { expandInstancesToNodes, expandInstancesToSubmeshes } from '../unsupported/instancing.js';
import { bakeNegativeScale } from '../unsupported/negative-scale.js';
import { fitLevels } from './fit-levels.js';
import type { Fitting } from './fitting.js';
import { removeHiddenBacks } from './hidden-backs.js';
import { removeUnshown } from './unshown.js';

export async function rebuildScene(
  document: Document,
  scene: Scene,
  limits: LevelStats,
  fitting: Fitting,
): Promise<void> {
  const { changes, entrance } = fitting;
  const { holdsLevels, hasThreeLevels, regionMetres, lightShare } = fitting.target;
  if (limits.nodes === Infinity) expandInstancesToNodes(document, changes);
  const tree = separateLevels(document, scene);
  if (hasThreeLevels) keepThreeLevels(tree, changes);
  removeUnshown(document, scene, tree.levels, changes);
  markBackFaces(document, tree.levels, changes);

  const isOver = (level: Level): boolean => countSubmeshTriangles(level.submeshes) > limits.triangles;
  for (const level of tree.levels) {
    expandInstancesToSubmeshes(level, changes);
    bakeNegativeScale(level, changes);
    // Doing without hidden backs may be all that it takes.
    const gains = regionMetres || isOver(level) || hasManyMorphVertices(level, limits.morphVertices);
    if (gains && sum(level.submeshes, ({ geometry }) => geometry.indices.length / 3) <= limits.triangles)
      await removeHiddenBacks(level, fitting);
  }

  const given = tree.levels;
  const isLayered = hasThreeLevels && (given.length > 1 || (isOver(given[0]) && holdsLevels));
  if (isLayered) given.forEach(ensureRoot);
  // A given level inside the limit is brought to its share only if the best one is over.
  const limitsOf = (index: number): LevelStats => {
    const isCut = index >= given.length || isOver(given[0]) || isOver(given[index]);
    const share = isCut ? LEVEL_TRIANGLE_SHARES[Math.min(index, LEVEL_COUNT - 1)] : 1;
    return { ...limits, triangles: Math.max(Math.floor(limits.triangles * share), 1) };
  };
  const plan = {
    limits: Array.from({ length: isLayered ? LEVEL_COUNT : given.length }, (_, index) => limitsOf(index)),
    lightShare,
    regionSide: regionMetres && regionMetres * entrance!.metre,
  };
  hangLevels(scene, { ...tree, levels: await fitLevels(given, plan, fitting) });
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

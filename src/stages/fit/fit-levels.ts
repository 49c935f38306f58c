/** Rebuilds the levels of a launcher that is over its budgets. */
import type { Document, Scene } from '@gltf-transform/core';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../../home/limits.js';
import { listSubtree } from '../../scene/nodes.js';
import { countMorphVertices, countSubmeshTriangles, writeLevel, type Level } from '../../scene/submeshes.js';
import type { Changes } from '../changes.js';
import { disposeTree, ensureRoot, hangLevels, separateLevels, type LodTree } from '../levels/lod-tree.js';
import { markBackFaces, spareHiddenBackFaces } from '../unsupported/double-sided.js';
import { expandInstancesToSubmeshes } from '../unsupported/instancing.js';
import { bakeNegativeScale } from '../unsupported/negative-scale.js';
import { addLowerLevels, reportLevel, type LevelOptions } from './lower-levels.js';
import { flattenAndJoin } from './nodes/flatten-and-join.js';
import type { NodeTest } from './nodes/kept.js';
import { combineSubmeshes } from './submeshes/combine.js';
import { splitUnmovedTriangles, weldMorphedSubmeshes } from './submeshes/morphs.js';
import { simplifyWithMorphs, thinSharedMeshes, type Reference } from './triangles/simplify.js';

export interface Budget {
  triangles: number;
  nodes: number;
  textureSize: number;
  isKept: NodeTest;
}

export async function fitLevels(
  document: Document,
  scene: Scene,
  budget: Budget,
  changes: Changes,
  options: LevelOptions,
): Promise<void> {
  const tree = separateLevels(document, scene);
  keepThreeLevels(tree, changes);
  removeUnshown(document, scene, tree, changes);
  const { levels } = tree;
  markBackFaces(document, levels, changes);

  const isOver = (level: Level): boolean => countSubmeshTriangles(level.submeshes) > budget.triangles;
  for (const level of levels) {
    expandInstancesToSubmeshes(level, changes);
    bakeNegativeScale(level, changes);
    if (isOver(level) || countMorphVertices(level.submeshes) > LIMITS.morphVertices)
      spareHiddenBackFaces(level, changes);
  }
  const isModelOver = isOver(levels[0]);
  const needsLevels = isModelOver || levels.length > 1;

  let reference: Reference | undefined;
  for (const [index, level] of levels.entries()) {
    if (needsLevels) ensureRoot(level);
    const share = isModelOver || isOver(level) ? LEVEL_TRIANGLE_SHARES[index] : 1;
    const triangles = Math.max(Math.floor(budget.triangles * share), 1);
    reference = await fitLevel(level, index, { ...budget, triangles }, changes, options);
  }
  if (needsLevels) {
    const plan = { triangles: countSubmeshTriangles(levels[0].submeshes), ceiling: budget.triangles, reference };
    await addLowerLevels(levels, plan, options);
  }
  levels.forEach(writeLevel);
  hangLevels(scene, tree);
}

/** Returns the reference of the level as it was given, if it had to be simplified. */
async function fitLevel(
  level: Level,
  index: number,
  budget: Budget,
  changes: Changes,
  options: LevelOptions,
): Promise<Reference | undefined> {
  const before = countSubmeshTriangles(level.submeshes);
  const hasManyMorphVertices = (): boolean => countMorphVertices(level.submeshes) > LIMITS.morphVertices;
  let reference = await thinSharedMeshes(level, 2 * budget.triangles);
  if (hasManyMorphVertices()) weldMorphedSubmeshes(level);
  if (hasManyMorphVertices()) splitUnmovedTriangles(level, changes);
  flattenAndJoin(level, budget.nodes, changes, budget.isKept);

  if (reference || countSubmeshTriangles(level.submeshes) > budget.triangles || hasManyMorphVertices()) {
    const result = await simplifyWithMorphs(level, budget.triangles, { reference, fill: index === 0 });
    [level.submeshes, reference] = [result.submeshes, result.reference];
    reportLevel(index, 'FIT_SIMPLIFIED', before, result, options);
    // Dropped parts may have freed their nodes.
    if (result.droppedParts) flattenAndJoin(level, budget.nodes, changes, budget.isKept);
  }
  await combineSubmeshes(level, budget.nodes, budget.textureSize, changes, budget.isKept);
  return reference;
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

/** Other scenes may share nodes and materials with the shown one, and would be left broken. */
function removeUnshown(document: Document, shown: Scene, { levels }: LodTree, changes: Changes): void {
  const root = document.getRoot();
  const others = root.listScenes().filter((scene) => scene !== shown);
  for (const scene of others) scene.dispose();
  const drawn = new Set(listSubtree(levels.flatMap(({ roots }) => roots)));
  for (const node of root.listNodes()) if (!drawn.has(node)) node.dispose();
  changes.add('FIT_SCENES_REMOVED', others.length);
}

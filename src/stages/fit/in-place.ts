/** For a model that needs no rebuilding: it keeps its scenes, its levels and its hierarchy. */
import type { Document, Node } from '@gltf-transform/core';
import { measureLevel, type LevelStats } from '../../scene/level-stats.js';
import { LEVEL_COUNT } from '../../targets/home/limits.js';
import { countTriangles } from '../../scene/accessors.js';
import { countInstances, isInstanced } from '../../scene/instances.js';
import { listLevelNodes, listLowerLevels, readCoverage } from '../../scene/levels.js';
import { readEveryNode, writeLevel } from '../../scene/submeshes.js';
import { markBackFaces } from '../unsupported/double-sided.js';
import { expandInstancesToNodes } from '../unsupported/instancing.js';
import { bakeNegativeScale } from '../unsupported/negative-scale.js';
import type { Target } from '../../targets/target.js';
import type { Fitting } from './fitting.js';
import { keepBakedLight } from './light/baked-light.js';
import { listExceeded } from './unmet.js';

/** Whether it is inside the limits; for the home, even with a node for each instance and a back for each double-sided face. */
export function fitsInPlace(document: Document, limits: LevelStats, target: Target): boolean {
  const { keepsStructure, hasThreeLevels, regionMetres } = target;
  const levels = listLevelNodes(document);
  if (keepsStructure) return levels.every((nodes) => listExceeded(measureLevel(nodes), limits).length === 0);
  // Levels on single objects switch one by one, which joining them by region would end.
  if (regionMetres && levels.length === 1) return false;
  const isComplete = (node: Node): boolean => listLowerLevels(node).length === LEVEL_COUNT - 1 && !!readCoverage(node);
  const hasRightLevels =
    [1, LEVEL_COUNT].includes(levels.length) &&
    levels[0].filter((node) => listLowerLevels(node).length).every(isComplete);
  return (
    (hasRightLevels || !hasThreeLevels) &&
    levels.every((nodes) => listExceeded(measureOnceSupported(nodes), limits).length === 0)
  );
}

function measureOnceSupported(nodes: Node[]): LevelStats {
  const stats = { triangles: 0, nodes: nodes.length, submeshes: 0, morphVertices: 0 };
  for (const node of nodes) {
    const copies = countInstances(node);
    if (isInstanced(node)) stats.nodes += copies;
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const drawn = copies * (primitive.getMaterial()?.getDoubleSided() ? 2 : 1);
      stats.submeshes += copies;
      stats.triangles += drawn * countTriangles(primitive);
      if (primitive.listTargets().length)
        stats.morphVertices += drawn * (primitive.getAttribute('POSITION')?.getCount() ?? 0);
    }
  }
  return stats;
}

/** Repairs every scene and level where it stands. */
export async function repairInPlace(document: Document, limits: LevelStats, fitting: Fitting): Promise<void> {
  const { changes } = fitting;
  expandInstancesToNodes(document, changes);
  const level = readEveryNode(document);
  const lower = new Set(document.getRoot().listNodes().flatMap(listLowerLevels));
  markBackFaces(document, [level], changes);
  // A lower level takes the place of its node, under that node's parent, so it is reached from there.
  bakeNegativeScale({ ...level, roots: level.roots.filter((root) => !lower.has(root)) }, changes);
  await keepBakedLight(level, 0, limits, fitting);
  if (!changes.isEmpty) await writeLevel(level);
}

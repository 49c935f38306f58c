import type { Document, Scene, Transform } from '@gltf-transform/core';
import { measureLevels } from '../home/level-stats.js';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../home/limits.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { copyTree } from '../scene/copy-nodes.js';
import { isInstanced } from '../scene/instances.js';
import { listLevelNodes } from '../scene/levels.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { listSubtree, shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import { countMorphVertices, countSubmeshTriangles, writeLevel, type Level } from '../scene/submeshes.js';
import { withPool } from '../support/pool.js';
import { Changes } from './changes.js';
import { AtlasBudget } from '../reduce/bake/budget.js';
import { flattenAndJoin } from './fit/nodes/flatten-and-join.js';
import { chooseKeptNodes, type KeepOptions } from './fit/nodes/kept.js';
import {
  applyReduced,
  fillOrders,
  orderLowerLevels,
  reduceLevel,
  type Fitting,
  type LevelOptions,
  type LevelOrder,
} from './fit/reduce-level.js';
import { combineSubmeshes } from './fit/submeshes/combine.js';
import { isMostlyCopies, simplifyCopies } from './fit/lighten.js';
import { hangLevels, separateLevels } from './levels/lod-tree.js';

export type AutoLodOptions = LevelOptions & Pick<KeepOptions, 'keep'>;

/**
 * Gives a model three levels of detail. The lower ones have a half and a quarter of its triangles, and are
 * baked where that looks better. A model with two levels gets the third. One with three has those reduced that are
 * over their advised share.
 *
 * ```ts
 * await document.transform(autoLod({ onLevel: (level, error) => console.log(level, error) }));
 * ```
 */
export function autoLod(options: AutoLodOptions = {}): Transform {
  return async function autoLod(document: Document): Promise<void> {
    const scene = shownScene(document);
    const drawn = listLevelNodes(document);
    const counts = measureLevels(document).map(({ triangles }) => triangles);
    const isOverAdvice = (index: number): boolean =>
      counts.length === LEVEL_COUNT &&
      index > 0 &&
      counts[index] > Math.max(LIMITS.triangles, counts[0]) * LEVEL_TRIANGLE_SHARES[index];
    const hasWork = counts.length < LEVEL_COUNT || counts.some((_, index) => isOverAdvice(index));
    if (!scene || !hasWork || !drawn[0].some((node) => node.getMesh())) {
      const message = `made no levels of detail: the model ${hasWork ? 'has no meshes' : `already has ${counts.length} levels`}`;
      return options.onFinding?.({ code: 'FIT_NO_LEVELS_MADE', severity: 'info', message });
    }

    await unpackMaps(document);
    unshareOtherScenes(document, scene);
    const tree = separateLevels(document, scene);
    const given = [...tree.levels];
    await withPool(options, async (pool) => {
      const isKept = chooseKeptNodes(document, { keep: options.keep });
      const fitting: Fitting = {
        ...options,
        pool,
        isKept,
        atlases: new AtlasBudget(options.maxTextureSize),
        changes: new Changes(),
      };
      for (const [index, level] of given.entries()) {
        const triangles = (): number => Math.max(LIMITS.triangles, counts[0]) * LEVEL_TRIANGLE_SHARES[index];
        if (isOverAdvice(index)) await makeLevels(level, [{ index, triangles, isNew: false, ceiling: 0 }], fitting);
      }
      if (given.length < LEVEL_COUNT)
        tree.levels.push(...(await makeLevels(given.at(-1)!, orderLowerLevels(given, Infinity), fitting)));
    });
    hangLevels(scene, tree);
    pruneAnimations(document);
    removeUnused(document);
    await encodeRawTextures(document, options);
  };
}

/** They keep whichever of the limits on morph vertices and submeshes their source meets. */
async function makeLevels(source: Level, orders: LevelOrder[], fitting: Fitting): Promise<Level[]> {
  const { submeshes, roots } = source;
  const morphVertices = countMorphVertices(submeshes) <= LIMITS.morphVertices ? LIMITS.morphVertices : Infinity;
  const results =
    isMostlyCopies(source) || submeshes.some(({ node }) => isInstanced(node))
      ? await fillOrders(source, orders, (_, triangles) => simplifyCopies(source, triangles, false))
      : await reduceLevel(source, orders, morphVertices, fitting);
  const levels = applyReduced(source, orders, results, countSubmeshTriangles(submeshes), fitting);
  const nodeLimit = Math.max(listSubtree(roots).length, LIMITS.nodes - 1);
  for (const [n, level] of levels.entries()) {
    if (level.submeshes.length > Math.max(submeshes.length, LIMITS.submeshes)) {
      flattenAndJoin(level, nodeLimit, fitting.changes, fitting.isKept);
      await combineSubmeshes(level, orders[n].index, nodeLimit, fitting);
    }
    await writeLevel(level);
  }
  return levels;
}

/** A node cannot be both a root of one scene and a child of the new root in another. */
function unshareOtherScenes(document: Document, shown: Scene): void {
  const roots = new Set(shown.listChildren());
  for (const scene of document.getRoot().listScenes()) {
    const shared = scene === shown ? [] : scene.listChildren().filter((node) => roots.has(node));
    if (!shared.length) continue;
    for (const node of shared) scene.removeChild(node);
    for (const copy of copyTree(document, shared).roots) scene.addChild(copy);
  }
}

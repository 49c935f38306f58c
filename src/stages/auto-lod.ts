import type { Document, Scene, Transform } from '@gltf-transform/core';
import { measureLevels, type LevelStats } from '../scene/level-stats.js';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../targets/home/limits.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { copyTree } from '../scene/copy-nodes.js';
import { listLevelNodes } from '../scene/levels.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { listSubtree, shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import { hasManyMorphVertices, type Level } from '../scene/submeshes.js';
import { withPool } from '../support/pool.js';
import { Changes } from './changes.js';
import { fitLevels } from './fit/fit-levels.js';
import { createAtlasBudget, type LevelOptions } from './fit/fitting.js';
import { chooseKeptNodes, type KeepOptions } from './fit/nodes/kept.js';
import { hangLevels, separateLevels } from './levels/lod-tree.js';

export type AutoLodOptions = TargetChoice & LevelOptions & Pick<KeepOptions, 'keep'>;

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
  const target = resolveTarget(options);
  return async function autoLod(document: Document): Promise<void> {
    const scene = shownScene(document);
    const drawn = listLevelNodes(document);
    const counts = measureLevels(document).map(({ triangles }) => triangles);
    const advised = (index: number): number =>
      counts.length === LEVEL_COUNT ? Math.max(LIMITS.triangles, counts[0]) * LEVEL_TRIANGLE_SHARES[index] : Infinity;
    const hasWork = counts.length < LEVEL_COUNT || counts.some((count, index) => count > advised(index));
    if (!scene || !hasWork || !drawn[0].some((node) => node.getMesh())) {
      const message = `made no levels of detail: the model ${hasWork ? 'has no meshes' : `already has ${counts.length} levels`}`;
      return options.onFinding?.({ code: 'FIT_NO_LEVELS_MADE', severity: 'info', message });
    }

    await unpackMaps(document);
    unshareOtherScenes(document, scene);
    const tree = separateLevels(document, scene);
    const limits = LEVEL_TRIANGLE_SHARES.map((_, index) =>
      limitsLike(tree.levels[index] ?? tree.levels.at(-1), advised(index)),
    );
    const levels = await withPool(options, (pool) =>
      fitLevels(
        tree.levels,
        { limits },
        {
          ...options,
          ...chooseKeptNodes(document, { keep: options.keep }),
          target,
          pool,
          atlasBudget: createAtlasBudget(target, true),
          changes: new Changes(),
        },
      ),
    );
    hangLevels(scene, { ...tree, levels });
    pruneAnimations(document);
    removeUnused(document);
    await encodeRawTextures(document, options);
  };
}

/** A level keeps to those of the home's limits that its source meets. One node is left for a root. */
function limitsLike(source: Level, triangles: number): LevelStats {
  return {
    triangles,
    nodes: Math.max(listSubtree(source.roots).length, LIMITS.nodes - 1),
    submeshes: Math.max(source.submeshes.length, LIMITS.submeshes),
    morphVertices: hasManyMorphVertices(source, LIMITS.morphVertices) ? Infinity : LIMITS.morphVertices,
  };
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

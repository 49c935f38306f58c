import type { Document, Scene, Transform } from '@gltf-transform/core';
import { LEVEL_COUNT } from '../home/limits.js';
import { pruneAnimations } from '../scene/animation/prune.js';
import { copyTree } from '../scene/copy-nodes.js';
import { listLevelNodes } from '../scene/levels.js';
import { shownScene } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import { countSubmeshTriangles, writeLevel } from '../scene/submeshes.js';
import { addLowerLevels, type LevelOptions } from './fit/lower-levels.js';
import { hangLevels, separateLevels } from './levels/lod-tree.js';

export type AutoLodOptions = LevelOptions;

/**
 * Gives a model three levels of detail. The lower ones have a half and a quarter of its triangles, and share its
 * materials. A model with two levels gets the third; one with three or more stays as it is.
 *
 * ```ts
 * await document.transform(autoLod({ onLevel: (level, error) => console.log(level, error) }));
 * ```
 */
export function autoLod(options: AutoLodOptions = {}): Transform {
  return async function autoLod(document: Document): Promise<void> {
    const scene = shownScene(document);
    const drawn = listLevelNodes(document);
    if (!scene || drawn.length >= LEVEL_COUNT || !drawn[0].some((node) => node.getMesh())) {
      const reason = drawn.length >= LEVEL_COUNT ? `already has ${drawn.length} levels` : 'has no meshes';
      options.onFinding?.({
        code: 'FIT_NO_LEVELS_MADE',
        severity: 'info',
        message: `made no levels of detail: the model ${reason}`,
      });
      return;
    }

    unshareOtherScenes(document, scene);
    const tree = separateLevels(document, scene);
    await addLowerLevels(tree.levels, { triangles: countSubmeshTriangles(tree.levels[0].submeshes) }, options);
    tree.levels.slice(drawn.length).forEach(writeLevel);
    hangLevels(scene, tree);
    pruneAnimations(document);
    removeUnused(document);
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

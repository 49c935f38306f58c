import type { Document, Scene } from '@gltf-transform/core';
import { listSubtree } from '../../scene/nodes.js';
import type { Level } from '../../scene/submeshes.js';
import type { Changes } from '../changes.js';

/** Other scenes may share nodes and materials with the shown one, and would be left broken by rebuilding it. */
export function removeUnshown(document: Document, shown: Scene, levels: Level[], changes: Changes): void {
  const root = document.getRoot();
  const others = root.listScenes().filter((scene) => scene !== shown);
  for (const scene of others) scene.dispose();
  const drawn = new Set(listSubtree(levels.flatMap(({ roots }) => roots)));
  for (const node of root.listNodes()) if (!drawn.has(node)) node.dispose();
  changes.add('FIT_SCENES_REMOVED', others.length);
}

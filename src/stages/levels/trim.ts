import type { Document, Node, Scene } from '@gltf-transform/core';
import { pruneAnimations } from '../../scene/animation/prune.js';
import { detachLevels, listLowerLevels } from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';
import { removeUnused } from '../../scene/prune.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';

/** Removes the levels that a document already has, since new ones take their place. */
export function removeLowerLevels(document: Document, onFinding: FindingSink): void {
  const owners = document
    .getRoot()
    .listNodes()
    .filter((node) => listLowerLevels(node).length > 0);
  if (owners.length === 0) return;
  const lower = listSubtree(owners.flatMap(listLowerLevels));
  owners.forEach(detachLevels);
  removeUnplaced(document, lower);
  onFinding({ code: 'LEVELS_REPLACED', severity: 'warning', message: 'replaced the lower levels that it already had' });
}

/** A level is one scene. A scene that shares roots with it could not keep them once they move under a new root. */
export function removeOtherScenes(
  document: Document,
  kept: Scene,
  which: 'all' | 'overlapping',
  onFinding: FindingSink,
): void {
  const roots = new Set(kept.listChildren());
  const others = document
    .getRoot()
    .listScenes()
    .filter((scene) => scene !== kept && (which === 'all' || scene.listChildren().some((node) => roots.has(node))));
  if (others.length === 0) return;
  const nodes = listSubtree(others.flatMap((scene) => scene.listChildren()));
  for (const scene of others) scene.dispose();
  removeUnplaced(document, nodes);
  const message = `left out ${counted(others.length, 'scene')} besides the default one`;
  onFinding({ code: 'SCENES_DROPPED', severity: 'warning', message });
}

/** Disposes of those of the nodes that no scene needs, with their animation channels and whatever only they used. */
function removeUnplaced(document: Document, nodes: Node[]): void {
  const root = document.getRoot();
  const placed = listSubtree(root.listScenes().flatMap((scene) => scene.listChildren()));
  const needed = new Set([...placed, ...placed.flatMap((node) => node.getSkin()?.listJoints() ?? [])]);
  for (const node of nodes) if (!needed.has(node)) node.dispose();

  pruneAnimations(document, 'remove');
  removeUnused(document);
}

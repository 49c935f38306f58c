import type { Document, Node } from '@gltf-transform/core';
import { pruneAnimations } from '../../scene/animation/prune.js';
import { listLowerLevels } from '../../scene/levels.js';
import { listSubtree, removeMesh } from '../../scene/nodes.js';
import { removeExtension, removeUnused } from '../../scene/prune.js';
import { createVisibilityTest, NODE_VISIBILITY } from '../../scene/visibility.js';
import { Changes } from '../changes.js';

/** The home does not read `KHR_node_visibility`, and would show what it hides. */
export function removeHiddenNodes(document: Document, changes: Changes, isKept: (node: Node) => boolean): void {
  if (!document.hasExtension(NODE_VISIBILITY)) return;
  const root = document.getRoot();
  const isHidden = createVisibilityTest();
  const hidden = new Set(root.listNodes().filter(isHidden));
  for (const node of hidden) for (const lower of listSubtree(listLowerLevels(node))) hidden.add(lower);
  changes.add('FIT_HIDDEN_NODES_REMOVED', [...hidden].filter((node) => node.getMesh()).length);

  // Hiding affects neither cameras, sounds nor the joints of a mesh that shows.
  const skins = new Set(root.listNodes().map((node) => (hidden.has(node) ? null : node.getSkin())));
  const needed = new Set([...skins].flatMap((skin) => skin?.listJoints() ?? []));
  for (const node of hidden) if (node.getCamera() || isKept(node)) needed.add(node);
  for (const node of needed) if (node.getParentNode()) needed.add(node.getParentNode()!);
  for (const node of hidden) {
    if (needed.has(node)) removeMesh(node).setExtension('KHR_lights_punctual', null);
    else node.dispose();
  }
  removeExtension(document, NODE_VISIBILITY);
  pruneAnimations(document);
  removeUnused(document);
}

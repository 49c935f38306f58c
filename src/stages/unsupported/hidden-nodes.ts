import type { Document, Node } from '@gltf-transform/core';
import { pruneAnimations } from '../../scene/animation/prune.js';
import { listLowerLevels } from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';
import { removeExtension, removeUnused } from '../../scene/prune.js';
import { removeNodes } from '../../scene/remove-nodes.js';
import { createVisibilityTest, NODE_VISIBILITY } from '../../scene/visibility.js';
import type { Changes } from '../changes.js';

/** The home does not read `KHR_node_visibility`, and would show what it hides. */
export function removeHiddenNodes(document: Document, changes: Changes, isKept: (node: Node) => boolean): void {
  if (!document.hasExtension(NODE_VISIBILITY)) return;
  const root = document.getRoot();
  const isHidden = createVisibilityTest();
  const hidden = new Set(root.listNodes().filter(isHidden));
  for (const node of hidden) for (const lower of listSubtree(listLowerLevels(node))) hidden.add(lower);
  changes.add('FIT_HIDDEN_NODES_REMOVED', [...hidden].filter((node) => node.getMesh()).length);

  // Hiding affects neither cameras nor sounds.
  removeNodes(root.listNodes(), hidden, (node) => node.getCamera() !== null || isKept(node));
  removeExtension(document, NODE_VISIBILITY);
  pruneAnimations(document);
  removeUnused(document);
}

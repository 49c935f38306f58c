import type { Document } from '@gltf-transform/core';
import { pruneAnimations } from '../scene/animation/prune.js';
import { listSubtree, removeMesh } from '../scene/nodes.js';
import { removeUnused } from '../scene/prune.js';
import { removeNodes } from '../scene/remove-nodes.js';
import type { FindingSink } from '../support/findings.js';
import { counted } from '../support/text.js';

/** Unreal Engine's names for convex hulls, boxes, spheres and capsules. */
const HULL = /^(UCX|UBX|USP|UCP)_/;

/** Leaves out the meshes that a game collides with and never draws, unless they are all that there is. */
export function removeCollisionHulls(document: Document, onFinding: FindingSink): void {
  const nodes = document.getRoot().listNodes();
  const drawing = nodes.filter((node) => node.getMesh());
  const hulls = drawing.filter((node) => HULL.test(node.getName()) || HULL.test(node.getMesh()!.getName()));
  if (hulls.length === 0 || hulls.length === drawing.length) return;

  const message = `left out ${counted(hulls.length, 'collision hull')}, such as "${hulls[0].getName()}"`;
  onFinding({ code: 'COLLISION_HULLS_DROPPED', severity: 'info', message, remedy: 'to draw one, rename it' });
  hulls.forEach(removeMesh);
  removeNodes(nodes, new Set(hulls.filter((hull) => listSubtree([hull]).length === 1)));
  pruneAnimations(document);
  removeUnused(document);
}

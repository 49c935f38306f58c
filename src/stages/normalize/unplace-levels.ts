import { Scene, type Document, type Node } from '@gltf-transform/core';
import { listLowerLevels } from '../../scene/levels.js';
import { listSubtree, shownScene } from '../../scene/nodes.js';
import { Pose } from '../../scene/pose.js';
import type { FindingSink } from '../../support/findings.js';
import { IDENTITY, invert, multiply } from '../../support/matrix.js';
import { counted } from '../../support/text.js';

/** A lower level that is also placed in a scene would be drawn twice. */
export function unplaceLowerLevels(document: Document, onFinding: FindingSink): void {
  const root = document.getRoot();
  const shown = shownScene(document);
  let value = 0;
  for (const owner of root.listNodes()) {
    for (const level of listLowerLevels(owner).filter((lower) => lower !== owner)) {
      const scenes = level.listParents().filter((parent) => parent instanceof Scene);
      // One above its own best level cannot leave without taking that along.
      if ((!level.getParentNode() && scenes.length === 0) || listSubtree([level]).includes(owner)) continue;
      const parent = level.getParentNode();
      // It will stand under the parent of the node that it replaces, and must not move.
      if (parent !== owner.getParentNode() && (parent || scenes.includes(shown!)))
        keepPlace(level, owner.getParentNode());
      parent?.removeChild(level);
      for (const scene of scenes) scene.removeChild(level);
      value++;
    }
  }
  if (value === 0) return;
  const message = `took ${counted(value, 'lower level')} out of the scene, where each would be drawn a second time`;
  onFinding({ code: 'LEVELS_UNPLACED', severity: 'info', message, value });
}

function keepPlace(node: Node, newParent: Node | null): void {
  const pose = new Pose();
  const inverse = newParent ? invert(pose.worldOf(newParent)) : IDENTITY;
  if (inverse) node.setMatrix(multiply(inverse, pose.worldOf(node)));
}

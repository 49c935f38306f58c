import type { Document } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { AccessorChecker } from './accessors.js';
import { checkAnimations } from './animations.js';
import { checkSceneEmitters } from './audio.js';
import { checkMeshes } from './meshes.js';
import { checkNodes } from './nodes.js';
import { checkSkins } from './skins.js';
import { checkVariants } from './variants.js';

/** Checks what only the decoded data shows. It repairs what has one clear meaning, and refuses the rest. */
export function repairDocument(document: Document, report: FindingSink): void {
  const accessors = new AccessorChecker(document, report);
  checkMeshes(document, accessors);
  checkVariants(document);
  checkNodes(document, accessors);
  checkSkins(document, accessors);
  checkAnimations(document, accessors);
  checkSceneEmitters(document, report);

  // What nothing uses has not been checked.
  const root = document.getRoot();
  const primitives = root.listMeshes().flatMap((mesh) => mesh.listPrimitives());
  const used = new Set<unknown>(primitives.flatMap((primitive) => primitive.listTargets()));
  for (const accessor of root.listAccessors()) {
    const isUsed = accessor
      .listParents()
      .some((parent) => parent !== root && (parent.propertyType !== 'PrimitiveTarget' || used.has(parent)));
    if (!isUsed) accessor.dispose();
  }
}

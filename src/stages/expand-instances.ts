import type { Transform } from '@gltf-transform/core';
import { pruneAnimations } from '../scene/animation/prune.js';
import { countInstances, INSTANCING, isInstanced } from '../scene/instances.js';
import { removeExtension } from '../scene/prune.js';
import { sum } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';
import { Changes } from './changes.js';
import { expandInstancesToNodes } from './unsupported/instancing.js';

/** More nodes than this help nobody; such instances stay, and `fit` joins them into meshes. */
const MOST_INSTANCES = 100_000;

/**
 * Gives each GPU instance a node, since the home reads no instancing.
 *
 * ```ts
 * await document.transform(expandInstances());
 * ```
 */
export function expandInstances({ onFinding = () => {} }: StageOptions = {}): Transform {
  return async (document) => {
    const count = sum(document.getRoot().listNodes().filter(isInstanced), countInstances);
    if (count === 0 || count > MOST_INSTANCES) return;
    const changes = new Changes();
    expandInstancesToNodes(document, changes);
    removeExtension(document, INSTANCING);
    pruneAnimations(document);
    changes.report(onFinding);
  };
}

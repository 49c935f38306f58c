import type { Transform } from '@gltf-transform/core';
import { countInstances } from '../../home/levels.js';
import { sum } from '../../support/collections.js';
import type { StageOptions } from '../../support/findings.js';
import { removeExtension } from '../shared/prune.js';
import { Changes } from './changes.js';
import { expandInstancesToNodes, INSTANCING, isInstanced } from './mend/instancing.js';
import { tidyAnimations } from './scene/tidy.js';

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
  return (document) => {
    const count = sum(document.getRoot().listNodes().filter(isInstanced), countInstances);
    if (count === 0 || count > MOST_INSTANCES) return;
    const changes = new Changes();
    expandInstancesToNodes(document, changes);
    removeExtension(document, INSTANCING);
    tidyAnimations(document);
    changes.report(onFinding);
  };
}

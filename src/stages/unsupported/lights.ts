import type { Document } from '@gltf-transform/core';
import { removeExtension } from '../../scene/prune.js';
import type { Changes } from '../changes.js';

export const LIGHTS = 'KHR_lights_punctual';

/** The home does not read `KHR_lights_punctual`. The lights' nodes stay, as others may hang on them. */
export function removeLights(document: Document, changes: Changes): void {
  const nodes = document.getRoot().listNodes();
  changes.add('FIT_LIGHTS_REMOVED', nodes.filter((node) => node.getExtension(LIGHTS)).length);
  removeExtension(document, LIGHTS);
}

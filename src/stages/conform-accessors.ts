import type { Transform } from '@gltf-transform/core';
import { conformAllAccessors } from '../scene/conform-accessors.js';

/**
 * Leaves only the accessor types that the home reads, dense and in one buffer.
 *
 * ```ts
 * await document.transform(conformAccessors());
 * ```
 */
export function conformAccessors(): Transform {
  return conformAllAccessors;
}

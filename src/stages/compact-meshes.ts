import { PropertyType, type Transform } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRMeshQuantization } from '@gltf-transform/extensions';
import { dedup, weldPrimitive } from '@gltf-transform/functions';
import { listPrimitives } from '../scene/accessors.js';
import { Extremes } from '../scene/precision/extremes.js';
import { hasTriangles, unshareVertices } from '../scene/primitives.js';
import { removeUnused } from '../scene/prune.js';
import { orderForGpu } from '../scene/vertex-order.js';
import { removeRepeatedKeys, roundKeys } from './compact/keys.js';
import { quantizeSkinWeights } from './compact/skin-weights.js';
import { narrowJoints, roundVertices } from './compact/vertices.js';

export interface CompactMeshesOptions {
  /** @deprecated It has no effect, since every node stays as it is. */
  keep?: string[];
}

/**
 * Rounds vertices and keys, and marks them for `EXT_meshopt_compression`, which the home does not read. No vertex is ever
 * more than 0.05% of the model's diagonal from where it was, no light, camera or joint moves, and no node changes.
 *
 * ```ts
 * await document.transform(compactMeshes());
 * ```
 */
export function compactMeshes(options?: CompactMeshesOptions): Transform;
export function compactMeshes(): Transform {
  return async function compactMeshes(document): Promise<void> {
    if (document.getRoot().listAccessors().length === 0) return;
    const surfaces = listPrimitives(document).filter(hasTriangles);
    for (const primitive of surfaces) {
      unshareVertices(document, primitive);
      weldPrimitive(primitive);
    }
    await orderForGpu(surfaces, 'size');

    const extremes = new Extremes(document);
    roundVertices(document, extremes);
    quantizeSkinWeights(document, extremes);
    narrowJoints(document);
    roundKeys(document, extremes);
    removeRepeatedKeys(document);
    removeUnused(document);
    await document.transform(dedup({ propertyTypes: [PropertyType.ACCESSOR] }));

    document.createExtension(KHRMeshQuantization).setRequired(true);
    document.createExtension(EXTMeshoptCompression).setRequired(true);
  };
}

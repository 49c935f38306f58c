import { Primitive, type Transform } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { listPrimitives } from '../scene/accessors.js';
import { Extremes } from '../scene/precision/extremes.js';
import { groupBy } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';
import { counted } from '../support/text.js';
import { quantizeSkinWeights } from './compact/skin-weights.js';

/**
 * Marks triangle meshes for Draco compression, which happens as the file is written. The home reads it from 1809.
 *
 * ```ts
 * await document.transform(compressMeshes());
 * ```
 */
export function compressMeshes({ onFinding }: StageOptions = {}): Transform {
  return (document) => {
    const byKind = groupBy(listPrimitives(document), (primitive) => primitive.getMode() === Primitive.Mode.TRIANGLES);
    const uncompressed = byKind.get(false) ?? [];
    if (byKind.has(true)) {
      if (document.getRoot().listSkins().length > 0) quantizeSkinWeights(document, new Extremes(document));
      document.createExtension(KHRDracoMeshCompression).setRequired(true);
    }
    if (uncompressed.length === 0) return;
    onFinding?.({
      code: 'DRACO_SKIPPED',
      severity: 'info',
      message: `left ${counted(uncompressed.length, 'submesh', 'submeshes')} uncompressed: Draco takes only triangle lists`,
    });
  };
}

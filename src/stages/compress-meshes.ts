import { Primitive, type Accessor, type Transform } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { listPrimitives, readIndices } from '../scene/accessors.js';
import { groupBy } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';
import { counted } from '../support/text.js';

/**
 * Marks triangle meshes for Draco compression, which happens as the file is written. The home reads it from 1809.
 *
 * ```ts
 * await document.transform(compressMeshes());
 * ```
 */
export function compressMeshes({ onFinding }: StageOptions = {}): Transform {
  return (document) => {
    const primitives = listPrimitives(document);
    const byKind = groupBy(primitives, (primitive) => primitive.getMode() === Primitive.Mode.TRIANGLES);
    for (const primitive of byKind.get(true) ?? []) {
      if (primitive.getIndices()) continue;
      primitive.setIndices(document.createAccessor().setArray(Uint32Array.from(readIndices(primitive))));
    }

    // Draco refuses an accessor that anything it does not compress also uses.
    const uncompressed = byKind.get(false) ?? [];
    const isShared = (accessor: Accessor | null): accessor is Accessor => (accessor?.listParents().length ?? 0) > 2;
    for (const owner of [...uncompressed, ...primitives.flatMap((primitive) => primitive.listTargets())]) {
      const accessors = [...owner.listAttributes(), owner instanceof Primitive ? owner.getIndices() : null];
      for (const accessor of accessors.filter(isShared)) owner.swap(accessor, accessor.clone());
    }

    if (byKind.has(true)) document.createExtension(KHRDracoMeshCompression).setRequired(true);
    if (uncompressed.length === 0) return;
    onFinding?.({
      code: 'DRACO_SKIPPED',
      severity: 'info',
      message: `left ${counted(uncompressed.length, 'submesh', 'submeshes')} uncompressed: Draco takes only triangle lists`,
    });
  };
}

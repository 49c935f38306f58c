import { PropertyType, type Transform } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRMeshQuantization } from '@gltf-transform/extensions';
import { dedup, quantize, reorder, resample, weld } from '@gltf-transform/functions';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { removeUnused } from '../scene/prune.js';

export interface CompactMeshesOptions {
  /** With any nodes named, positions stay floats, since quantising them moves a node's origin. */
  keep?: string[];
}

/** Fewer bits let a decal sink into what it lies on, and slide a map of 2048 px by half a texel. */
const BITS = { quantizePosition: 16, quantizeTexcoord: 14 };

/**
 * Quantises vertices and compresses them and the animations with `EXT_meshopt_compression`. The home reads neither.
 *
 * ```ts
 * await document.transform(compactMeshes());
 * ```
 */
export function compactMeshes({ keep = [] }: CompactMeshesOptions = {}): Transform {
  return async function compactMeshes(document): Promise<void> {
    if (document.getRoot().listAccessors().length === 0) return;
    const pattern =
      keep.length > 0 ? /^(TEXCOORD|JOINTS|WEIGHTS|COLOR)_/ : /^(POSITION|(TEXCOORD|JOINTS|WEIGHTS|COLOR)_\d+)$/;
    await document.transform(
      weld(),
      resample({ cleanup: false }),
      dedup({ propertyTypes: [PropertyType.ACCESSOR, PropertyType.MESH] }),
      reorder({ encoder: MeshoptEncoder, target: 'size', cleanup: false }),
      quantize({ ...BITS, pattern, patternTargets: pattern, cleanup: false }),
    );
    // Normals and tangents are quantised by the extension's filter, as they are written.
    document.createExtension(KHRMeshQuantization).setRequired(true);
    document
      .createExtension(EXTMeshoptCompression)
      .setRequired(true)
      .setEncoderOptions({ method: EXTMeshoptCompression.EncoderMethod.FILTER });
    removeUnused(document);
  };
}

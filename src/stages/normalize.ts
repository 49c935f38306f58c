import type { Transform } from '@gltf-transform/core';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { listAttributeOwners, listPrimitives, readFloats, writeFloats } from '../scene/accessors.js';
import { encodeRawTextures, type PixelOptions } from '../scene/materials/pixels.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeUnusedImages } from '../scene/prune.js';
import type { StageOptions } from '../support/findings.js';
import { bakeUvs, warnOfOddMaps } from './normalize/bake-uvs.js';
import { preferLargerDds } from './normalize/larger-dds.js';
import { addMissingUvs } from './normalize/missing-uvs.js';
import { repairValues } from './normalize/repair-values.js';
import { convertSpecularGlossiness } from './normalize/specular-glossiness.js';
import { unplaceLowerLevels } from './normalize/unplace-levels.js';

export interface NormalizeOptions extends TargetChoice, StageOptions, PixelOptions {
  /** A `fit()` follows, which bakes or removes the maps that have UVs of their own, and says which. */
  fit?: boolean;
}

/**
 * Brings a model to the plain form that the home reads: metallic-roughness materials, one UV set with its transform
 * baked in, and float geometry. It also repairs what the Khronos validator rejects, where that is safe. For the web, UV
 * sets and their transforms stay as they are.
 *
 * ```ts
 * await document.transform(normalize({ onFinding: console.warn }));
 * ```
 */
export function normalize(options: NormalizeOptions = {}): Transform {
  const { onFinding = () => {} } = options;
  return async (document) => {
    for (const owner of listPrimitives(document).flatMap(listAttributeOwners)) {
      for (const semantic of owner
        .listSemantics()
        .filter((name) => /^(POSITION|NORMAL|TANGENT|TEXCOORD_)/.test(name))) {
        const accessor = owner.getAttribute(semantic)!;
        writeFloats(accessor, readFloats(accessor));
      }
    }
    unplaceLowerLevels(document, onFinding);
    await preferLargerDds(document, onFinding);
    await unpackMaps(document);
    await convertSpecularGlossiness(document, onFinding, options);
    if (!resolveTarget(options).draws.textureTransform) {
      if (!options.fit) warnOfOddMaps(document, onFinding);
      bakeUvs(document, onFinding);
    } else addMissingUvs(document, onFinding);
    repairValues(document, onFinding);
    removeUnusedImages(document);
    await encodeRawTextures(document, options);
  };
}

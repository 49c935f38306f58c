import type { Transform } from '@gltf-transform/core';
import { shareImage } from '../extensions/msft-texture-dds.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { listAllSlots } from '../scene/materials/slots.js';
import { identityOf } from '../scene/materials/texture-bytes.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeUnusedImages } from '../scene/prune.js';
import { memoize } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';
import { WorkerPool } from '../support/pool.js';
import { groupFallbacks, planFallbacks } from './textures/fallbacks.js';
import { planPacking } from './textures/plan-packing.js';
import { TexturePlan } from './textures/plan.js';
import { render } from './textures/render.js';
import { isDerived, packingOf } from './textures/slot-encoding.js';

export interface PackTexturesOptions extends TargetChoice, StageOptions {
  /** Leaves the new textures empty for a `compressTextures()` that follows, which then decodes each source once. */
  deferPixels?: boolean;
}

/**
 * Packs occlusion, roughness, metallic and normal maps as the platform reads them, into the `MSFT_packing` extensions.
 *
 * ```ts
 * await document.transform(packTextures({ platform: 'holographic' }));
 * ```
 */
export function packTextures(options: PackTexturesOptions = {}): Transform {
  const { packings, maxTextureSize } = resolveTarget(options);

  return async (document) => {
    await unpackMaps(document);
    await encodeRawTextures(document, options);
    planPacking(document, { packings, maxTextureSize, onFinding: options.onFinding });
    removeUnusedImages(document);
    if (options.deferPixels) return;

    const plan = new TexturePlan(document, maxTextureSize);
    for (const slot of listAllSlots(document).filter(isDerived)) plan.add(slot);
    planFallbacks(plan, groupFallbacks(plan), 'keep');
    await render(plan.listOutputs(), { pool: new WorkerPool(1) });
    const textureOf = memoize(shareImage);
    for (const { slot, fallback } of plan.slots) {
      slot.set(textureOf(fallback!));
      packingOf(slot).derivedImages.add(identityOf(fallback!)!);
    }
    removeUnusedImages(document);
  };
}

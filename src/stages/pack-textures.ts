import type { Transform } from '@gltf-transform/core';
import { PROFILE_DEFAULTS } from '../home/target.js';
import { recipeSize } from '../image/recipe.js';
import { encodeRawTextures } from '../scene/materials/pixels.js';
import { Sources } from '../scene/materials/sources.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { removeUnusedImages } from '../scene/prune.js';
import { WorkerPool } from '../support/pool.js';
import { planPacking, type PackingPlanOptions } from './textures/plan-packing.js';
import { render, type TextureOutput } from './textures/render.js';

export interface PackTexturesOptions extends Partial<PackingPlanOptions> {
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
  const defaults = PROFILE_DEFAULTS.launcher;
  const { platform = defaults.platform, minVersion = defaults.minVersion, onFinding } = options;
  const { maxTextureSize = defaults.maxTextureSize } = options;

  return async (document) => {
    await unpackMaps(document);
    planPacking(document, { platform, minVersion, maxTextureSize, onFinding });
    removeUnusedImages(document);
    if (options.deferPixels) return;

    const { recipes } = Sources.of(document);
    const outputs = document
      .getRoot()
      .listTextures()
      .flatMap((texture): TextureOutput[] => {
        const recipe = recipes.get(texture);
        if (!recipe || texture.getImage()) return [];
        return [{ recipe, size: recipeSize(recipe, maxTextureSize), fallbacks: new Set([texture]) }];
      });
    await render(outputs, { pool: new WorkerPool(1) });
    await encodeRawTextures(document);
  };
}

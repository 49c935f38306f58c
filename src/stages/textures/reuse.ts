import type { Texture } from '@gltf-transform/core';
import { DDS_MIME_TYPE } from '../../extensions/index.js';
import { isLoadable, readTextureDds } from '../../home/dds.js';
import { listLayers, recipeSize, type Recipe } from '../../image/recipe.js';
import { isSameSize } from '../../image/size.js';
import type { Encoding } from '../../scene/materials/packings.js';

/** Whether the DDS that a texture already has is as good as one made from the recipe would be. */
export function hasSuitableDds(texture: Texture, recipe: Recipe, encoding: Encoding, maxSize: number): boolean {
  const dds = readTextureDds(texture);
  if (!dds || !isLoadable(dds, encoding)) return false;
  const size = recipeSize(recipe, maxSize);
  // With only other DDS files to draw on, a larger size would add no detail.
  const hasOriginals = listLayers(recipe).some(({ image }) => image.mimeType !== DDS_MIME_TYPE);
  return hasOriginals ? isSameSize(dds, size) : dds.width <= size.width && dds.height <= size.height;
}

import type { Texture } from '@gltf-transform/core';
import { DDS_MIME_TYPE } from '../../extensions/msft-texture-dds.js';
import { isLoadable, readTextureDds, type StoredDds } from '../../targets/home/dds.js';
import { listLayers, recipeSize, type Recipe } from '../../image/recipe.js';
import { blockAlignedSize, isSameSize, mipSizes, type Size } from '../../image/size.js';
import type { Encoding } from '../../scene/materials/packings.js';

/** Whether it draws on more than DDS files, from which a larger size would add no detail. */
export const hasOriginals = (recipe: Recipe): boolean =>
  listLayers(recipe).some(({ image }) => image.mimeType !== DDS_MIME_TYPE);

/** Whether the DDS that a texture already has is as good as one made from the recipe would be. */
export function hasSuitableDds(texture: Texture, recipe: Recipe, encoding: Encoding, maxSize: number): boolean {
  const dds = readTextureDds(texture);
  if (!dds || !isLoadable(dds, encoding) || !fitsWithin(dds, maxSize)) return false;
  const size = recipeSize(recipe, maxSize);
  // An enlarged palette is larger than its source.
  return !hasOriginals(recipe) || (dds.width >= size.width && dds.height >= size.height);
}

const fitsWithin = ({ width, height }: Size, maxSize: number): boolean =>
  Math.max(width, height) <= Math.ceil(maxSize / 4) * 4;

/** The same DDS from a lower mip on, if one has just the size that it would be made at. */
export function withoutTopMips(dds: StoredDds, maxSize: number): StoredDds | undefined {
  const size = blockAlignedSize(dds, maxSize);
  const first = mipSizes(dds).findIndex((mip) => isSameSize(mip, size));
  return first > 0 && first < dds.mips.length ? { ...dds, ...size, mips: dds.mips.slice(first) } : undefined;
}

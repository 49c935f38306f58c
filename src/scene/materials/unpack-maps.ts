import type { Document, Material, Texture } from '@gltf-transform/core';
import { MSFT_PACKING_NRM } from '../../extensions/msft-packing-nrm.js';
import { MSFT_PACKING_ORM } from '../../extensions/msft-packing-orm.js';
import { renderRecipe } from '../../image/recipe.js';
import { getOrCreate } from '../../support/collections.js';
import { findMaps } from './maps.js';
import { MaterialSlots } from './material-slots.js';
import { packingRecipe } from './packing-recipe.js';
import { NORMAL, ORM, type PackingLayout } from './packings.js';
import { createRawTexture } from './pixels.js';
import { Sources } from './sources.js';

/**
 * Gives back the core maps of materials that kept only packed ones, as a DDS-only file for HoloLens does. From then
 * on the core slots hold every map, and the packed textures are only what was made from them.
 */
export async function unpackMaps(document: Document): Promise<void> {
  const sources = new Sources(document);
  const unpacked = new Map<string, Promise<Texture>>();
  for (const material of document.getRoot().listMaterials()) {
    const maps = findMaps(new MaterialSlots(material));
    const unpack = (layout: PackingLayout): Promise<Texture> => {
      const recipe = packingRecipe(layout, maps, sources);
      const name = [material.getName(), layout.label].filter(Boolean).join('_');
      return getOrCreate(unpacked, sources.keyOf(recipe), async () =>
        createRawTexture(document, name, await renderRecipe(recipe)),
      );
    };
    const { roughness, occlusion, normalX } = maps;
    if (roughness?.slot.owner === 'packing') {
      material
        .setMetallicRoughnessTexture(await unpack(ORM))
        .getMetallicRoughnessTextureInfo()!
        .copy(roughness.slot.info);
    }
    if (occlusion?.slot.owner === 'packing') {
      material.setOcclusionStrength(1);
      material
        .setOcclusionTexture(await unpack(ORM))
        .getOcclusionTextureInfo()!
        .copy(occlusion.slot.info);
    }
    if (normalX?.slot.owner === 'packing') {
      material
        .setNormalScale(1)
        .setNormalTexture(await unpack(NORMAL))
        .getNormalTextureInfo()!
        .copy(normalX.slot.info);
    }
  }
}

/** For a material whose core maps change: what was packed from them is then out of date. Call `unpackMaps` first. */
export function removePacking(material: Material): void {
  material.setExtension(MSFT_PACKING_ORM, null).setExtension(MSFT_PACKING_NRM, null);
}

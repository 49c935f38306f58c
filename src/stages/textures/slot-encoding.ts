import type { Texture } from '@gltf-transform/core';
import type { Packing } from '../../extensions/packing.js';
import { COLOR_SLOTS } from '../../targets/home/packings.js';
import { wholeLayer, type Recipe } from '../../image/recipe.js';
import { defaultFilter, type Filter } from '../../image/resize.js';
import type { SourceImage } from '../../image/source.js';
import { readsAlpha } from '../../scene/materials/alpha.js';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { findPackableMaps, listSourceSlots, packingRecipe } from '../../scene/materials/packing-recipe.js';
import { layoutOfSlot, NRM, type Encoding } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import type { Sources } from '../../scene/materials/sources.js';
import { identityOf } from '../../scene/materials/texture-bytes.js';

/** Whether the home reads the slot, and so needs a DDS in it. */
export function isReadByHome(slot: TextureSlot): boolean {
  return slot.owner === 'packing' || (slot.owner === 'core' && COLOR_SLOTS.includes(slot.name));
}

export function slotEncoding(slot: TextureSlot): Encoding {
  if (slot.owner === 'packing') return layoutOfSlot(slot.name).encoding;
  // Material extensions keep values of their own in alpha.
  const otherAlpha = slot.owner === 'extension' && !slot.isColor ? 'data' : 'ignored';
  return { format: 'bc7', srgb: slot.isColor, alpha: readsAlpha(slot) ? 'coverage' : otherAlpha };
}

export function slotFilter(slot: TextureSlot): Filter {
  if (!slot.isColor) return defaultFilter(/^normalTexture$|NormalTexture$/.test(slot.name) ? 'normal' : 'data');
  if (!readsAlpha(slot)) return { kind: 'color', alpha: false };
  const { material } = slot;
  // The alpha test sees the texel times the material's factor.
  const cutoff = material.getAlphaMode() === 'MASK' ? material.getAlphaCutoff() / material.getAlpha() : NaN;
  return cutoff > 0 && cutoff <= 1 ? { kind: 'color', alpha: true, cutoff } : { kind: 'color', alpha: true };
}

export const packingOf = ({ material, name }: TextureSlot): Packing =>
  material.getExtension<Packing>(layoutOfSlot(name).extension)!;

/** Whether it is a packed slot that is made from the material's core maps, and has no image that was put there. */
export function isDerived(slot: TextureSlot): boolean {
  const image = identityOf(slot.texture);
  return slot.owner === 'packing' && (!image || packingOf(slot).derivedImages.has(image));
}

export function slotRecipe(slot: TextureSlot, sources: Sources): Recipe {
  return isDerived(slot)
    ? packingRecipe(layoutOfSlot(slot.name), findPackableMaps(new MaterialSlots(slot.material)), sources)
    : imageRecipe(sources.open(slot.texture), slotFilter(slot));
}

export function imageRecipe(image: SourceImage, filter: Filter): Recipe {
  const recipe = wholeLayer({ image, filter });
  return filter.kind === 'normal' ? recipe.with(3, 255) : recipe;
}

/** The texture whose image has the slot's channels as they are: its own, or for a derived one perhaps a core map. */
export function findStoredTexture(slot: TextureSlot, sources: Sources): Texture | undefined {
  if (!isDerived(slot)) return slot.texture;
  const layout = layoutOfSlot(slot.name);
  const maps = findPackableMaps(new MaterialSlots(slot.material));
  const [first] = listSourceSlots(layout, maps);
  const holdsSameChannels = layout.channels.every((name, channel) => {
    const map = maps[name];
    const isUnchanged = name === 'occlusion' ? map && map.factor >= 1 : map?.factor === 1 && map.slot.name !== NRM.slot;
    return isUnchanged && map!.channel === channel && sources.open(map!.slot.texture) === sources.open(first.texture);
  });
  return holdsSameChannels ? first.texture : undefined;
}

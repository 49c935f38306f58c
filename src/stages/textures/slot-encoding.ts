import { COLOR_SLOTS } from '../../home/packings.js';
import { wholeLayer, type Recipe } from '../../image/recipe.js';
import { defaultFilter, type Filter } from '../../image/resize.js';
import { readsAlpha } from '../../scene/materials/alpha.js';
import { layoutOfSlot, type Encoding } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import type { Sources } from '../../scene/materials/sources.js';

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

/** The recipe that `packTextures` left for the slot's texture, or else the texture's own image. */
export function slotRecipe(slot: TextureSlot, sources: Sources): Recipe {
  const planned = sources.recipes.get(slot.texture);
  if (planned) return planned;
  const filter = slotFilter(slot);
  const recipe = wholeLayer({ image: sources.open(slot.texture), filter });
  return filter.kind === 'normal' ? recipe.with(3, 255) : recipe;
}

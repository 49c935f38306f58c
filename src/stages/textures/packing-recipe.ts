import type { Recipe } from '../../image/recipe.js';
import type { Maps } from '../../scene/materials/maps.js';
import { NEUTRAL_VALUES, NRM, type PackedChannel, type PackingLayout } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';

export function packingRecipe(layout: PackingLayout, maps: Maps): Recipe {
  const recipe: Recipe = layout.channels.map((name) => {
    const map = maps[name];
    if (!map) return NEUTRAL_VALUES[name];
    const widenBy = layout === NRM && name === 'roughness' ? maps.normalX?.layer : undefined;
    return { layer: map.layer, channel: map.channel, strength: map.strength ?? 1, widenBy };
  });
  return recipe.length < 4 ? [...recipe, 255] : recipe;
}

/** The slots that a packed texture draws on; the one whose sampler it keeps is first. */
export function listSourceSlots(layout: PackingLayout, maps: Maps): TextureSlot[] {
  const order: PackedChannel[] = ['roughness', 'normalX', 'occlusion'];
  return order.filter((name) => layout.channels.includes(name)).flatMap((name) => maps[name]?.slot ?? []);
}

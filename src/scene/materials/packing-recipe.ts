import type { Layer, Recipe } from '../../image/recipe.js';
import type { SourceImage } from '../../image/source.js';
import { memoize } from '../../support/collections.js';
import { findMaps, type Maps } from './maps.js';
import { MaterialSlots } from './material-slots.js';
import { NEUTRAL_VALUES, NRM, type PackedChannel, type PackingLayout } from './packings.js';
import type { TextureSlot } from './slots.js';
import { Sources } from './sources.js';

/** Where each channel of a packed texture comes from. */
export function packingRecipe(layout: PackingLayout, maps: Maps, sources: Sources): Recipe {
  const dataOf = memoize((image: SourceImage): Layer => ({ image, filter: { kind: 'data' } }));
  const normals: Layer | undefined = maps.normalX && {
    image: sources.open(maps.normalX.slot.texture),
    filter: { kind: 'normal', scale: maps.normalX.factor, twoChannel: maps.normalX.slot.name === NRM.slot },
  };
  const recipe: Recipe = layout.channels.map((name) => {
    const map = maps[name];
    if (!map) return NEUTRAL_VALUES[name];
    const { slot, channel, factor } = map;
    if (name.startsWith('normal')) return { layer: normals!, channel };
    return {
      layer: dataOf(sources.open(slot.texture)),
      channel,
      range: factor < 1 ? [1 - Math.max(factor, 0), 1] : undefined,
      widenBy: layout === NRM && name === 'roughness' ? normals : undefined,
    };
  });
  return recipe.length < 4 ? [...recipe, 255] : recipe;
}

/** The maps that can be packed: the home reads one set of UVs, so not those on others. */
export function findPackableMaps(slots: MaterialSlots): Maps {
  return Object.fromEntries(Object.entries(findMaps(slots)).filter(([, { slot }]) => slots.agrees(slot)));
}

/** The slots that a packed texture draws on; the one whose sampler it keeps is first. */
export function listSourceSlots(layout: PackingLayout, maps: Maps): TextureSlot[] {
  const order: PackedChannel[] = ['roughness', 'normalX', 'occlusion'];
  return order.filter((name) => layout.channels.includes(name)).flatMap((name) => maps[name]?.slot ?? []);
}

import { MaterialSlots } from './material-slots.js';
import { NORMAL, NRM, ORM, RMO, type PackedChannel } from './packings.js';
import type { TextureSlot } from './slots.js';

/** Which channel of which slot holds each of a material's occlusion, roughness, metallic and normal values. */

export interface MapChannel {
  slot: TextureSlot;
  /** 0 to 3 for R, G, B, A. */
  channel: number;
  /** The occlusion's strength or the normal's scale; 1 for a packed texture, where they are baked in. */
  factor: number;
}

export type Maps = Partial<Record<PackedChannel, MapChannel>>;

/** Takes the core maps; where a converted file has lost them, the packed textures that stood in for them. */
export function findMaps(slots: MaterialSlots): Maps {
  const { material } = slots;
  const hasDesktopPacking = [ORM, RMO, NORMAL].some((layout) => slots.packed(layout));
  const standIns = (hasDesktopPacking ? [RMO, ORM, NORMAL] : [NRM])
    .filter((layout) => !layout.replaces.some((name) => slots.core(name)))
    .map((layout) => readChannels(slots.packed(layout), layout.channels));
  return Object.assign(
    {},
    ...standIns,
    readChannels(slots.core('metallicRoughnessTexture'), [undefined, 'roughness', 'metallic']),
    readChannels(slots.core('occlusionTexture'), ['occlusion'], material.getOcclusionStrength()),
    readChannels(slots.core('normalTexture'), NORMAL.channels, material.getNormalScale()),
  );
}

function readChannels(slot: TextureSlot | undefined, names: (PackedChannel | undefined)[], factor: number = 1): Maps {
  const maps: Maps = {};
  if (slot) names.forEach((name, channel) => name && (maps[name] = { slot, channel, factor }));
  // Z goes with X and Y even where it is not stored.
  if (maps.normalX) maps.normalZ = { ...maps.normalX, channel: 2 };
  return maps;
}

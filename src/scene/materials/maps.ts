import type { ChannelSource, Layer } from '../../image/recipe.js';
import type { MaterialSlots } from './material-slots.js';
import { NORMAL, NRM, ORM, RMO, type PackedChannel, type PackingLayout } from './packings.js';
import type { TextureSlot } from './slots.js';
import type { Sources } from './sources.js';

/** Where each quantity of a material is found. */
export type Maps = Partial<Record<PackedChannel, ChannelSource & { slot: TextureSlot }>>;

/** Takes the core maps; where a converted file has lost them, the packed textures that stood in for them. */
export function findMaps(slots: MaterialSlots, sources: Sources): Maps {
  const { material } = slots;
  const hasCore = (layout: PackingLayout): boolean => layout.replaces.some((name) => slots.core(name));
  const unpack = (layout: PackingLayout): Maps =>
    hasCore(layout) ? {} : readChannels(slots.packed(layout), layout.channels, sources, layout === NRM);
  const hasDesktopPacking = [ORM, RMO, NORMAL].some((layout) => slots.packed(layout));

  const { roughness, metallic } = readChannels(slots.packable('metallicRoughnessTexture'), ORM.channels, sources);
  const { occlusion } = readChannels(slots.packable('occlusionTexture'), ['occlusion'], sources);
  return {
    ...(hasDesktopPacking ? { ...unpack(RMO), ...unpack(ORM), ...unpack(NORMAL) } : unpack(NRM)),
    ...(roughness && { roughness, metallic }),
    ...(occlusion && { occlusion: { ...occlusion, strength: material.getOcclusionStrength() } }),
    ...readChannels(slots.packable('normalTexture'), NORMAL.channels, sources, false, material.getNormalScale()),
  };
}

function readChannels(
  slot: TextureSlot | undefined,
  channels: PackedChannel[],
  sources: Sources,
  twoChannel: boolean = false,
  scale: number = 1,
): Maps {
  if (!slot) return {};
  const image = sources.open(slot.texture);
  const data: Layer = { image, filter: { kind: 'data' } };
  const normal: Layer = { image, filter: { kind: 'normal', scale, twoChannel } };
  const maps: Maps = {};
  channels.forEach((name, channel) => (maps[name] = { slot, layer: data, channel }));
  if (maps.normalX) NORMAL.channels.forEach((name, channel) => (maps[name] = { slot, layer: normal, channel }));
  return maps;
}

import type { AlphaUse, BlockFormat } from '../../codec/types.js';
import { MSFT_PACKING_NRM, MSFT_PACKING_ORM, type PackedSlot } from '../../extensions/index.js';

export type PackedChannel = 'occlusion' | 'roughness' | 'metallic' | 'normalX' | 'normalY' | 'normalZ';

/** How a texture is stored as DDS. */
export interface Encoding {
  format: BlockFormat;
  srgb: boolean;
  alpha: AlphaUse;
}

export interface PackingLayout {
  /** A short name for messages. */
  label: string;
  extension: typeof MSFT_PACKING_ORM | typeof MSFT_PACKING_NRM;
  slot: PackedSlot;
  /** R, G, B and, where it is used, A. */
  channels: PackedChannel[];
  encoding: Encoding;
  /** The core slots that it stands in for; its sampler is that of the first one that is filled. */
  replaces: string[];
}

export const ORM: PackingLayout = {
  label: 'ORM',
  extension: MSFT_PACKING_ORM,
  slot: 'occlusionRoughnessMetallicTexture',
  channels: ['occlusion', 'roughness', 'metallic'],
  encoding: { format: 'bc7', srgb: false, alpha: 'ignored' },
  replaces: ['metallicRoughnessTexture', 'occlusionTexture'],
};

export const RMO: PackingLayout = {
  ...ORM,
  label: 'RMO',
  slot: 'roughnessMetallicOcclusionTexture',
  channels: ['roughness', 'metallic', 'occlusion'],
};

export const NORMAL: PackingLayout = {
  ...ORM,
  label: 'normal',
  slot: 'normalTexture',
  // BC5 keeps X and Y; Z is for the fallback image.
  channels: ['normalX', 'normalY', 'normalZ'],
  encoding: { format: 'bc5', srgb: false, alpha: 'ignored' },
  replaces: ['normalTexture'],
};

export const NRM: PackingLayout = {
  label: 'NRM',
  extension: MSFT_PACKING_NRM,
  slot: 'normalRoughnessMetallicTexture',
  channels: ['normalX', 'normalY', 'roughness', 'metallic'],
  encoding: { format: 'bc7', srgb: false, alpha: 'data' },
  replaces: ['metallicRoughnessTexture', 'normalTexture'],
};

export const PACKING_LAYOUTS = [ORM, RMO, NORMAL, NRM];

export function layoutOfSlot(slot: string): PackingLayout {
  return PACKING_LAYOUTS.find((layout) => layout.slot === slot)!;
}

/** What a missing map packs as. The material's factors still multiply the 255s. */
export const NEUTRAL_VALUES: Record<PackedChannel, number> = {
  occlusion: 255,
  roughness: 255,
  metallic: 255,
  normalX: 128,
  normalY: 128,
  normalZ: 255,
};

/** The textures that the preview lists, and what each of their channels holds. */
import type { Document, Texture } from '@gltf-transform/core';
import { getDds } from '../extensions/index.js';
import { readsAlpha } from '../scene/materials/alpha.js';
import { layoutOfSlot, type PackedChannel } from '../scene/materials/packings.js';
import { listSlots, type TextureSlot } from '../scene/materials/slots.js';
import {
  groupDdsTextures,
  groupImages,
  summarizeImage,
  summarizeTexture,
  type TextureSummary,
} from '../targets/inventory.js';

export interface ListedTexture extends TextureSummary {
  /** What red, green, blue and alpha hold; empty where that is nothing but a colour, or nothing at all. */
  channels: string[];
  /** One of its slots, by which it is found again once the page's images are made. */
  slot: TextureSlot;
}

const PACKED_NAMES: Record<PackedChannel, string> = {
  occlusion: 'occlusion',
  roughness: 'roughness',
  metallic: 'metallic',
  normalX: 'normal X',
  normalY: 'normal Y',
  normalZ: 'normal Z',
};

const SLOT_CHANNELS: Record<string, string[] | undefined> = {
  metallicRoughnessTexture: ['', 'roughness', 'metallic'],
  occlusionTexture: ['occlusion'],
  normalTexture: ['normal X', 'normal Y', 'normal Z'],
  clearcoatNormalTexture: ['normal X', 'normal Y', 'normal Z'],
  clearcoatTexture: ['clearcoat'],
  clearcoatRoughnessTexture: ['', 'clearcoat roughness'],
  transmissionTexture: ['transmission'],
  thicknessTexture: ['', 'thickness'],
  sheenRoughnessTexture: ['', '', '', 'sheen roughness'],
  specularTexture: ['', '', '', 'specular'],
};

export const OPACITY = 'opacity';

/** Its DDS textures, or else its images. */
export function listTextures(document: Document): ListedTexture[] {
  const describe = (summary: TextureSummary, slots: TextureSlot[]): ListedTexture => ({
    ...summary,
    channels: [0, 1, 2, 3].map((channel) =>
      [...new Set(slots.flatMap((slot) => channelsOf(slot)[channel] || []))].join(', '),
    ),
    slot: slots[0],
  });
  const dds = groupDdsTextures(document).map((use) => describe(summarizeTexture(use), use.slots));
  if (dds.length > 0) return dds;
  return [...groupImages(document)].map(([texture, slots]) => describe(summarizeImage(texture, slots), slots));
}

function channelsOf(slot: TextureSlot): string[] {
  if (readsAlpha(slot)) return ['', '', '', OPACITY];
  if (slot.owner !== 'packing') return SLOT_CHANNELS[slot.name] ?? [];
  const { channels, encoding } = layoutOfSlot(slot.name);
  return channels.slice(0, encoding.format === 'bc5' ? 2 : 4).map((channel) => PACKED_NAMES[channel]);
}

/** What that slot holds now. */
export function findShownTexture({ slot: { material, name, owner } }: ListedTexture): Texture | undefined {
  const texture = listSlots(material).find((slot) => slot.name === name && slot.owner === owner)?.texture;
  return texture && (getDds(texture) ?? texture);
}

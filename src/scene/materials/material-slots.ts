import type { Material } from '@gltf-transform/core';
import type { PackingLayout } from './packings.js';
import { listSlots, type TextureSlot } from './slots.js';
import { uvMappingKey } from './uv-mapping.js';

/** A material's slots, sorted out by what the home does with them. */
export class MaterialSlots {
  readonly all: TextureSlot[];

  constructor(readonly material: Material) {
    this.all = listSlots(material);
  }

  core(name: string): TextureSlot | undefined {
    return this.all.find((slot) => slot.owner === 'core' && slot.name === name);
  }

  packed(layout: PackingLayout): TextureSlot | undefined {
    return this.all.find((slot) => slot.owner === 'packing' && slot.name === layout.slot);
  }

  /** Whether the slot has the UVs of the leading one: the only UVs that the home reads. */
  agrees(slot: TextureSlot): boolean {
    return uvMappingKey(slot.info) === uvMappingKey(this.all[0].info);
  }

  /** The core slot, unless it is on UVs of its own and so cannot be packed. */
  packable(name: string): TextureSlot | undefined {
    const slot = this.core(name);
    return slot && this.agrees(slot) ? slot : undefined;
  }

  /** Whether the home looks for this packed texture. A lightmap on its own UVs is no reason for one. */
  needs(layout: PackingLayout): boolean {
    return layout.replaces.some((name) => (name === 'occlusionTexture' ? this.packable(name) : this.core(name)));
  }
}

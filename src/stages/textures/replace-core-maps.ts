import type { Document, Texture } from '@gltf-transform/core';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { NORMAL, NRM, ORM } from '../../scene/materials/packings.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';

/**
 * For DDS-only output: points the core occlusion, roughness and normal slots at the packed texture with the same
 * layout, and empties them where only NRM is left. A map that was not packed stays, to be compressed on its own.
 * Returns the packed textures that core slots now share.
 */
export function replaceCoreMaps(document: Document, onFinding: FindingSink | undefined): Set<Texture> {
  const shared = new Set<Texture>();
  let lostOcclusion = 0;
  for (const material of document.getRoot().listMaterials()) {
    const slots = new MaterialSlots(material);
    for (const layout of [ORM, NORMAL]) {
      const packed = slots.packed(layout)?.texture;
      if (!packed && !slots.packed(NRM)) continue;
      for (const slot of layout.replaces.flatMap((name) => slots.packable(name) ?? [])) {
        slot.set(packed ?? null);
        if (packed) shared.add(packed);
        if (slot.name === 'normalTexture') material.setNormalScale(1);
        if (slot.name === 'occlusionTexture') material.setOcclusionStrength(1);
        if (slot.name === 'occlusionTexture' && !packed) lostOcclusion++;
      }
    }
  }
  if (lostOcclusion > 0) {
    onFinding?.({
      code: 'OCCLUSION_DROPPED',
      severity: 'warning',
      message: `left out the occlusion map of ${counted(lostOcclusion, 'material')}, since HoloLens reads none`,
      remedy: 'convert with -platform all to keep it',
    });
  }
  return shared;
}

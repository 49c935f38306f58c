import type { Document, Material } from '@gltf-transform/core';
import type { Transform as TextureTransform } from '@gltf-transform/extensions';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { removePacking } from '../../scene/materials/unpack-maps.js';
import { getUvMapping, TEXTURE_TRANSFORM } from '../../scene/materials/uv-mapping.js';
import type { Features } from '../../targets/target.js';
import type { Changes } from '../changes.js';

/** Leaves each primitive the one UV set that its material's leading map uses. Maps on other UVs go. */
export function removeFurtherUvSets(document: Document, { textureTransform }: Features, changes: Changes): void {
  const root = document.getRoot();
  const leadingSets = new Map<Material | null, number>();
  for (const material of root.listMaterials()) {
    const slots = new MaterialSlots(material);
    if (slots.all.length === 0) continue;
    const leadingSet = getUvMapping(slots.all[0].info).set;
    leadingSets.set(material, leadingSet);
    const odd = slots.all.filter((slot) =>
      textureTransform ? getUvMapping(slot.info).set !== leadingSet : !slots.agrees(slot),
    );
    for (const { name, owner, set } of odd) {
      set(null);
      if (owner !== 'packing')
        changes.add(
          'FIT_MAPS_REMOVED',
          1,
          name
            .replace(/Texture$/, '')
            .replace(/[A-Z]/g, ' $&')
            .toLowerCase(),
        );
    }
    if (odd.length > 0) removePacking(material);
    for (const { info } of slots.all)
      info.setTexCoord(0).getExtension<TextureTransform>(TEXTURE_TRANSFORM)?.setTexCoord(null);
  }

  for (const primitive of new Set(root.listMeshes().flatMap((mesh) => mesh.listPrimitives()))) {
    const further = primitive.listSemantics().filter((semantic) => /^TEXCOORD_[1-9]/.test(semantic));
    if (!further.length) continue;
    const kept = `TEXCOORD_${leadingSets.get(primitive.getMaterial()) ?? 0}`;
    for (const owner of [primitive, ...primitive.listTargets()]) {
      if (kept !== 'TEXCOORD_0') owner.setAttribute('TEXCOORD_0', owner.getAttribute(kept));
      for (const semantic of further) owner.setAttribute(semantic, null);
    }
    changes.add('FIT_UV_SETS_REMOVED');
  }
}

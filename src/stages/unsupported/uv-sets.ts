import type { Document, Material, TextureInfo } from '@gltf-transform/core';
import type { Transform as TextureTransform } from '@gltf-transform/extensions';
import type { Changes } from '../changes.js';
import { listMaps, removePacking } from './maps.js';

const transformOf = (info: TextureInfo): TextureTransform | null => info.getExtension('KHR_texture_transform');

const uvSetOf = (info: TextureInfo): number => transformOf(info)?.getTexCoord() ?? info.getTexCoord();

/** Leaves each primitive the one UV set that its material's leading map uses. Maps on other sets go. */
export function removeFurtherUvSets(document: Document, changes: Changes): void {
  const root = document.getRoot();
  const leadingSets = new Map<Material | null, number>();
  for (const material of root.listMaterials()) {
    const maps = listMaps(material);
    if (maps.every(({ info }) => uvSetOf(info) === 0)) continue;
    leadingSets.set(material, uvSetOf(maps[0].info));
    removePacking(material);
    for (const { slot, info } of maps) {
      if (uvSetOf(info) !== leadingSets.get(material)) {
        material[`set${slot}Texture`](null);
        changes.add('FIT_MAPS_REMOVED', 1, slot.replace(/\B[A-Z]/, ' $&').toLowerCase());
      }
      transformOf(info.setTexCoord(0))?.setTexCoord(null);
    }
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

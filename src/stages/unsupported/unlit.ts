import { Primitive, type Document, type Material } from '@gltf-transform/core';
import { UNLIT } from '../../scene/materials/describe.js';
import { listSlots } from '../../scene/materials/slots.js';
import { removePacking } from '../../scene/materials/unpack-maps.js';
import { removeExtension } from '../../scene/prune.js';
import type { Changes } from '../changes.js';

const hasVertexColors = (material: Material): boolean =>
  material.listParents().some((parent) => parent instanceof Primitive && parent.getAttribute('COLOR_0'));

const listUnlit = (document: Document): Material[] =>
  document
    .getRoot()
    .listMaterials()
    .filter((material) => material.getExtension(UNLIT));

/** An unlit material becomes rough black metal, which reflects nothing, that glows in its colours. */
export function showAsEmission(material: Material): Material {
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  removeUnreadMaps(material).setEmissiveFactor([red, green, blue]).setEmissiveTexture(material.getBaseColorTexture());
  material.getEmissiveTextureInfo()?.copy(material.getBaseColorTextureInfo()!);
  if (material.getAlphaMode() === 'OPAQUE') material.setBaseColorTexture(null);
  return material
    .setBaseColorFactor([0, 0, 0, alpha])
    .setMetallicFactor(1)
    .setRoughnessFactor(1)
    .setExtension(UNLIT, null);
}

export function replaceUnlitWithEmission(document: Document, changes: Changes): void {
  // Vertex colours do not tint emission, so those are left for baking.
  for (const material of listUnlit(document).filter((unlit) => !hasVertexColors(unlit))) {
    showAsEmission(material);
    changes.add('FIT_UNLIT_EMISSIVE');
  }
  listUnlit(document).forEach(removeUnreadMaps);
}

/** Those that could not be baked become matt. */
export function removeUnlit(document: Document, changes: Changes): void {
  for (const material of listUnlit(document)) {
    material.setMetallicFactor(0).setRoughnessFactor(1);
    changes.add('FIT_MATERIAL_EXTENSIONS', 1, UNLIT);
  }
  removeExtension(document, UNLIT);
}

/** An unlit material shows its base colour alone. */
function removeUnreadMaps(material: Material): Material {
  removePacking(material);
  for (const slot of listSlots(material)) if (slot.name !== 'baseColorTexture') slot.set(null);
  return material.setEmissiveFactor([0, 0, 0]);
}

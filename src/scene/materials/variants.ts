import type { Material, Primitive } from '@gltf-transform/core';
import type { MappingList } from '@gltf-transform/extensions';
import { MSFT_LOD, type Lod } from '../../extensions/index.js';

/** Every material that a primitive can be drawn with: its own, then its variants and their lower levels. */
export function listPossibleMaterials(primitive: Primitive): Material[] {
  const mappings = primitive.getExtension<MappingList>('KHR_materials_variants')?.listMappings() ?? [];
  const chosen = [primitive, ...mappings].flatMap((owner) => owner.getMaterial() ?? []);
  const lower = chosen.flatMap((material) => material.getExtension<Lod<Material>>(MSFT_LOD)?.listLevels() ?? []);
  return [...new Set([...chosen, ...lower])];
}

/** Then the order of its triangles is how they are layered. */
export const isBlended = (primitive: Primitive): boolean =>
  listPossibleMaterials(primitive).some((material) => material.getAlphaMode() === 'BLEND');

import type { Material, Primitive } from '@gltf-transform/core';
import type { Mapping, MappingList, Variant } from '@gltf-transform/extensions';
import { MSFT_LOD, type Lod } from '../../extensions/index.js';

const listMappings = (primitive: Primitive): Mapping[] =>
  primitive.getExtension<MappingList>('KHR_materials_variants')?.listMappings() ?? [];

/** Each material that variants give a primitive, followed by those variants. */
export const listVariantChoices = (primitive: Primitive): (Material | Variant | null)[] =>
  listMappings(primitive).flatMap((mapping) => [mapping.getMaterial(), ...mapping.listVariants()]);

/** Every material that a primitive can be drawn with: its own, then its variants and their lower levels. */
export function listPossibleMaterials(primitive: Primitive): Material[] {
  const mappings = listMappings(primitive);
  const chosen = [primitive, ...mappings].flatMap((owner) => owner.getMaterial() ?? []);
  const lower = chosen.flatMap((material) => material.getExtension<Lod<Material>>(MSFT_LOD)?.listLevels() ?? []);
  return [...new Set([...chosen, ...lower])];
}

/** Then the order of its triangles is how they are layered. */
export const isBlended = (primitive: Primitive): boolean =>
  listPossibleMaterials(primitive).some((material) => material.getAlphaMode() === 'BLEND');

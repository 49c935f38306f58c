import type { Document } from '@gltf-transform/core';
import type { KHRMaterialsVariants, MappingList, Variant } from '@gltf-transform/extensions';

const VARIANTS = 'KHR_materials_variants';

/** A variant needs a name, and may choose only one material for a primitive: viewers take the first. */
export function checkVariants(document: Document): void {
  const root = document.getRoot();
  const extension = root.listExtensionsUsed().find(({ extensionName }) => extensionName === VARIANTS);
  if (!extension) return;
  const variants = (extension as KHRMaterialsVariants).listVariants();
  if (variants.length === 0) return extension.dispose();
  variants.forEach((variant, index) => variant.setName(variant.getName() || `Variant ${index}`));

  for (const primitive of root.listMeshes().flatMap((mesh) => mesh.listPrimitives())) {
    const list = primitive.getExtension<MappingList>(VARIANTS);
    const mapped = new Set<Variant>();
    for (const mapping of list?.listMappings() ?? []) {
      for (const variant of mapping.listVariants()) {
        if (mapped.has(variant)) mapping.removeVariant(variant);
        mapped.add(variant);
      }
      if (mapping.listVariants().length === 0) mapping.dispose();
    }
    if (mapped.size === 0) list?.dispose();
  }
}

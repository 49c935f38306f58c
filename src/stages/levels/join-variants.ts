import type { Document } from '@gltf-transform/core';
import type { Mapping, Variant } from '@gltf-transform/extensions';
import { matchNames } from './match-names.js';

export function listVariants(document: Document): Variant[] {
  const extension = document
    .getRoot()
    .listExtensionsUsed()
    .find(({ extensionName }) => extensionName === 'KHR_materials_variants');
  return (extension?.listProperties() ?? []).filter(({ propertyType }) => propertyType === 'Variant') as Variant[];
}

/** Gives a level's mappings to the variants of the same name, so that choosing one reaches every level. */
export function joinVariants(existing: Variant[], ofLevel: Variant[]): void {
  matchNames(existing, ofLevel).forEach((match, index) => {
    const variant = ofLevel[index];
    if (!match || (match.isByIndex && variant.getName())) return;
    for (const mapping of variant.listParents().filter(({ propertyType }) => propertyType === 'Mapping') as Mapping[]) {
      mapping.addVariant(match.item);
    }
    variant.dispose();
  });
}

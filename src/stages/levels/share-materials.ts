import { PropertyType, type Material, type Primitive } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { findNamesake, matchNames, reportIndexMatch } from './match-names.js';

/** Puts the main asset's materials on a level's primitives, matched by name, else by index. */
export function shareMaterials(
  main: Material[],
  own: Material[],
  primitives: Primitive[],
  onFinding: FindingSink,
): void {
  // A level exported without materials can only mean the main asset's one material.
  if (own.length === 0 && main.length === 1) for (const primitive of primitives) primitive.setMaterial(main[0]);

  const matches = matchNames(main, own);
  own.forEach((material, index) => {
    const users = material.listParents().filter(({ propertyType }) => propertyType !== PropertyType.ROOT);
    const match = matches[index];
    // A level may have two copies of one material.
    const shared = match && !match.isByIndex ? match.item : (findNamesake(main, material) ?? match?.item);
    if (shared) {
      if (match?.isByIndex && !findNamesake(main, material) && users.length > 0)
        onFinding(reportIndexMatch('material', material, shared, index));
      for (const user of users) user.swap(material, shared);
    } else if (users.length > 0) {
      const name = placeName('material', material.getName(), index);
      const message = `${name} matches none of the main asset by name or index, so it is kept`;
      onFinding({ code: 'MATERIAL_NOT_SHARED', severity: 'warning', message });
    }
  });
}

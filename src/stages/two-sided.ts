import type { Transform } from '@gltf-transform/core';
import { listPrimitives } from '../scene/accessors.js';
import { matchName } from '../scene/match-name.js';
import { memoize } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';

/**
 * Marks materials as double-sided, which OBJ and most FBX files cannot: all of them, or those that a name or glob matches.
 *
 * ```ts
 * await document.transform(twoSided(['Leaf*']), fit());
 * ```
 */
export function twoSided(patterns: true | string[] = true, { onFinding }: StageOptions = {}): Transform {
  return function twoSided(document): void {
    const plain = memoize(() => document.createMaterial());
    if (patterns === true)
      for (const primitive of listPrimitives(document))
        primitive.setMaterial(primitive.getMaterial() ?? plain(undefined));
    const materials = document.getRoot().listMaterials();
    for (const pattern of patterns === true ? ['**'] : patterns) {
      const matching = patterns === true ? materials : materials.filter(matchName(pattern));
      for (const material of matching) material.setDoubleSided(true);
      if (matching.length > 0 || patterns === true) continue;
      const names = [...new Set(materials.map((material) => `"${material.getName()}"`))];
      onFinding?.({
        code: 'TWO_SIDED_UNMATCHED',
        severity: 'warning',
        message: `-two-sided "${pattern}" matches no material`,
        remedy: `give a name or a glob for one of ${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and the others' : ''}`,
      });
    }
  };
}

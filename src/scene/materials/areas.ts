import { Primitive, type Document, type Material } from '@gltf-transform/core';
import { triangleAreas } from '../../mesh/geometry.js';
import { memoize, sum } from '../../support/collections.js';
import { axesOf, length } from '../../support/matrix.js';
import { readFloats, readIndices } from '../accessors.js';
import { countInstances } from '../instances.js';
import { listLevelNodes } from '../levels.js';
import { listPossibleMaterials } from './variants.js';

/** Roughly, the share of the model's surface that each material covers. Each lower level is seen at half the size. */
export function measureAreaShares(document: Document): Map<Material, number> {
  const areaOf = memoize(measureArea);
  const areas = new Map<Material, number>();
  let total = 0;
  listLevelNodes(document).forEach((nodes, level) => {
    for (const node of nodes) {
      const scale = Math.max(...axesOf(node.getWorldMatrix()).map(length)) / 2 ** level;
      for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
        const area = areaOf(primitive) * scale ** 2 * countInstances(node);
        total += area;
        for (const material of listPossibleMaterials(primitive)) areas.set(material, (areas.get(material) ?? 0) + area);
      }
    }
  });
  return new Map([...areas].map(([material, area]) => [material, area / total || 0]));
}

function measureArea(primitive: Primitive): number {
  const positions = primitive.getAttribute('POSITION');
  if (!positions || primitive.getMode() !== Primitive.Mode.TRIANGLES) return 0;
  return sum(triangleAreas(readFloats(positions), Uint32Array.from(readIndices(primitive))), (area) => area);
}

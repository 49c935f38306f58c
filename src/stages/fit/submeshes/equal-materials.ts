import type { Material, Texture } from '@gltf-transform/core';
import { listSlots } from '../../../scene/materials/slots.js';
import { bytesOf } from '../../../scene/materials/texture-bytes.js';
import { uvMappingKey } from '../../../scene/materials/uv-mapping.js';
import type { Level } from '../../../scene/submeshes.js';
import { createNumbering, memoize } from '../../../support/collections.js';
import { digestOf } from '../../../support/equal-bytes.js';
import type { Fitting } from '../fitting.js';

/** Gives submeshes whose materials differ only in name the first of those materials. */
export function mergeEqualMaterials(level: Level, { changes, isNamed }: Fitting): void {
  const number = createNumbering();
  const imageKeyOf = memoize((texture: Texture) =>
    bytesOf(texture).length > 0 ? digestOf(bytesOf(texture)) : number(texture),
  );
  const firsts = new Map<string, Material>();
  const firstOf = memoize((material: Material): Material => {
    const maps = listSlots(material).map(({ name, texture, info }) => [
      [name, imageKeyOf(texture), info.getWrapS(), info.getWrapT(), info.getMinFilter(), info.getMagFilter()],
      uvMappingKey(info),
    ]);
    const key = JSON.stringify([
      [
        material.getBaseColorFactor(),
        material.getEmissiveFactor(),
        material.getMetallicFactor(),
        material.getRoughnessFactor(),
      ],
      [material.getAlphaMode(), material.getAlphaMode() === 'MASK' && material.getAlphaCutoff()],
      [material.getDoubleSided(), material.getNormalScale(), material.getOcclusionStrength(), maps],
      material.listExtensions().map(number),
    ]);
    if (firsts.has(key)) changes.add('FIT_MATERIALS_MERGED');
    else firsts.set(key, material);
    return firsts.get(key)!;
  });
  for (const submesh of level.submeshes) if (!isNamed(submesh.node)) submesh.material &&= firstOf(submesh.material);
}

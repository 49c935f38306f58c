import { TextureInfo, type Material } from '@gltf-transform/core';
import type { MapDescription, MaterialDescription } from '../../mesh/tracer/model.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { MaterialSlots } from './material-slots.js';
import { CORE_MAPS } from './slots.js';
import type { StoredMaps } from '../../mesh/tracer/stored-maps.js';
import { getUvMapping, uvMappingKey, uvMatrixOf } from './uv-mapping.js';

export const UNLIT = 'KHR_materials_unlit';

/** Which of a material's maps count, and at what size. */
export interface MapFilter {
  maxSize: number;
  /** Leaves out those on other UVs than the leading map's, as the home does. */
  onlyLeadingUvs?: boolean;
}

const DEFAULT_MATERIAL: MaterialDescription = {
  ...{ color: [1, 1, 1, 1], emissive: [0, 0, 0], occlusionStrength: 1, roughness: 1, metallic: 1, normalScale: 1 },
  ...{ alphaMode: 'OPAQUE', cutoff: 0.5, isUnlit: false, maps: CORE_MAPS.map(() => undefined) },
};

/**
 * A material as plain data, from which mesh/kernel/material.ts gives its values at a point. It reads the core maps, so
 * call `unpackMaps` first; those that were not stored are left out. Null is glTF's default.
 */
export function describeMaterial(
  material: Material | null,
  stored: StoredMaps,
  filter: MapFilter,
): MaterialDescription {
  if (!material) return DEFAULT_MATERIAL;
  const slots = new MaterialSlots(material);
  const described = new Map<string, MapDescription>();
  const number = createNumbering();
  const maps = CORE_MAPS.map((map) => {
    const slot = filter.onlyLeadingUvs ? slots.packable(`${map}Texture`) : slots.core(`${map}Texture`);
    const mips = slot && stored.mipsOf(slot);
    if (!mips) return undefined;
    const { info, texture, isColor } = slot;
    const wrap: MapDescription['wrap'] = [info.getWrapS(), info.getWrapT()];
    // Occlusion often shares its image with roughness, and is then read once.
    return getOrCreate(described, [number(texture), isColor, uvMappingKey(info), wrap].join(), () => {
      const mapping = getUvMapping(info);
      return {
        mips: mips.filter(({ width, height }) => Math.max(width, height) <= filter.maxSize),
        uvSet: mapping.set,
        transform: uvMatrixOf(mapping),
        wrap,
        isNearest: info.getMagFilter() === TextureInfo.MagFilter.NEAREST,
      };
    });
  });
  return {
    color: material.getBaseColorFactor(),
    emissive: material.getEmissiveFactor(),
    occlusionStrength: material.getOcclusionStrength(),
    roughness: material.getRoughnessFactor(),
    metallic: material.getMetallicFactor(),
    normalScale: material.getNormalScale(),
    alphaMode: material.getAlphaMode(),
    cutoff: material.getAlphaCutoff(),
    isUnlit: material.getExtension(UNLIT) !== null,
    maps,
  };
}

import { TextureInfo, type Material, type Primitive } from '@gltf-transform/core';
import type { Transmission } from '@gltf-transform/extensions';
import { DEFAULT_MATERIAL, type MapDescription, type MaterialDescription } from '../../mesh/tracer/material.js';
import { createNumbering, getOrCreate } from '../../support/collections.js';
import { readsAlpha } from './alpha.js';
import { MaterialSlots } from './material-slots.js';
import { CORE_MAPS } from './slots.js';
import type { Sources } from './sources.js';
import { getUvMapping, uvMappingKey, uvMatrixOf } from './uv-mapping.js';

export const UNLIT = 'KHR_materials_unlit';

/** Of the light that falls on clear glass, the share that does not show the glass itself. */
const CLEARNESS = 0.8;

/** Whether a description, and so a palette or an atlas, would lose its variants or the extensions of its material. */
export const needsOwnMaterial = (primitive: Primitive, material: Material | null): boolean =>
  primitive.getExtension('KHR_materials_variants') !== null ||
  !!material
    ?.listExtensions()
    .some(({ extensionName }) => extensionName.startsWith('KHR_materials_') && extensionName !== UNLIT);

/** A material as plain data. It reads the core maps, so call `unpackMaps` first. Null is glTF's default. */
export function describeMaterial(material: Material | null, sources: Sources): MaterialDescription {
  if (!material) return DEFAULT_MATERIAL;
  const slots = new MaterialSlots(material);
  const described = new Map<string, MapDescription>();
  const number = createNumbering();
  const maps = CORE_MAPS.map((map) => {
    const slot = slots.core(`${map}Texture`);
    if (!slot) return undefined;
    const { info, texture, isColor } = slot;
    const wrap: MapDescription['wrap'] = [info.getWrapS(), info.getWrapT()];
    const mapping = getUvMapping(info);
    // Occlusion often shares its image with roughness, and is then read once.
    return getOrCreate(
      described,
      [number(texture), isColor, readsAlpha(slot), uvMappingKey(info), wrap].join(),
      () => ({
        image: sources.open(texture),
        isColor,
        readsAlpha: readsAlpha(slot),
        uvSet: mapping.set,
        transform: uvMatrixOf(mapping),
        wrap,
        isNearest: info.getMagFilter() === TextureInfo.MagFilter.NEAREST,
      }),
    );
  });
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  // What lies behind glass can be seen, so it counts as blended.
  const transmission = material.getExtension<Transmission>('KHR_materials_transmission')?.getTransmissionFactor() ?? 0;
  return {
    color: [red, green, blue, alpha * (1 - CLEARNESS * transmission)],
    emissive: material.getEmissiveFactor(),
    occlusionStrength: material.getOcclusionStrength(),
    roughness: material.getRoughnessFactor(),
    metallic: material.getMetallicFactor(),
    normalScale: material.getNormalScale(),
    alphaMode: transmission > 0 ? 'BLEND' : material.getAlphaMode(),
    cutoff: material.getAlphaCutoff(),
    isUnlit: material.getExtension(UNLIT) !== null,
    isDoubleSided: material.getDoubleSided(),
    maps,
  };
}

/** Reads a material, with its `KHR_materials_` extensions, as factors that its maps multiply. */
import { Mesh, Node, Primitive, type Material } from '@gltf-transform/core';
import type * as Khr from '@gltf-transform/extensions';

/** Each is RGBA, in the channels of the map whose slot is its name and `Texture`. Colours are linear. */
export const INPUTS = [
  'baseColor',
  'metallicRoughness',
  'emissive',
  'sheenColor',
  'sheenRoughness',
  'clearcoat',
  'clearcoatRoughness',
  'transmission',
  'thickness',
  'specular',
  'specularColor',
  'anisotropy',
  'diffuseTransmission',
  'diffuseTransmissionColor',
] as const;
export type Input = (typeof INPUTS)[number];

/** A material at one point. */
export interface MaterialPoint extends Record<Input, number[]> {
  ior: number;
  /** The share of red, green and blue that passes a unit of its thickness. */
  attenuation: number[];
}

const all = (value: number): number[] => [value, value, value, value];

export function readFactors(material: Material): MaterialPoint {
  const sheen = material.getExtension<Khr.Sheen>('KHR_materials_sheen');
  const coat = material.getExtension<Khr.Clearcoat>('KHR_materials_clearcoat');
  const volume = material.getExtension<Khr.Volume>('KHR_materials_volume');
  const specular = material.getExtension<Khr.Specular>('KHR_materials_specular');
  const diffuse = material.getExtension<Khr.DiffuseTransmission>('KHR_materials_diffuse_transmission');
  const strength = material.getExtension<Khr.EmissiveStrength>('KHR_materials_emissive_strength');
  const depth = volume ? measureScale(material) / volume.getAttenuationDistance() : 0;
  return {
    baseColor: [...material.getBaseColorFactor()],
    metallicRoughness: [1, material.getRoughnessFactor(), material.getMetallicFactor(), 1],
    emissive: [...material.getEmissiveFactor().map((value) => value * (strength?.getEmissiveStrength() ?? 1)), 1],
    sheenColor: [...(sheen?.getSheenColorFactor() ?? [0, 0, 0]), 1],
    sheenRoughness: all(sheen?.getSheenRoughnessFactor() ?? 0),
    clearcoat: all(coat?.getClearcoatFactor() ?? 0),
    clearcoatRoughness: all(coat?.getClearcoatRoughnessFactor() ?? 0),
    transmission: all(
      material.getExtension<Khr.Transmission>('KHR_materials_transmission')?.getTransmissionFactor() ?? 0,
    ),
    thickness: all(volume?.getThicknessFactor() ?? 0),
    specular: all(specular?.getSpecularFactor() ?? 1),
    specularColor: [...(specular?.getSpecularColorFactor() ?? [1, 1, 1]), 1],
    anisotropy: all(material.getExtension<Khr.Anisotropy>('KHR_materials_anisotropy')?.getAnisotropyStrength() ?? 0),
    diffuseTransmission: all(diffuse?.getDiffuseTransmissionFactor() ?? 0),
    diffuseTransmissionColor: [...(diffuse?.getDiffuseTransmissionColorFactor() ?? [1, 1, 1]), 1],
    ior: material.getExtension<Khr.IOR>('KHR_materials_ior')?.getIOR() ?? 1.5,
    attenuation: (volume?.getAttenuationColor() ?? [1, 1, 1]).map((share) => share ** (depth || 0)),
  };
}

/** A volume's thickness is in the units of its mesh, and its attenuation distance in those of the world. */
function measureScale(material: Material): number {
  const node = material
    .listParents()
    .flatMap((parent) => (parent instanceof Primitive ? parent.listParents() : []))
    .flatMap((parent) => (parent instanceof Mesh ? parent.listParents() : []))
    .find((parent) => parent instanceof Node);
  return Math.max(...(node?.getWorldScale() ?? [1]).map(Math.abs));
}

/** The shapes of materials, their extensions and their textures. */
import { dropped } from '../faults.js';
import type { JsonObject } from './container.js';
import {
  clamped,
  flag,
  index,
  list,
  modest,
  number,
  object,
  oneOf,
  optionalIndex,
  orDefault,
  type Shape,
} from './shape.js';

/** Extensions that give a texture an image in another format, in the order that they are preferred. */
export const IMAGE_EXTENSIONS = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu', 'MSFT_texture_dds'];

export const XMP = { KHR_xmp_json_ld: object({ 'packet!': index('packets', 'KHR_xmp_json_ld') }) };

const unit = clamped(0, 1);
const positive = clamped(0);
const rgb = list(unit, 3);
const rgba = list(unit, 4);
const uvSet = oneOf(...Array(32).keys());
const wrap = orDefault(oneOf(33071, 33648, 10497));
const source = { source: optionalIndex('images') };

export const sampler = object({
  magFilter: orDefault(oneOf(9728, 9729)),
  minFilter: orDefault(oneOf(9728, 9729, 9984, 9985, 9986, 9987)),
  wrapS: wrap,
  wrapT: wrap,
});

export const texture = object(
  { ...source, sampler: optionalIndex('samplers') },
  Object.fromEntries(IMAGE_EXTENSIONS.map((name) => [name, object(source)])),
);

/** A slot that names a texture. It is left empty if the texture has no image. */
export function textureSlot(fields: Record<string, Shape> = {}): Shape {
  const transform = object({ offset: list(modest, 2), rotation: number, scale: list(modest, 2), texCoord: uvSet });
  const info = object(
    { 'index!': optionalIndex('textures'), texCoord: uvSet, ...fields },
    { KHR_texture_transform: transform },
  );
  return (value, walk) => {
    const clean = info(value, walk) as { index?: number };
    if (clean.index === undefined) return undefined;
    const def = (walk.root.textures as { extensions?: JsonObject }[])[clean.index];
    const owners = [def, ...IMAGE_EXTENSIONS.map((name) => def?.extensions?.[name])] as { source?: number }[];
    if (owners.some((owner) => (owner?.source ?? -1) !== -1)) {
      walk.usedTextures.add(clean.index);
      return clean;
    }
    dropped(walk.report, walk.place, `${walk.field} names texture ${clean.index}, which has no image; left empty`);
    return undefined;
  };
}

const map = textureSlot();
const normalMap = textureSlot({ scale: number });

/** `xFactor` from 0 to 1 and `xTexture`, for each name. */
function mapped(...names: string[]): Record<string, Shape> {
  return Object.assign({}, ...names.map((name) => ({ [`${name}Factor`]: unit, [`${name}Texture`]: map })));
}

export const MATERIAL_EXTENSIONS: Record<string, Shape> = {
  ...XMP,
  KHR_materials_anisotropy: object({ anisotropyStrength: unit, anisotropyRotation: number, anisotropyTexture: map }),
  KHR_materials_clearcoat: object({ ...mapped('clearcoat', 'clearcoatRoughness'), clearcoatNormalTexture: normalMap }),
  KHR_materials_diffuse_transmission: object({
    ...mapped('diffuseTransmission', 'diffuseTransmissionColor'),
    diffuseTransmissionColorFactor: rgb,
  }),
  KHR_materials_dispersion: object({ dispersion: positive }),
  KHR_materials_emissive_strength: object({ emissiveStrength: positive }),
  KHR_materials_ior: object({ ior: (value, walk) => (value === 0 ? 0 : clamped(1)(value, walk)) }),
  KHR_materials_iridescence: object({
    ...mapped('iridescence'),
    iridescenceIor: clamped(1),
    iridescenceThicknessMinimum: positive,
    iridescenceThicknessMaximum: positive,
    iridescenceThicknessTexture: map,
  }),
  KHR_materials_pbrSpecularGlossiness: object({
    diffuseFactor: rgba,
    diffuseTexture: map,
    specularFactor: rgb,
    glossinessFactor: unit,
    specularGlossinessTexture: map,
  }),
  KHR_materials_sheen: object({ ...mapped('sheenColor', 'sheenRoughness'), sheenColorFactor: rgb }),
  KHR_materials_specular: object({ ...mapped('specular', 'specularColor'), specularColorFactor: list(positive, 3) }),
  KHR_materials_transmission: object(mapped('transmission')),
  KHR_materials_unlit: object({}),
  KHR_materials_volume: object({
    thicknessFactor: positive,
    thicknessTexture: map,
    attenuationDistance: clamped(1e-9),
    attenuationColor: rgb,
  }),
  MSFT_lod: object({ ids: list(index('materials')) }),
  MSFT_packing_normalRoughnessMetallic: object({ normalRoughnessMetallicTexture: map }),
  MSFT_packing_occlusionRoughnessMetallic: object({
    occlusionRoughnessMetallicTexture: map,
    roughnessMetallicOcclusionTexture: map,
    normalTexture: map,
  }),
};

export const material = object(
  {
    pbrMetallicRoughness: object({
      baseColorFactor: rgba,
      baseColorTexture: map,
      metallicFactor: unit,
      roughnessFactor: unit,
      metallicRoughnessTexture: map,
    }),
    normalTexture: normalMap,
    occlusionTexture: textureSlot({ strength: unit }),
    emissiveTexture: map,
    emissiveFactor: rgb,
    alphaMode: orDefault(oneOf('OPAQUE', 'MASK', 'BLEND')),
    alphaCutoff: positive,
    doubleSided: orDefault(flag),
  },
  MATERIAL_EXTENSIONS,
);

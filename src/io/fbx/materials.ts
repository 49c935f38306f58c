/** What the material properties of each authoring tool mean. */
import type { vec2, vec3 } from '@gltf-transform/core';
import {
  clamp01,
  defaultLegacyMaterial,
  GLASS_OPACITY,
  isGrey,
  roughnessOfExponent,
  type LegacyMapKind,
  type LegacyMaterial,
} from '../legacy-material/legacy-material.js';
import type { FbxObject } from './objects.js';
import { Shader } from './shader.js';
import type { MaterialMaps } from './textures.js';
import { textOf } from './tree.js';
import { readUserProperties } from './user-properties.js';

/** OpenPBR's usual luminance of a surface that glows. */
const WHITE_NITS = 1000;

/** Each kind of material is known by a property that none of the later ones has. */
const KINDS: [prefix: string, sign: string, read: (shader: Shader) => void][] = [
  ['Maya|', 'use_color_map', readStingray],
  ['Maya|', 'baseMetalness', readOpenPbr],
  ['Maya|', 'specularRoughness', readStandardSurface],
  ['3dsMax|Parameters|', 'base_metalness', readOpenPbr],
  ['3dsMax|Parameters|', 'base_color', readPhysical],
  ['3dsMax|main|', 'alphaMode', readMaxGltf],
  ['3dsMax|main|', 'baseColor', readMaxPbr],
];

/** As in `Maya|DiffuseTexture`, `3dsMax|basic|texmap_diffuse` and `3dsMax|HwShaderParams|g_NormalSampler`. */
const foreignName = (words: string): RegExp =>
  new RegExp(`\\|(g_?|tex_?|texmap_?)?(${words})(_?color)?_?(map|tex|texture|sampler)?$`);

const FOREIGN_MAPS: [LegacyMapKind, RegExp][] = [
  ['color', foreignName('diffuse|base_?color|albedo|color')],
  ['opacity', foreignName('opacity|opacity_?mask|alpha')],
  ['bump', foreignName('bump|normal')],
  ['emissive', foreignName('emissive|emission')],
  ['roughness', foreignName('roughness')],
  ['metallic', foreignName('metallic|metalness')],
  ['occlusion', foreignName('ao|occlusion|ambient_?occlusion')],
];

export function toLegacyMaterial(
  material: FbxObject,
  { maps, lost }: MaterialMaps,
  isFromBlender: boolean,
): LegacyMaterial {
  const legacy = { ...defaultLegacyMaterial(material.name), extras: readUserProperties(material) };
  const shader = Shader.of(legacy, material, maps);
  const kind = KINDS.find(([prefix, sign]) => shader.under(prefix).has(sign));
  if (kind) kind[2](shader.under(kind[0]));
  else readPhong(shader, material, isFromBlender);

  // A light grey is the default of a mesh whose colours are painted. Any other colour is meant, and they shade it.
  legacy.tintsVertices = !isGrey(legacy.color) || legacy.color[0] < 0.4;
  const taken = new Set(Object.values(legacy.maps).map(({ paths }) => paths[0]));
  const left = new Set(shader.listMaps());
  const unused = [...maps].filter(([name, { paths }]) => left.has(name.toLowerCase()) && !taken.has(paths[0]));
  legacy.unusedMaps = [...unused.map(([name]) => [name, '']), ...lost]
    .filter(([name]) => !/_cube$|brdf_lut$/.test(name) && shader.number(`${name}_on`) !== 0)
    .map(([name, why]) => name.split('|').at(-1)! + (why && ` (${why})`));
  return legacy;
}

function readPhong(shader: Shader, material: FbxObject, isFromBlender: boolean): void {
  const { own } = material;
  const exponent =
    own.get('ShininessExponent')?.numbers[0] ?? own.get('Shininess')?.numbers[0] ?? shader.number('ShininessExponent');
  const mean = (color: vec3 = [0, 0, 0]): number => (color[0] + color[1] + color[2]) / 3;
  const isLambert = /lambert/i.test(textOf(material.record, 'ShadingModel'));
  const isMatte =
    isLambert ||
    exponent === undefined ||
    mean(shader.color('SpecularColor')) * (shader.number('SpecularFactor') ?? 1) === 0;
  const transparency = shader.number('TransparencyFactor') ?? 0;
  // Maya writes a factor of 1 and lets the colour decide. Others write the factor alone.
  const isFactorAlone = isFromBlender || (transparency < 1 && !own.has('TransparentColor'));
  shader.set({
    color: shader.color('DiffuseColor') ?? shader.color('Diffuse'),
    colorWeight: shader.number('DiffuseFactor'),
    emissive: shader.color('EmissiveColor'),
    emissiveWeight: shader.number('EmissiveFactor'),
    opacity:
      own.get('Opacity')?.numbers[0] ?? 1 - transparency * (isFactorAlone ? 1 : mean(shader.color('TransparentColor'))),
    roughness: isMatte ? 1 : roughnessOfExponent(exponent),
  });
  shader.map('color', 'DiffuseColor');
  shader.map('emissive', 'EmissiveColor');
  shader.map('emissive', 'EmissiveFactor');
  shader.map('opacity', 'TransparentColor');
  shader.map('opacity', 'TransparencyFactor');
  shader.map('normal', 'NormalMap');
  shader.map('bump', 'Bump');
  // Hardware shaders, and the materials of V-Ray and other renderers, come with Phong's values, and maps under names of their own.
  for (const [kind, pattern] of FOREIGN_MAPS) {
    for (const name of shader.listMaps()) if (pattern.test(name)) shader.map(kind, name);
  }
  if (!isFromBlender) return shader.map('roughness', 'ShininessExponent', { range: [1, 0] });

  // Blender keeps its Principled BSDF in Phong's properties: shininess is 100 (1 - roughness)².
  shader.set({
    roughness: 1 - Math.sqrt(Math.max(exponent ?? 0, 0)) / 10,
    // A value that equals the file's template is left out, and there this is 1.
    metallic: shader.number('ReflectionFactor'),
    normalScale: shader.number('BumpFactor') || 1,
  });
  shader.map('roughness', 'ShininessExponent');
  shader.map('metallic', 'ReflectionFactor');
}

/** Maya's Stingray PBS. */
function readStingray(shader: Shader): void {
  shader.set({
    color: shader.color('base_color'),
    metallic: shader.number('metallic'),
    roughness: shader.number('roughness'),
    emissive: shader.color('emissive'),
    emissiveWeight: shader.number('emissive_intensity'),
    opacity: shader.number('opacity'),
  });
  const slots = {
    color: 'color',
    normal: 'normal',
    metallic: 'metallic',
    roughness: 'roughness',
    emissive: 'emissive',
    ao: 'occlusion',
  } as const;
  for (const [name, slot] of Object.entries(slots)) shader.map(slot, `TEX_${name}_map`, { toggle: `use_${name}_map` });
  const { maps } = shader.legacy;
  if (shader.number('use_opacity_map') && maps.color) maps.opacity = { ...maps.color };

  const [[width = 1, height = 1], [u = 0, v = 0]] = [shader.numbers('uv_scale'), shader.numbers('uv_offset')];
  for (const map of Object.values(maps)) Object.assign(map, { scale: [width, height], offset: [u, v], rotation: 0 });
}

/** Maya's Standard Surface and Arnold's aiStandardSurface. */
function readStandardSurface(shader: Shader): void {
  const transmission = shader.number('transmission') ?? 0;
  shader.set({
    color: shader.color('baseColor'),
    colorWeight: shader.number('base'),
    metallic: shader.number('metalness'),
    roughness: shader.number('specularRoughness'),
    emissive: shader.color('emissionColor'),
    emissiveWeight: shader.number('emission') ?? 0,
    opacity: (shader.number('opacity') ?? 1) * opacityOfGlass(transmission),
  });
  shader.map('color', 'baseColor');
  shader.map('metallic', 'metalness');
  shader.map('roughness', 'specularRoughness');
  shader.map('emissive', 'emissionColor');
  shader.map('opacity', 'opacity');
  shader.map('bump', 'normalCamera');
  shader.leaveOut('coat', 'sheen', 'subsurface');
}

/** 3ds Max's Physical Material. */
function readPhysical(shader: Shader): void {
  const isGlossiness = Boolean(shader.number('roughness_inv'));
  const roughness = shader.number('roughness') ?? 0;
  shader.set({
    color: shader.color('base_color'),
    colorWeight: shader.number('base_weight'),
    metallic: shader.number('metalness'),
    roughness: isGlossiness ? 1 - roughness : roughness,
    emissive: shader.color('emit_color'),
    emissiveWeight: shader.number('emission'),
    opacity: opacityOfGlass(shader.number('transparency') ?? 0),
  });
  shader.map('color', 'base_color_map');
  shader.map('metallic', 'metalness_map');
  shader.map('roughness', 'roughness_map', { range: isGlossiness ? [1, 0] : undefined });
  shader.map('emissive', 'emit_color_map');
  shader.map('opacity', 'cutout_map');
  shader.map('opacity', 'transparency_map', { range: [1, GLASS_OPACITY] });
  shader.map('bump', 'bump_map');
  shader.leaveOut('coating', 'sheen', 'scattering');
}

/** 3ds Max's PBR Material, metal/rough or spec/gloss. */
function readMaxPbr(shader: Shader): void {
  const isGlossiness = shader.number('useGlossiness') === 1;
  const value = shader.number('roughness') ?? shader.number('glossiness') ?? 0;
  const range: vec2 | undefined = isGlossiness ? [1, 0] : undefined;
  shader.set({
    color: shader.color('basecolor'),
    metallic: shader.number('metalness'),
    roughness: isGlossiness ? 1 - value : value,
    emissive: shader.color('emit_color'),
    normalScale: shader.number('bump_map_amt'),
  });
  shader.map('color', 'base_color_map');
  shader.map('metallic', 'metalness_map');
  shader.map('roughness', 'roughness_map', { range });
  shader.map('roughness', 'glossiness_map', { range });
  shader.map('normal', 'norm_map');
  shader.map('occlusion', 'ao_map');
  shader.map('emissive', 'emit_color_map');
  shader.map('opacity', 'opacity_map');
  const { normal } = shader.legacy.maps;
  const isFlipped = (channel: string): boolean =>
    Boolean(shader.under('3dsMax|settings|').number(`normal_flip_${channel}`));
  if (normal) normal.flips = [isFlipped('red'), isFlipped('green')];
}

/** 3ds Max's glTF Material. */
function readMaxGltf(shader: Shader): void {
  const extension = shader.under('3dsMax|extension|');
  const transmission = extension.number('enableTransmission') ? (extension.number('transmission') ?? 0) : 0;
  const alphaMode = (['OPAQUE', 'MASK', 'BLEND'] as const)[(shader.number('alphaMode') ?? 1) - 1];
  shader.set({
    color: shader.color('baseColor'),
    metallic: shader.number('metalness'),
    roughness: shader.number('roughness'),
    emissive: shader.color('emissionColor'),
    normalScale: shader.number('normal'),
    occlusionStrength: shader.number('ambientOcclusion'),
    opacity: alphaMode === 'MASK' ? 1 : opacityOfGlass(transmission),
    alphaMode: alphaMode === 'OPAQUE' && transmission > 0 ? 'BLEND' : alphaMode,
    alphaCutoff: shader.number('alphaCutoff'),
    isDoubleSided: Boolean(shader.number('DoubleSided')),
  });
  shader.map('color', 'baseColorMap');
  shader.map('opacity', 'AlphaMap');
  shader.map('metallic', 'metalnessMap');
  shader.map('roughness', 'roughnessMap');
  shader.map('normal', 'normalMap');
  shader.map('occlusion', 'ambientOcclusionMap');
  shader.map('emissive', 'emissionMap');
  extension.leaveOut('unlit', 'enableClearCoat', 'enableSheen', 'enableSpecular', 'enableVolume');
}

/** OpenPBR, whose `base_color` and `base_color_map` in 3ds Max are both `baseColor` in Maya. */
function readOpenPbr(shader: Shader): void {
  const isMaya = shader.prefix === 'Maya|';
  const spelt = (name: string): string => (isMaya ? name.replaceAll('_', '') : name);
  const number = (name: string): number | undefined => shader.number(spelt(name));
  const map = (kind: LegacyMapKind, name: string): void => shader.map(kind, isMaya ? spelt(name) : `${name}_map`);
  shader.set({
    color: shader.color(spelt('base_color')),
    colorWeight: number('base_weight'),
    metallic: number('base_metalness'),
    roughness: number('specular_roughness'),
    emissive: shader.color(spelt('emission_color')),
    emissiveWeight: clamp01(((number('emission_weight') ?? 1) * (number('emission_luminance') ?? 0)) / WHITE_NITS),
    opacity: (number('geometry_opacity') ?? 1) * opacityOfGlass(number('transmission_weight') ?? 0),
  });
  map('color', 'base_color');
  map('metallic', 'base_metalness');
  map('roughness', 'specular_roughness');
  map('emissive', 'emission_color');
  map('opacity', 'geometry_opacity');
  map('normal', 'geometry_normal');
  map('bump', isMaya ? 'normalCamera' : 'bump');
  shader.leaveOut(...['coat_weight', 'fuzz_weight', 'subsurface_weight', 'thin_film_weight'].map(spelt));
}

function opacityOfGlass(transmission: number): number {
  return 1 - transmission * (1 - GLASS_OPACITY);
}

/** What the material properties of each authoring tool mean. */
import type { vec2, vec3 } from '@gltf-transform/core';
import {
  defaultLegacyMaterial,
  roughnessOfExponent,
  type LegacyMapKind,
  type LegacyMaterial,
  type LegacyMap,
} from '../legacy-material/legacy-material.js';
import type { FbxScene, Properties } from './scene.js';
import type { FbxRecord } from './tree.js';

/** Clear glass still reflects, so it keeps this much opacity and does not vanish. */
const GLASS_OPACITY = 0.2;

/** A material's properties and maps under one prefix, such as `Maya|`. */
class Shader {
  constructor(
    readonly legacy: LegacyMaterial,
    readonly properties: Properties,
    /** Maps leave this as they are dealt with. */
    readonly maps: Map<string, LegacyMap>,
    readonly prefix: string,
  ) {}

  number(name: string): number | undefined {
    return this.properties.get(this.prefix + name)?.numbers[0];
  }

  color(name: string): vec3 | undefined {
    const numbers = this.properties.get(this.prefix + name)?.numbers ?? [];
    return numbers.length >= 3 ? (numbers.slice(0, 3) as vec3) : undefined;
  }

  /** Takes the values that are defined. */
  set(values: Partial<LegacyMaterial>): void {
    Object.assign(this.legacy, Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)));
  }

  /** Puts a map in a slot that is still free, unless its switch is off. */
  map(
    slot: LegacyMapKind,
    name: string,
    { range, toggle = `${name}_on` }: { range?: vec2; toggle?: string } = {},
  ): void {
    const map = this.maps.get(this.prefix + name);
    const isOff = this.number(toggle) === 0;
    if (!map || (!isOff && this.legacy.maps[slot])) return;
    this.maps.delete(this.prefix + name);
    if (!isOff) this.legacy.maps[slot] = { ...map, range };
  }
}

/** Each kind of material is known by a property that only it has. */
const KINDS: [prefix: string, sign: string, read: (shader: Shader) => void][] = [
  ['Maya|', 'use_color_map', readStingray],
  ['Maya|', 'specularRoughness', readStandardLegacyMaterial],
  ['3dsMax|Parameters|', 'base_color', readPhysical],
  ['3dsMax|main|', 'basecolor', readMaxPbr],
];

export function toLegacyMaterial(scene: FbxScene, material: FbxRecord): LegacyMaterial {
  const legacy = defaultLegacyMaterial(scene.nameOf(material));
  const [properties, maps] = [scene.propertiesOf(material, true), scene.mapsOf(material)];
  const [prefix = '', , read] = KINDS.find(([start, sign]) => properties.has(start + sign)) ?? [];
  const shader = new Shader(legacy, properties, maps, prefix);
  if (read) read(shader);
  else readPhong(shader, scene, material);

  const taken = new Set(Object.values(legacy.maps).map(({ paths }) => paths[0]));
  legacy.unusedMaps = [...maps]
    .filter(([name, { paths }]) => !taken.has(paths[0]) && !/_cube$|brdf_lut$/.test(name))
    .filter(([name]) => properties.get(`${name}_on`)?.numbers[0] !== 0)
    .map(([name]) => name.split('|').at(-1)!);
  return legacy;
}

function readPhong(shader: Shader, scene: FbxScene, material: FbxRecord): void {
  const own = scene.propertiesOf(material, false);
  const exponent =
    own.get('ShininessExponent')?.numbers[0] ?? own.get('Shininess')?.numbers[0] ?? shader.number('ShininessExponent');
  const mean = (color: vec3 = [0, 0, 0]): number => (color[0] + color[1] + color[2]) / 3;
  const isLambert = material.children.some(
    ({ name, values }) => name === 'ShadingModel' && /lambert/i.test(String(values[0])),
  );
  const isMatte =
    isLambert ||
    exponent === undefined ||
    mean(shader.color('SpecularColor')) * (shader.number('SpecularFactor') ?? 1) === 0;
  const transparency = shader.number('TransparencyFactor') ?? 0;
  shader.set({
    color: shader.color('DiffuseColor') ?? shader.color('Diffuse'),
    colorWeight: shader.number('DiffuseFactor'),
    emissive: shader.color('EmissiveColor'),
    emissiveWeight: shader.number('EmissiveFactor'),
    opacity:
      own.get('Opacity')?.numbers[0] ??
      1 - transparency * (scene.isFromBlender ? 1 : mean(shader.color('TransparentColor'))),
    roughness: isMatte ? 1 : roughnessOfExponent(exponent),
  });
  shader.map('color', 'DiffuseColor');
  shader.map('emissive', 'EmissiveColor');
  shader.map('emissive', 'EmissiveFactor');
  shader.map('opacity', 'TransparentColor');
  shader.map('opacity', 'TransparencyFactor');
  shader.map('normal', 'NormalMap');
  shader.map('bump', 'Bump');
  if (!scene.isFromBlender) return shader.map('roughness', 'ShininessExponent', { range: [1, 0] });

  // Blender keeps its Principled BSDF in Phong's properties: shininess is 100 (1 - roughness)².
  shader.set({
    roughness: 1 - Math.sqrt(Math.max(exponent ?? 0, 0)) / 10,
    metallic: own.get('ReflectionFactor')?.numbers[0],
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

  const pair = (name: string): number[] => shader.properties.get(shader.prefix + name)?.numbers ?? [];
  const [[width = 1, height = 1], [u = 0, v = 0]] = [pair('uv_scale'), pair('uv_offset')];
  for (const map of Object.values(maps)) Object.assign(map, { scale: [width, height], offset: [u, v], rotation: 0 });
}

/** Maya's Standard Surface and Arnold's aiStandardSurface. */
function readStandardLegacyMaterial(shader: Shader): void {
  const transmission = shader.number('transmission') ?? 0;
  shader.set({
    color: shader.color('baseColor'),
    colorWeight: shader.number('base'),
    metallic: shader.number('metalness'),
    roughness: shader.number('specularRoughness'),
    emissive: shader.color('emissionColor'),
    emissiveWeight: shader.number('emission') ?? 0,
    opacity: (shader.number('opacity') ?? 1) * (1 - transmission * (1 - GLASS_OPACITY)),
  });
  shader.map('color', 'baseColor');
  shader.map('metallic', 'metalness');
  shader.map('roughness', 'specularRoughness');
  shader.map('emissive', 'emissionColor');
  shader.map('opacity', 'opacity');
  shader.map('bump', 'normalCamera');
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
    opacity: 1 - (shader.number('transparency') ?? 0) * (1 - GLASS_OPACITY),
  });
  shader.map('color', 'base_color_map');
  shader.map('metallic', 'metalness_map');
  shader.map('roughness', 'roughness_map', { range: isGlossiness ? [1, 0] : undefined });
  shader.map('emissive', 'emit_color_map');
  shader.map('opacity', 'cutout_map');
  shader.map('opacity', 'transparency_map', { range: [1, GLASS_OPACITY] });
  shader.map('bump', 'bump_map');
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
  });
  shader.map('color', 'base_color_map');
  shader.map('metallic', 'metalness_map');
  shader.map('roughness', 'roughness_map', { range });
  shader.map('roughness', 'glossiness_map', { range });
  shader.map('normal', 'norm_map');
  shader.map('occlusion', 'ao_map');
  shader.map('emissive', 'emit_color_map');
  shader.map('opacity', 'opacity_map');
}

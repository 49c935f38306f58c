/** The values of a material at a point, whatever its UV sets, transforms, workflow or packing. */
import { TextureInfo, type Material, type vec3, type vec4 } from '@gltf-transform/core';
import type { PBRSpecularGlossiness } from '@gltf-transform/extensions';
import type { Filter } from '../../image/resize.js';
import { solveMetallic } from '../../image/specular-glossiness.js';
import { TextureSampler, type Wrap } from '../../image/texture-sampler.js';
import { memoize } from '../../support/collections.js';
import { readsAlpha } from './alpha.js';
import { findMaps, type MapChannel } from './maps.js';
import { MaterialSlots } from './material-slots.js';
import type { TextureSlot } from './slots.js';
import { Sources } from './sources.js';
import { getUvMapping, uvMatrixOf } from './uv-mapping.js';

export const SPECULAR_GLOSSINESS = 'KHR_materials_pbrSpecularGlossiness';

export interface SurfacePoint {
  /** U and V of each set in turn. */
  uvs: ArrayLike<number>;
  /** For each set, the width in UV units of the spot to average. Without it, maps are read at full size. */
  footprints?: ArrayLike<number>;
  /** The vertex colour, linear RGBA. */
  color?: ArrayLike<number>;
}

/** Linear, from 0 to 1, with every factor, scale and strength applied. */
export class MaterialValues {
  /** Alpha is 1 for an opaque material. A mask's has not been through its cutoff. */
  readonly color: vec4 = [1, 1, 1, 1];
  readonly emissive: vec3 = [0, 0, 0];
  /** A unit vector in tangent space. */
  readonly normal: vec3 = [0, 0, 1];
  occlusion = 1;
  roughness = 1;
  metallic = 1;
}

/** Fills and returns `values`, so that a loop over texels makes no garbage. */
export type MaterialSampler = (point: SurfacePoint, values: MaterialValues) => MaterialValues;

type MapReader = (point: SurfacePoint) => ArrayLike<number>;

const WHITE = new Float64Array([1, 1, 1, 1]);
const WRAPS: Record<number, Wrap> = {
  [TextureInfo.WrapMode.CLAMP_TO_EDGE]: 'clamp',
  [TextureInfo.WrapMode.MIRRORED_REPEAT]: 'mirror',
};

/** Decodes each of the material's images once for all the samplers that share `sources`. Null is glTF's default. */
export async function createMaterialSampler(material: Material | null, sources: Sources): Promise<MaterialSampler> {
  if (!material) return (point, values) => multiplyColor(Object.assign(values, new MaterialValues()), point, true);
  const slots = new MaterialSlots(material);
  const maps = findMaps(slots);
  const readerOf = memoize((slot: TextureSlot | undefined) => slot && createMapReader(slot, sources));
  const specularGlossiness = material.getExtension<PBRSpecularGlossiness>(SPECULAR_GLOSSINESS);
  const named = (name: string): TextureSlot | undefined => slots.all.find((slot) => slot.name === name);
  const [color, specular, emissive, occlusion, roughness, normal] = await Promise.all(
    [
      named(specularGlossiness ? 'diffuseTexture' : 'baseColorTexture'),
      named('specularGlossinessTexture'),
      named('emissiveTexture'),
      maps.occlusion?.slot,
      maps.roughness?.slot,
      maps.normalX?.slot,
    ].map(readerOf),
  );

  const colorFactor = specularGlossiness?.getDiffuseFactor() ?? material.getBaseColorFactor();
  const specularFactor = specularGlossiness && [
    ...specularGlossiness.getSpecularFactor(),
    specularGlossiness.getGlossinessFactor(),
  ];
  const emissiveFactor = material.getEmissiveFactor();
  const [roughnessFactor, metallicFactor] = [material.getRoughnessFactor(), material.getMetallicFactor()];
  const isOpaque = material.getAlphaMode() === 'OPAQUE';
  const [diffuse, reflected]: vec4[] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];

  return (point, values) => {
    if (specularFactor) {
      multiplyChannels(diffuse, colorFactor, color?.(point));
      multiplyChannels(reflected, specularFactor, specular?.(point));
      values.metallic = solveMetallic(diffuse, reflected, values.color);
      values.roughness = 1 - reflected[3];
    } else {
      multiplyChannels(values.color, colorFactor, color?.(point));
      const texel = roughness?.(point) ?? WHITE;
      values.roughness = roughnessFactor * texel[maps.roughness?.channel ?? 0];
      values.metallic = metallicFactor * texel[maps.metallic?.channel ?? 0];
    }
    multiplyChannels(values.emissive, emissiveFactor, emissive?.(point));
    values.occlusion = occlusion ? 1 + maps.occlusion!.factor * (occlusion(point)[maps.occlusion!.channel] - 1) : 1;
    decodeNormal(values.normal, normal?.(point), maps.normalX);
    return multiplyColor(values, point, isOpaque);
  };
}

async function createMapReader(slot: TextureSlot, sources: Sources): Promise<MapReader> {
  const { info } = slot;
  // Normals and specular colours are averaged as plain numbers, since other values share their images.
  const isSpecular = slot.name === 'specularGlossinessTexture';
  const filter: Filter = slot.isColor && !isSpecular ? { kind: 'color', alpha: readsAlpha(slot) } : { kind: 'data' };
  const sampler = new TextureSampler(await sources.pyramidOf(slot.texture, filter), {
    wrapU: WRAPS[info.getWrapS()] ?? 'repeat',
    wrapV: WRAPS[info.getWrapT()] ?? 'repeat',
    srgb: slot.isColor || isSpecular,
    nearest: info.getMagFilter() === TextureInfo.MagFilter.NEAREST,
  });
  const mapping = getUvMapping(info);
  const { set } = mapping;
  const [a, b, c, d, x, y] = uvMatrixOf(mapping);
  const stretch = Math.sqrt(Math.abs(a * d - b * c));
  return ({ uvs, footprints }) => {
    const u = uvs[set * 2] ?? 0;
    const v = uvs[set * 2 + 1] ?? 0;
    return sampler.sample(a * u + c * v + x, b * u + d * v + y, (footprints?.[set] ?? 0) * stretch);
  };
}

function multiplyChannels(product: number[], factor: number[], texel: ArrayLike<number> = WHITE): void {
  for (let channel = 0; channel < product.length; channel++)
    product[channel] = Math.min(factor[channel] * texel[channel], 1);
}

function multiplyColor(values: MaterialValues, { color }: SurfacePoint, isOpaque: boolean): MaterialValues {
  if (color) multiplyChannels(values.color, values.color, color);
  if (isOpaque) values.color[3] = 1;
  return values;
}

function decodeNormal(normal: vec3, texel: ArrayLike<number> | undefined, map: MapChannel | undefined): void {
  const x = texel ? texel[0] * 2 - 1 : 0;
  const y = texel ? texel[1] * 2 - 1 : 0;
  // A tangent-space normal points outward, so a Z that does not, as BC5 decodes to, was never stored.
  const stored = texel && map?.slot.owner !== 'packing' ? texel[2] * 2 - 1 : 0;
  const z = stored > 0 ? stored : Math.sqrt(Math.max(1 - x * x - y * y, 1e-8));
  const factor = map?.factor ?? 1;
  const size = Math.sqrt((x * x + y * y) * factor * factor + z * z);
  normal[0] = (x * factor) / size;
  normal[1] = (y * factor) / size;
  normal[2] = z / size;
}

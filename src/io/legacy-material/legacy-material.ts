/** A material as the formats before glTF describe it, with one image for each property. */
import type { GLTF, vec2, vec3 } from '@gltf-transform/core';
import type { Bytes } from '../../support/lazy-bytes.js';

/** Where a map lies on the UV set, in the source's terms: V runs upwards, and the angle is in radians. */
export interface Placement {
  offset: vec2;
  scale: vec2;
  rotation: number;
  clampU: boolean;
  clampV: boolean;
  mirrorU: boolean;
  mirrorV: boolean;
  /** The name of the UV set. A mesh that has none of that name gives its first. */
  uvSet: string;
}

export interface LegacyMap extends Partial<Placement> {
  /** The paths that the file gives for the image, the best first. */
  paths: string[];
  /** The folder that they are relative to; the model's by default. */
  folder?: string;
  embedded?: Bytes;
  /** The channel that a map of one value is read from, 0 to 3, where the file says. */
  channel?: number;
  /** The values of black and of white; `[1, 0]` turns glossiness into roughness. */
  range?: vec2;
  /** For normals: whether X and Y run the other way than glTF's. */
  flips?: [x: boolean, y: boolean];
}

export type LegacyMapKind =
  'color' | 'opacity' | 'emissive' | 'normal' | 'bump' | 'roughness' | 'metallic' | 'occlusion';

export interface LegacyMaterial {
  name: string;
  /** Each of these five values gives way to its map, as in the authoring tools. */
  color: vec3;
  opacity: number;
  roughness: number;
  metallic: number;
  emissive: vec3;
  /** These multiply the colour and the emission, whether those are mapped or not. */
  colorWeight: number;
  emissiveWeight: number;
  normalScale: number;
  occlusionStrength: number;
  /** Whether a colour or an emission that is not grey multiplies its map after all, as the MTL format has it. */
  tintsMaps: boolean;
  /** Whether vertex colours multiply the colour. Otherwise they take its place. */
  tintsVertices: boolean;
  /** Where the file says; otherwise the values and the maps' pixels decide. */
  alphaMode?: GLTF.MaterialAlphaMode;
  alphaCutoff?: number;
  isDoubleSided?: boolean;
  extras?: Record<string, unknown>;
  /** `bump` holds heights or normals: only its pixels tell. */
  maps: Partial<Record<LegacyMapKind, LegacyMap>>;
  /** The names of the maps, and of the values, that have no place in the material. */
  unusedMaps: string[];
  unusedValues: string[];
}

/** Clear glass still reflects, so it keeps this much opacity and does not vanish. */
export const GLASS_OPACITY = 0.2;

export const DEFAULT_COLOR: vec3 = [0.8, 0.8, 0.8];

export function defaultLegacyMaterial(name: string): LegacyMaterial {
  return {
    name,
    color: DEFAULT_COLOR,
    opacity: 1,
    roughness: 1,
    metallic: 0,
    emissive: [0, 0, 0],
    colorWeight: 1,
    emissiveWeight: 1,
    normalScale: 1,
    occlusionStrength: 1,
    tintsMaps: false,
    tintsVertices: false,
    maps: {},
    unusedMaps: [],
    unusedValues: [],
  };
}

/** The roughness whose highlight is as wide as that of a Blinn-Phong exponent: alpha² = 2 / (n + 2). */
export function roughnessOfExponent(exponent: number): number {
  return (2 / (Math.max(exponent, 0) + 2)) ** 0.25;
}

export function isGrey(color: vec3): boolean {
  return Math.max(...color) - Math.min(...color) < 0.005;
}

export function clamp01(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

/** A material as plain data, from which kernel/material.ts gives its values at a point. */
import type { SourceImage } from '../../image/source.js';

export const ALPHA_MODES = ['OPAQUE', 'MASK', 'BLEND'] as const;
export type AlphaMode = (typeof ALPHA_MODES)[number];

/** glTF's numbers for what a map shows outside its square. */
export const WRAP = { repeat: 10497, clamp: 33071 } as const;

export interface MaterialDescription {
  color: number[];
  emissive: number[];
  occlusionStrength: number;
  roughness: number;
  metallic: number;
  normalScale: number;
  alphaMode: AlphaMode;
  cutoff: number;
  isUnlit: boolean;
  isDoubleSided: boolean;
  /** Base colour, metallic-roughness, normal, emissive and occlusion. The first that it has is its leading map. */
  maps: (MapDescription | undefined)[];
  /** What its source had beyond these values. */
  layers?: Layers;
}

/** The parts of a sheen and a clear coat that change with the view, and so have no place in the core values. */
export interface Layers {
  sheenColor: number[];
  /** How much more the sheen reflects than the base colour holds of it, at eight cosines of the view from 0 to 1. */
  sheenExcess: number[];
  clearcoat: number;
  clearcoatRoughness: number;
}

export interface MapDescription {
  image: SourceImage;
  isColor: boolean;
  readsAlpha: boolean;
  uvSet: number;
  /** The columns of the matrix from a vertex's UV to the image. */
  transform: number[];
  /** As glTF numbers them. */
  wrap: [u: number, v: number];
  isNearest: boolean;
}

/** glTF's default material. */
export const DEFAULT_MATERIAL: MaterialDescription = {
  ...{ color: [1, 1, 1, 1], emissive: [0, 0, 0], occlusionStrength: 1, roughness: 1, metallic: 1, normalScale: 1 },
  ...{ alphaMode: 'OPAQUE', cutoff: 0.5, isUnlit: false, isDoubleSided: false, maps: Array(5).fill(undefined) },
};

export const listMaps = ({ maps }: MaterialDescription): MapDescription[] => maps.filter((map) => map !== undefined);

export const hasNormalMap = ({ maps: [, , normal] }: MaterialDescription): boolean => normal !== undefined;

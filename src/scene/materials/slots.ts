import {
  ExtensionProperty,
  Texture,
  type Document,
  type Material,
  type Property,
  type TextureInfo,
} from '@gltf-transform/core';
import { Packing } from '../../extensions/index.js';

/** One place where a material, or an extension of it, uses a texture. */
export interface TextureSlot {
  material: Material;
  /** As in the file: `baseColorTexture`. */
  name: string;
  owner: 'core' | 'packing' | 'extension';
  isColor: boolean;
  texture: Texture;
  info: TextureInfo;
  set(texture: Texture | null): void;
}

/** glTF-Transform has no public way to get or set a reference by name. */
interface NamedReferences {
  getRef(name: string): TextureInfo | null;
  setRef(name: string, texture: Texture | null, attributes: Record<string, unknown>): void;
}

/** The core slots, less `Texture`. Where a material's maps disagree about UVs, the first of these that it has leads. */
export const CORE_MAPS = ['baseColor', 'metallicRoughness', 'normal', 'emissive', 'occlusion'] as const;
export type CoreMap = (typeof CORE_MAPS)[number];

/** The slots whose RGB is sRGB, by their specifications. glTF-Transform's own marks miss the last two. */
const SRGB_SLOTS = new Set(
  [
    'baseColor',
    'emissive',
    'sheenColor',
    'specularColor',
    'diffuse',
    'specularGlossiness',
    'diffuseTransmissionColor',
  ].map((map) => `${map}Texture`),
);

const CORE_ORDER = CORE_MAPS.map((map) => `${map}Texture`);

/** A material's filled slots, the leading one first. */
export function listSlots(material: Material | null): TextureSlot[] {
  if (!material) return [];
  const owners: Property[] = [material, ...material.listExtensions()];
  const rank = ({ owner, name }: TextureSlot): number =>
    owner === 'core' ? CORE_ORDER.indexOf(name) : CORE_ORDER.length;
  return owners.flatMap((owner) => listOwnSlots(material, owner)).sort((a, b) => rank(a) - rank(b));
}

export function listAllSlots(document: Document): TextureSlot[] {
  return document.getRoot().listMaterials().flatMap(listSlots);
}

function listOwnSlots(material: Material, owner: Property): TextureSlot[] {
  const references = owner as unknown as NamedReferences;
  const kind = owner instanceof Packing ? 'packing' : owner instanceof ExtensionProperty ? 'extension' : 'core';
  return owner
    .getGraph()
    .listChildEdges(owner)
    .flatMap((edge): TextureSlot[] => {
      const texture = edge.getChild();
      const name = edge.getName();
      const info = texture instanceof Texture && references.getRef(`${name}Info`);
      if (!info) return [];
      const attributes = edge.getAttributes();
      const set = (next: Texture | null): void => references.setRef(name, next, attributes);
      return [{ material, name, owner: kind, isColor: SRGB_SLOTS.has(name), texture, info, set }];
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Fills a core slot, and returns its sampler and UV mapping. */
export function setCoreMap(material: Material, map: CoreMap, texture: Texture): TextureInfo {
  const name = (map[0].toUpperCase() + map.slice(1)) as Capitalize<CoreMap>;
  return material[`set${name}Texture`](texture)[`get${name}TextureInfo`]()!;
}

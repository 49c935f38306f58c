/** Finds the image behind each property of a material. */
import type { vec2 } from '@gltf-transform/core';
import { BytesInterner } from '../../support/equal-bytes.js';
import { joinLazily, load, type Bytes } from '../../support/lazy-bytes.js';
import type { LegacyMap } from '../legacy-material/legacy-material.js';
import type { FbxObject, Link } from './objects.js';
import type { FbxScene } from './scene.js';
import { childOf, numbersOf, textOf } from './tree.js';

export interface MaterialMaps {
  /** By the property that each one feeds. */
  maps: Map<string, LegacyMap>;
  /** The properties of whose textures something is left out, and what. */
  lost: [property: string, what: string][];
}

/** Version 6 ties textures to a mesh, in layers named after the material property. */
const LAYER_PROPERTIES = new Map([
  ['LayerElementTexture', 'DiffuseColor'],
  ['LayerElementEmissive_Textures', 'EmissiveColor'],
  ['LayerElementEmissiveTextures', 'EmissiveColor'],
  ['LayerElementTransparentTextures', 'TransparentColor'],
  ['LayerElementNormalMapTextures', 'NormalMap'],
  ['LayerElementBumpTextures', 'Bump'],
  ['LayerElementShininessTextures', 'ShininessExponent'],
]);
const CLAMP = 1;
/** No real network of textures comes near this. */
const MAX_NETWORK = 1000;

export class TextureFinder {
  /** Embedded images by path: where several clips show one file, only one of them holds it. */
  readonly #contents = new Map<string, Bytes>();

  constructor(scene: FbxScene) {
    const interner = new BytesInterner();
    for (const video of scene.list('Video')) {
      const content = contentOf(video);
      for (const path of pathsOf(video)) {
        if (content && !this.#contents.has(path)) this.#contents.set(path, interner.intern(content));
      }
    }
    if (scene.isLegacy) scene.list('Model').forEach(linkLayers);
  }

  mapsOf(material: FbxObject): MaterialMaps {
    const result: MaterialMaps = { maps: new Map(), lost: [] };
    const seen = new Set(['']);
    for (const { object, property } of material.inputs.filter(isTexture)) {
      if (seen.size === seen.add(property).size) continue;
      const network = listNetwork(object);
      const files = network.filter((texture) => allPathsOf(texture).length > 0);
      if (files.length > 0) result.maps.set(property, this.#toMap(files[0]));
      if (files[0]?.number('UVSwap')) result.lost.push([property, 'its swap of U and V']);
      if (files.length > 1) result.lost.push([property, 'all but the first of the images that it mixes']);
      // Maya leaves a texture with no file on each slot of a Stingray material.
      const isProcedural = files.length === 0 && network.some((texture) => texture.property('3dsMax|MaxTexture'));
      if (isProcedural) result.lost.push([property, 'procedural']);
    }
    return result;
  }

  #toMap(texture: FbxObject): LegacyMap {
    const paths = allPathsOf(texture);
    const osl = oslPrefixOf(texture);
    const pair = (name: string, usual: number): vec2 => [
      texture.vector(name)[0] || usual,
      texture.vector(name)[1] || usual,
    ];
    // An OSL bitmap states the size of a tile, and where the image starts.
    const tileSize = Math.max(texture.number(`${osl}Scale`) || 1, 1e-6);
    const scale = pair(osl ? `${osl}Tiling` : 'Scaling', 1).map((repeats) => repeats / tileSize) as vec2;
    const offset = osl
      ? (pair(`${osl}Offset`, 0).map((start, axis) => 0 - start * scale[axis]) as vec2)
      : pair('Translation', 0);
    const isClamped = osl !== undefined && texture.property(`${osl}WrapMode`)?.text === 'clamp';
    return {
      paths,
      embedded: paths
        .toReversed()
        .map((path) => this.#contents.get(path))
        .find(Boolean),
      offset,
      scale,
      rotation: (texture.vector('Rotation')[2] * Math.PI) / 180,
      clampU: isClamped || texture.number('WrapModeU') === CLAMP,
      clampV: isClamped || texture.number('WrapModeV') === CLAMP,
      uvSet: texture.property('UVSet')?.text,
    };
  }
}

const isTexture = ({ object }: Link): boolean => object.kind.endsWith('Texture');

/** Layered textures, 3ds Max's Normal Bump and its OSL nodes stand between a material and its images. */
function listNetwork(start: FbxObject): FbxObject[] {
  const reached = new Set([start]);
  for (const texture of reached) {
    if (reached.size > MAX_NETWORK) break;
    for (const { object } of texture.inputs.filter(isTexture)) reached.add(object);
  }
  return [...reached];
}

/** An OSL bitmap keeps its file in a property under its shader's name: `3dsMax|OSLBitmap3|Filename`. */
function oslPrefixOf(texture: FbxObject): string | undefined {
  const name = [...texture.own].find(([key, { text }]) => text && /^3dsMax\|[^|]+\|Filename$/i.test(key))?.[0];
  return name?.slice(0, -'Filename'.length);
}

function pathsOf(object: FbxObject): string[] {
  return ['RelativeFilename', 'FileName', 'Filename'].map((name) => textOf(object.record, name)).filter(Boolean);
}

function allPathsOf(texture: FbxObject): string[] {
  const osl = oslPrefixOf(texture);
  const named = ['Filename', 'filename', 'FileName'].map((name) => osl && texture.property(osl + name)?.text);
  return [
    ...new Set([...[texture, ...texture.inputsOf('Video')].flatMap(pathsOf), ...named.flatMap((path) => path || [])]),
  ];
}

/** Raw in a binary file, and in pieces of base64 in an ASCII one. */
function contentOf({ record }: FbxObject): Bytes | undefined {
  const values = childOf(record, 'Content')?.values ?? [];
  const pieces = values.flatMap((value): Bytes[] => {
    return typeof value === 'string' ? [Buffer.from(value, 'base64')] : typeof value === 'object' ? [value] : [];
  });
  const bytes = pieces.length === 1 && pieces[0] === values[0] ? pieces[0] : load(joinLazily(pieces));
  return bytes.length > 0 ? bytes : undefined;
}

/** Gives each material of a version 6 mesh the textures of the first polygon that has it. */
function linkLayers(model: FbxObject): void {
  const [materials, textures] = [model.inputsOf('Material'), model.inputs.filter(isTexture)];
  if (textures.length === 0) return;
  const materialOfPolygon = numbersOf(childOf(model.record, 'LayerElementMaterial'), 'Materials');
  for (const layer of model.record.children.filter(({ name }) => /^LayerElement.*Textures?$/.test(name))) {
    const property = LAYER_PROPERTIES.get(layer.name) ?? layer.name.replace(/^LayerElement|Textures$/g, '');
    const ids = numbersOf(layer, 'TextureId');
    materials.forEach((material, index) => {
      const texture = textures[ids.length === 1 ? ids[0] : ids[Math.max(materialOfPolygon.indexOf(index), 0)]];
      if (texture) material.connect(texture.object, property);
    });
  }
}

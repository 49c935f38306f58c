/** The objects of an FBX file and the connections between them, as far as materials need them. */
import type { vec2 } from '@gltf-transform/core';
import type { LegacyMap } from '../legacy-material/legacy-material.js';
import { isModest } from '../limits.js';
import { childOf, childrenOf, numbersOf, textOf, type FbxRecord } from './tree.js';

/** Property values by name. Numbers that are not finite read as 0. */
export type Properties = Map<string, { numbers: number[]; text: string }>;

interface Link {
  record: FbxRecord;
  /** The property of the parent that it feeds; empty for the parent as a whole. */
  property: string;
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

export class FbxScene {
  readonly objects: FbxRecord[];
  /** Version 6 knows objects by name, and later ones by number. */
  readonly hasIds: boolean;
  readonly isFromBlender: boolean;
  readonly #inputs = new Map<FbxRecord, Link[]>();
  readonly #owners = new Map<FbxRecord, FbxRecord[]>();
  readonly #contents = new Map<string, Uint8Array>();

  constructor(readonly root: FbxRecord) {
    const header = childOf(root, 'FBXHeaderExtension');
    this.objects = childOf(root, 'Objects')?.children ?? [];
    this.hasIds = !(numbersOf(header, 'FBXVersion')[0] < 7000);
    this.isFromBlender = /Blender/.test(textOf(header, 'Creator'));

    const byId = new Map(this.objects.map((record) => [String(record.values[0]), record]));
    for (const { values } of childOf(root, 'Connections')?.children ?? []) {
      const [record, parent] = [byId.get(String(values[1])), byId.get(String(values[2]))];
      if (!record || !parent) continue;
      append(this.#inputs, parent, { record, property: values[0] === 'OP' ? String(values[3]) : '' });
      append(this.#owners, record, parent);
    }
    if (!this.hasIds) this.objects.forEach((record) => this.#linkLayers(record));
    // Where several clips show one file, only one of them holds it.
    for (const video of this.objects.filter(({ name }) => name === 'Video')) {
      const content = contentOf(video);
      if (content) for (const path of pathsOf(video)) if (!this.#contents.has(path)) this.#contents.set(path, content);
    }
  }

  nameOf({ values }: FbxRecord): string {
    return String(values[this.hasIds ? 1 : 0] ?? '').replace(/^\w+::/, '');
  }

  /** An object's own properties, or with `withDefaults` those of its type's template too. */
  propertiesOf(record: FbxRecord, withDefaults: boolean): Properties {
    const type = childrenOf(childOf(this.root, 'Definitions'), 'ObjectType').find(
      ({ values }) => values[0] === record.name,
    );
    const owners = withDefaults ? [childOf(type, 'PropertyTemplate'), record] : [record];
    const lists = owners.map((owner) => childOf(owner, 'Properties70') ?? childOf(owner, 'Properties60'));
    return new Map(
      lists
        .flatMap((list) => list?.children ?? [])
        .map(({ name, values }) => {
          const own = values.slice(name === 'P' ? 4 : 3);
          const numbers = own.map((value) => (isModest(Number(value)) ? Number(value) : 0));
          return [String(values[0]), { numbers, text: String(own[0] ?? '') }];
        }),
    );
  }

  /** The maps of a material, by the property that each one feeds. */
  mapsOf(material: FbxRecord): Map<string, LegacyMap> {
    const maps = new Map<string, LegacyMap>();
    for (const { record, property } of this.#inputsOf(material)) {
      const texture = property && !maps.has(property) && this.#fileTextureBehind(record);
      if (texture) maps.set(property, this.#toMap(texture, material));
    }
    return maps;
  }

  #inputsOf(record: FbxRecord, name?: string): Link[] {
    return (this.#inputs.get(record) ?? []).filter((link) => !name || link.record.name === name);
  }

  /** Layered textures and 3ds Max's Normal Bump stand between a material and its image. */
  #fileTextureBehind(start: FbxRecord): FbxRecord | undefined {
    const reached = new Set([start]);
    for (const record of reached) {
      if (!record.name.endsWith('Texture')) continue;
      if (pathsOf(record).length > 0 || this.#inputsOf(record, 'Video').some((link) => pathsOf(link.record).length > 0))
        return record;
      for (const link of this.#inputsOf(record)) reached.add(link.record);
    }
    return undefined;
  }

  #toMap(texture: FbxRecord, material: FbxRecord): LegacyMap {
    const videos = this.#inputsOf(texture, 'Video').map(({ record }) => record);
    const paths = [...new Set([texture, ...videos].flatMap(pathsOf))];
    const properties = this.propertiesOf(texture, true);
    const numbers = (name: string): number[] => properties.get(name)?.numbers ?? [];
    const pair = (name: string, usual: number): vec2 => [numbers(name)[0] || usual, numbers(name)[1] || usual];
    return {
      paths,
      embedded: paths
        .toReversed()
        .map((path) => this.#contents.get(path))
        .find(Boolean),
      offset: pair('Translation', 0),
      scale: pair('Scaling', 1),
      rotation: ((numbers('Rotation')[2] ?? 0) * Math.PI) / 180,
      clampU: numbers('WrapModeU')[0] === CLAMP,
      clampV: numbers('WrapModeV')[0] === CLAMP,
      uvSet: this.#uvSetOf(properties.get('UVSet')?.text, material),
    };
  }

  /** FBX2glTF keeps the first two UV sets. */
  #uvSetOf(name: string | undefined, material: FbxRecord): number {
    const [model] = this.#owners.get(material) ?? [];
    const geometry = model && (this.#inputsOf(model, 'Geometry')[0]?.record ?? model);
    return childrenOf(geometry, 'LayerElementUV').findIndex((set) => textOf(set, 'Name') === name) === 1 ? 1 : 0;
  }

  /** Gives each material of a mesh the textures of the first polygon that has it. */
  #linkLayers(model: FbxRecord): void {
    const [materials, textures] = [this.#inputsOf(model, 'Material'), this.#inputsOf(model, 'Texture')];
    if (textures.length === 0) return;
    const materialOfPolygon = numbersOf(childOf(model, 'LayerElementMaterial'), 'Materials');
    for (const layer of model.children.filter(({ name }) => /^LayerElement.*Textures?$/.test(name))) {
      const property = LAYER_PROPERTIES.get(layer.name) ?? layer.name.replace(/^LayerElement|Textures$/g, '');
      const ids = numbersOf(layer, 'TextureId');
      materials.forEach((material, index) => {
        const texture = textures[ids.length === 1 ? ids[0] : ids[Math.max(materialOfPolygon.indexOf(index), 0)]];
        if (texture) append(this.#inputs, material.record, { record: texture.record, property });
      });
    }
  }
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function pathsOf(record: FbxRecord): string[] {
  return ['RelativeFilename', 'FileName', 'Filename'].map((name) => textOf(record, name)).filter(Boolean);
}

/** Raw in a binary file, and in pieces of base64 in an ASCII one. */
function contentOf(video: FbxRecord): Uint8Array | undefined {
  const pieces = (childOf(video, 'Content')?.values ?? []).flatMap((value) => {
    return typeof value === 'string' ? [Buffer.from(value, 'base64')] : value instanceof Uint8Array ? [value] : [];
  });
  const bytes = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  return bytes.length > 0 ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length) : undefined;
}

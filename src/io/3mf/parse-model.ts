/** One model part of a 3MF file, by the core specification and its materials and production extensions. */
import { ConvertError } from '../../support/errors.js';
import { IDENTITY, type mat4 } from '../../support/matrix.js';
import { invalid, quoted } from '../faults.js';
import { EXPORT_REMEDY } from '../formats.js';
import { NONE } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { decodeXml, localName, scanXml, type Attributes, type XmlVisitor } from '../xml/scan.js';
import { toVocabulary } from '../xml/vocabulary.js';
import type { ModelObject, ModelPart, TriangleMesh, Use } from './model.js';
import { paintCodeOf } from './slicers/painted-faces.js';

const READ_NAMESPACE =
  /^http:\/\/schemas\.microsoft\.com\/3dmanufacturing\/((core|material|production)\/2015|trianglesets\/2021)\//;

const VOCABULARY = toVocabulary({
  model: 'metadata resources build',
  resources:
    'object basematerials colorgroup texture2d texture2dgroup compositematerials multiproperties pbmetallicdisplayproperties',
  object: 'mesh components metadatagroup metadata settings',
  mesh: 'vertices triangles trianglesets',
  vertices: 'vertex',
  triangles: 'triangle',
  trianglesets: 'triangleset',
  triangleset: 'ref refrange',
  components: 'component',
  build: 'item',
  item: 'metadatagroup metadata',
  metadatagroup: 'metadata',
  // Cura wrote these before the format had metadata for objects.
  settings: 'setting',
  basematerials: 'base',
  colorgroup: 'color',
  texture2dgroup: 'tex2coord',
  compositematerials: 'composite',
  multiproperties: 'multi',
  pbmetallicdisplayproperties: 'pbmetallic',
});

/** The types of object that are no part of the print. Slicers keep their modifiers and cutters as "other". */
const ROLES = new Map(Object.entries({ support: 'supports', solidsupport: 'supports', other: 'modifiers' }));

export function parseModel(bytes: Uint8Array): ModelPart {
  const parser = new ModelParser();
  scanXml(decodeXml(bytes), parser);
  return parser.part;
}

class ModelParser implements XmlVisitor {
  readonly part: ModelPart = {
    unit: 'millimeter',
    objects: new Map(),
    resources: new Map(),
    build: [],
    unread: new Set(),
  };
  readonly #namespaces = new Map<string, string>();
  readonly #path: string[] = [];
  /** How far the parser is inside an element that is not read. */
  #unreadDepth = 0;
  #object?: ModelObject;
  #mesh?: MeshLists;
  #items: Attributes[] = [];
  #metadataKey?: string;

  open(fullName: string, attributes: Attributes): void {
    const name = localName(fullName);
    const parent = this.#path.at(-1);
    if (this.#unreadDepth > 0) return void this.#unreadDepth++;
    if (name === 'vertex' && parent === 'vertices') this.#mesh!.addVertex(attributes);
    else if (name === 'triangle' && parent === 'triangles') this.#mesh!.addTriangle(attributes, this.#object!);
    else {
      for (const [key, uri] of Object.entries(attributes))
        if (key.startsWith('xmlns:')) this.#namespaces.set(key.slice('xmlns:'.length), uri!);
      const unread = parent && this.#describeUnread(fullName, attributes, parent);
      if (unread) {
        this.part.unread.add(unread);
        this.#unreadDepth = 1;
        return;
      }
      this.#read(name, attributes, parent);
    }
    this.#path.push(name);
  }

  get wantsText(): boolean {
    return this.#metadataKey !== undefined;
  }

  readonly text = (text: string): void => {
    const key = this.#metadataKey;
    if (key !== undefined) this.#object?.metadata.set(key, text.trim());
  };

  close(): void {
    if (this.#unreadDepth > 0) return void this.#unreadDepth--;
    const name = this.#path.pop();
    this.#metadataKey = undefined;
    if (name === 'mesh') this.#object!.mesh = this.#mesh!.finish();
    else if (name === 'object') this.#object = undefined;
  }

  #describeUnread(fullName: string, { xmlns }: Attributes, parent: string): string | undefined {
    const namespace = fullName.includes(':') ? this.#namespaces.get(fullName.split(':')[0]) : xmlns;
    const element = `the element ${quoted(fullName)}`;
    if (namespace && !READ_NAMESPACE.test(namespace)) return `${element} of ${describeExtension(namespace)}`;
    return VOCABULARY.get(parent)?.has(localName(fullName)) ? undefined : element;
  }

  #read(name: string, attributes: Attributes, parent: string | undefined): void {
    const { part } = this;
    if (parent === undefined) part.unit = readRoot(name, attributes, this.#namespaces);
    else if (name === 'object') part.objects.set(attributes.id ?? '', (this.#object = readObject(attributes)));
    else if (name === 'mesh') this.#mesh = new MeshLists();
    else if (name === 'component') this.#object!.components.push(readUse(attributes));
    else if (name === 'item') part.build.push(readUse(attributes));
    else if (name === 'metadata' || name === 'setting') this.#metadataKey = attributes.name ?? attributes.key;
    else if (parent === 'resources') {
      this.#items = [];
      part.resources.set(Number(attributes.id), { kind: name, attributes: unprefixed(attributes), items: this.#items });
    } else if (this.#path.at(-2) === 'resources' && parent !== 'object') this.#items.push(attributes);
  }
}

class MeshLists {
  readonly #positions = new NumberList(Float64Array);
  readonly #corners = new NumberList(Int32Array);
  readonly #groupIds = new NumberList(Int32Array);
  readonly #properties = new NumberList(Int32Array);
  readonly #paintCodes = new Map<number, string>();

  addVertex({ x, y, z }: Attributes): void {
    this.#positions.push3(toNumber(x), toNumber(y), toNumber(z));
  }

  addTriangle(own: Attributes, { property }: ModelObject): void {
    const code = paintCodeOf(own);
    if (code) this.#paintCodes.set(this.#groupIds.length, code);
    this.#corners.push3(toIndex(own.v1), toIndex(own.v2), toIndex(own.v3));
    this.#groupIds.push(toIndex(own.pid, property?.groupId));
    const first = toIndex(own.p1, property?.index ?? 0);
    this.#properties.push3(first, toIndex(own.p2, first), toIndex(own.p3, first));
  }

  finish(): TriangleMesh {
    return {
      positions: this.#positions.view(),
      corners: this.#corners.view(),
      groupIds: this.#groupIds.view(),
      properties: this.#properties.view(),
      paintCodes: this.#paintCodes,
    };
  }
}

/** Returns the unit. */
function readRoot(name: string, attributes: Attributes, namespaces: Map<string, string>): string {
  if (name !== 'model') throw invalid(`its model part starts with ${quoted(name)}, not with "model"`);
  for (const prefix of attributes.requiredextensions?.match(/\S+/g) ?? []) {
    const namespace = namespaces.get(prefix) ?? prefix;
    if (!READ_NAMESPACE.test(namespace))
      throw new ConvertError(
        'EXTENSION_UNSUPPORTED',
        `it requires ${describeExtension(namespace)}, which cannot be read. ${EXPORT_REMEDY}.`,
      );
  }
  return attributes.unit ?? 'millimeter';
}

function describeExtension(namespace: string): string {
  return `the 3MF extension ${quoted(/3dmanufacturing\/(\w+)/.exec(namespace)?.[1] ?? namespace)}`;
}

/** Some programs write numbers as their user's country does. */
const toNumber = (text: string = ''): number => (text ? Number(text) || Number(text.replace(',', '.')) : NaN);

const ZERO = '0'.charCodeAt(0);

function toIndex(text: string | undefined, otherwise: number = NONE): number {
  if (text === undefined) return otherwise;
  // A mesh has millions of these, and `Number` takes several times as long.
  let index = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) {
      index = Number(text);
      break;
    }
    index = 10 * index + digit;
  }
  return text && index < 2 ** 31 ? index : NONE;
}

/** An extension's attribute on an element of the core has a prefix, as `m:displaypropertiesid` does. */
const unprefixed = (attributes: Attributes): Attributes =>
  Object.fromEntries(Object.entries(attributes).map(([key, value]) => [localName(key), value]));

function readObject({ name, type = '', pid, pindex }: Attributes): ModelObject {
  const groupId = toIndex(pid);
  const property = groupId < 0 ? undefined : { groupId, index: toIndex(pindex, 0) };
  return { name, role: ROLES.get(type), property, components: [], metadata: new Map() };
}

/** A transform is the three axes and then the translation. */
function readUse(attributes: Attributes): Use {
  const { objectid: objectId = '', transform, path, printable } = unprefixed(attributes);
  const values = transform?.match(/\S+/g)?.map(toNumber);
  if (values && values.length !== 12)
    throw invalid(`a transform of object ${quoted(objectId)} has ${values.length} numbers, not 12`);
  const matrix = values
    ? (IDENTITY.map((value, at) => (at % 4 < 3 ? values[at - (at >> 2)] : value)) as mat4)
    : IDENTITY;
  return { objectId, path, matrix, isSwitchedOff: printable === '0' || printable === 'false' };
}

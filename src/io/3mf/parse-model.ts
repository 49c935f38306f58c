/** One model part of a 3MF file, by the core specification and its materials and production extensions. */
import { ConvertError } from '../../support/errors.js';
import { IDENTITY, type mat4 } from '../../support/matrix.js';
import { EXPORT_REMEDY } from '../formats.js';
import { invalid, quoted } from '../faults.js';
import { NONE } from '../polygons/corner-values.js';
import { NumberList } from '../polygons/number-list.js';
import { localName, scanXml, type Attributes } from '../xml/scan.js';

/** A build item, or a component of an object. */
export interface Use {
  objectId: string;
  /** The model part that has the object, if it is another. */
  path?: string;
  matrix: mat4;
}

export interface ModelObject {
  name: string;
  type: string;
  positions: NumberList<Float64Array>;
  corners: NumberList<Int32Array>;
  /** For each triangle, the id of its property group; and for each corner, its index in that group. Or NONE. */
  groupIds: NumberList<Int32Array>;
  properties: NumberList<Int32Array>;
  components: Use[];
}

/** Any other resource: base materials, colours, a texture, its coordinates and so on. */
export interface Resource {
  kind: string;
  attributes: Attributes;
  items: Attributes[];
}

export interface ModelPart {
  unit: string;
  objects: Map<string, ModelObject>;
  resources: Map<number, Resource>;
  build: Use[];
  /** What it uses that is not read, by name. */
  unread: Set<string>;
}

const READ_NAMESPACE = /^http:\/\/schemas\.microsoft\.com\/3dmanufacturing\/(core|material|production)\/2015\//;
/** Slicers store the colours that a user paints in these, each in a code of its own. */
const PAINT = ['paint_color', 'slic3rpe:mmu_segmentation'];

export function parseModel(bytes: Uint8Array): ModelPart {
  const part: ModelPart = {
    unit: 'millimeter',
    objects: new Map(),
    resources: new Map(),
    build: [],
    unread: new Set(),
  };
  const namespaces = new Map<string, string>();
  const path: string[] = [];
  let [object, defaults, items]: [ModelObject | undefined, Attributes, Attributes[]] = [undefined, {}, []];

  const open = (name: string, attributes: Attributes): void => {
    const parent = path.at(-1);
    if (name === 'vertex' && parent === 'vertices')
      return object?.positions.push3(toNumber(attributes.x), toNumber(attributes.y), toNumber(attributes.z));
    if (name === 'triangle' && parent === 'triangles') {
      if (PAINT.some((key) => attributes[key])) part.unread.add('the colours painted in a slicer');
      return object && addTriangle(object, attributes, defaults);
    }
    if (parent === undefined) part.unit = readRoot(name, attributes, namespaces);
    else if (name === 'object') {
      [object, defaults] = [createObject(attributes), attributes];
      part.objects.set(attributes.id ?? '', object);
    } else if (name === 'component') object?.components.push(readUse(attributes));
    else if (name === 'item' && parent === 'build') part.build.push(readUse(attributes));
    else if (parent === 'resources')
      part.resources.set(Number(attributes.id), { kind: name, attributes, items: (items = []) });
    else if (path.at(-2) === 'resources' && parent !== 'object') items.push(attributes);
  };

  let foreignDepth = 0;
  scanXml(bytes, {
    open(name, attributes) {
      const isPrefixed = name.includes(':');
      if (isPrefixed || path.length === 0)
        for (const [key, uri] of Object.entries(attributes))
          if (key.startsWith('xmlns:')) namespaces.set(key.slice(6), uri!);
      const namespace = isPrefixed ? (namespaces.get(name.split(':')[0]) ?? name) : attributes.xmlns;
      if (foreignDepth > 0) foreignDepth++;
      else if (path.length > 0 && namespace && !READ_NAMESPACE.test(namespace)) {
        foreignDepth = 1;
        part.unread.add(describeExtension(namespace));
      } else {
        open(localName(name), attributes);
        path.push(localName(name));
      }
    },
    close: () => void (foreignDepth > 0 ? foreignDepth-- : path.pop()),
  });
  return part;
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
const toIndex = (text: string | undefined): number => (text && Number(text) < 2 ** 31 ? Number(text) : NONE);

function createObject({ name = '', type = 'model' }: Attributes): ModelObject {
  const [corners, groupIds, properties] = [0, 1, 2].map(() => new NumberList(Int32Array));
  return { name, type, positions: new NumberList(Float64Array), corners, groupIds, properties, components: [] };
}

function addTriangle({ corners, groupIds, properties }: ModelObject, own: Attributes, ofObject: Attributes): void {
  corners.push3(toIndex(own.v1), toIndex(own.v2), toIndex(own.v3));
  const first = own.p1 ?? ofObject.pindex;
  groupIds.push(toIndex(own.pid ?? ofObject.pid));
  properties.push3(toIndex(first ?? '0'), toIndex(own.p2 ?? first ?? '0'), toIndex(own.p3 ?? first ?? '0'));
}

/** A transform is the three axes and then the translation. */
function readUse(attributes: Attributes): Use {
  const { objectid: objectId = '', transform } = attributes;
  const path = Object.entries(attributes).find(([key]) => key.endsWith(':path'))?.[1];
  const values = transform?.match(/\S+/g)?.map(toNumber);
  if (values && values.length !== 12)
    throw invalid(`a transform of object ${quoted(objectId)} has ${values.length} numbers, not 12`);
  const matrix = values
    ? (IDENTITY.map((value, at) => (at % 4 < 3 ? values[at - (at >> 2)] : value)) as mat4)
    : IDENTITY;
  return { objectId, path, matrix };
}

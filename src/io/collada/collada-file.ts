/** The elements of a COLLADA file (1.4 and 1.5), and the numbers in them. */
import { memoize } from '../../support/collections.js';
import type { mat4 } from '../../support/matrix.js';
import { invalid, quoted } from '../faults.js';
import { unescape } from '../files/locate.js';
import { NumberScanner } from '../files/number-scanner.js';
import { NumberList } from '../polygons/number-list.js';
import { parseXml, type XmlElement } from '../xml/tree.js';

export const PLACE = 'the COLLADA file';

/** The values of a `source` element, without those that its accessor passes over. */
export interface Source {
  size: number;
  values: Float64Array;
  names: string[];
}

export class ColladaFile {
  readonly root: XmlElement;
  readonly elements: XmlElement[];
  /** What the file says of the program that wrote it. */
  readonly exporter: string;
  /** Exporters often give one id to a node, its geometry and its material, so the kind is part of the key. */
  readonly #byId = new Map<string, XmlElement>();

  constructor(
    bytes: Uint8Array,
    /** From the path of a map as the file has it, to that in its archive. */
    readonly aliases: Map<string, string> = new Map(),
  ) {
    this.root = parseXml(bytes);
    this.elements = this.root.subtree();
    for (const element of this.elements.toReversed())
      if (element.attributes.id !== undefined) this.#byId.set(`${element.name} ${element.attributes.id}`, element);
    const contributors = this.root.child('asset')?.all('contributor') ?? [];
    this.exporter = contributors.map((each) => each.child('authoring_tool')?.text ?? '').join(' ');
  }

  /** The element of one of these kinds that an id or a `#` and an id names. */
  find(url: string | undefined, ...kinds: string[]): XmlElement | undefined {
    const id = url?.trim().replace(/^#/, '') ?? '';
    return kinds
      .map((kind) => this.#byId.get(`${kind} ${id}`) ?? this.#byId.get(`${kind} ${unescape(id)}`))
      .find(Boolean);
  }

  list(kind: string): XmlElement[] {
    return this.elements.filter(({ name }) => name === kind);
  }

  /** The source of the input with this semantic. */
  inputOf(owner: XmlElement | undefined, semantic: string): Source | undefined {
    const input = owner?.all('input').find(({ attributes }) => attributes.semantic === semantic);
    return input && this.sourceOf(input);
  }

  sourceOf({ attributes: { source = '' } }: XmlElement): Source {
    const element = this.find(source, 'source');
    if (!element) throw invalid(`its source ${quoted(source)} is missing`);
    return this.#read(element);
  }

  readonly #read = memoize((source: XmlElement): Source => {
    const accessor = source.child('technique_common', 'accessor');
    const kinds = ['float_array', 'int_array', 'Name_array', 'IDREF_array', 'SIDREF_array'];
    const array =
      source.children.find(({ name }) => kinds.includes(name)) ?? this.find(accessor?.attributes.source, ...kinds);
    if (array && kinds.indexOf(array.name) > 1)
      return { size: 1, values: new Float64Array(), names: array.text.match(/\S+/g) ?? [] };

    const all = numbersIn(array).subarray(Number(accessor?.attributes.offset ?? 0));
    const stride = Math.max(Math.floor(Number(accessor?.attributes.stride)) || 1, 1);
    const isNamed = accessor?.all('param').map(({ attributes }) => attributes.name !== undefined) ?? [];
    // A parameter with no name is not read. Where none has a name, the exporter only left them out.
    if (isNamed.length !== stride || !isNamed.includes(true) || !isNamed.includes(false))
      return { size: stride, values: all, names: [] };
    return { size: isNamed.filter(Boolean).length, values: all.filter((_, at) => isNamed[at % stride]), names: [] };
  });
}

export function numbersIn(element: XmlElement | undefined): Float64Array {
  const [scanner, list] = [
    new NumberScanner(Buffer.from(element?.text ?? '', 'latin1'), 0, true),
    new NumberList(Float64Array),
  ];
  while (scanner.hasNext()) list.push(scanner.next());
  return list.view();
}

/** COLLADA writes a matrix row by row. */
export function toMatrix(values: ArrayLike<number>, start: number = 0): mat4 {
  return Array.from({ length: 16 }, (_, at) =>
    at % 4 < 3 ? values[start + 4 * (at % 4) + (at >> 2)] : +(at === 15),
  ) as mat4;
}

/** A switch that an exporter keeps in an element's own `extra`. */
export function settingOf(owner: XmlElement, name: string): boolean | undefined {
  const text = owner
    .all('extra')
    .map((extra) => extra.find(name)?.text.trim())
    .find(Boolean);
  return text === undefined ? undefined : /^true$/i.test(text) || parseFloat(text) > 0;
}

/** Of a geometry or a material. An effect may say so at any depth. */
export const isDoubleSided = (owner: XmlElement): boolean =>
  [owner, ...owner.all('mesh')].some((each) => settingOf(each, 'double_sided'));

export const nameOf = ({ attributes }: XmlElement): string => attributes.name || attributes.id || attributes.sid || '';

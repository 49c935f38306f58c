/** An object of an FBX file, with its properties and its connections. */
import type { vec3 } from '../../support/matrix.js';
import { quoted } from '../faults.js';
import { isModest } from '../limits.js';
import { childOf, toNumber, type FbxRecord } from './tree.js';

export interface Property {
  /** What is not a usable number reads as 0. */
  numbers: number[];
  text: string;
  /** For an enum that a user made, the labels between tildes. */
  choices: string;
  /** `KString`, `Bool`, `Color`. */
  type: string;
  isUserDefined: boolean;
}

export type Properties = Map<string, Property>;

export interface Link {
  object: FbxObject;
  /** The property of the owner that it feeds; empty for the owner as a whole. */
  property: string;
}

export function readProperties(owner: FbxRecord | undefined): Properties {
  const list = childOf(owner, 'Properties70') ?? childOf(owner, 'Properties60');
  const properties: Properties = new Map();
  for (const { name, values } of list?.children ?? []) {
    const first = name === 'P' ? 4 : 3;
    properties.set(String(values[0]), {
      numbers: values.slice(first, first + 4).map((value) => (isModest(toNumber(value)) ? toNumber(value) : 0)),
      text: typeof values[first] === 'string' ? values[first] : '',
      choices: typeof values[first + 1] === 'string' ? String(values[first + 1]) : '',
      type: String(values[1]),
      isUserDefined: String(values[first - 1]).includes('U'),
    });
  }
  return properties;
}

export class FbxObject {
  /** What is connected to it, in the file's order: a model's children, geometry and materials. */
  readonly inputs: Link[] = [];
  /** What it is connected to. */
  readonly owners: Link[] = [];
  #own: Properties | undefined;

  constructor(
    readonly record: FbxRecord,
    /** `Model`, `Geometry`, `Deformer`. */
    readonly kind: string,
    /** `Mesh`, `LimbNode`, `Cluster`. */
    readonly type: string,
    readonly name: string,
    /** The values of the properties that it does not state. */
    readonly template: Properties = new Map(),
  ) {}

  /** The properties that it states itself. */
  get own(): Properties {
    return (this.#own ??= readProperties(this.record));
  }

  property(name: string): Property | undefined {
    return this.own.get(name) ?? this.template.get(name);
  }

  number(name: string): number | undefined {
    return this.property(name)?.numbers[0];
  }

  vector(name: string, usual: number = 0): vec3 {
    const [x = usual, y = usual, z = usual] = this.property(name)?.numbers ?? [];
    return [x, y, z];
  }

  /** Each once, though a file may repeat a connection. */
  inputsOf(kind: string, type?: string): FbxObject[] {
    const links = this.inputs.filter(({ object }) => object.kind === kind && (!type || object.type === type));
    return [...new Set(links.map(({ object }) => object))];
  }

  connect(input: FbxObject, property: string = ''): void {
    this.inputs.push({ object: input, property });
    input.owners.push({ object: this, property });
  }

  /** For a finding: `mesh "Lid"`. */
  place(what: string): string {
    return `${what} ${quoted(this.name)}`;
  }
}

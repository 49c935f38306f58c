/**
 * A small vocabulary for describing glTF's JSON. A shape checks a value and returns a clean copy that holds only
 * the fields it knows, so nothing after it needs to doubt a type or an index.
 */
import { ConvertError } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';
import { dropped, invalid, label, repaired, quoted } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { isObject, type JsonObject } from './container.js';

/** Returns undefined to leave the value out. */
export type Shape = (value: unknown, walk: Walk) => unknown;

const FLOAT_MAX = 3.4028235e38;

/** One pass over a file's JSON. */
export class Walk {
  readonly path: (string | number)[] = [];
  readonly keptExtensions = new Set<string>();
  readonly unknownExtensions = new Set<string>();
  readonly usedTextures = new Set<number>();

  constructor(
    readonly root: JsonObject,
    readonly report: FindingSink,
  ) {}

  into(key: string | number, shape: Shape, value: unknown): unknown {
    this.path.push(key);
    try {
      return shape(value, this);
    } finally {
      this.path.pop();
    }
  }

  /** The entry of a top-level list that the walk is in, such as `mesh 2 "Lid"`. */
  get place(): string {
    const [list, index] = this.path;
    if (typeof index !== 'number') return 'the glTF';
    return label(singular(String(list)), index, (this.root[list] as (JsonObject | null)[])[index]?.name);
  }

  /** The field within that entry, such as `primitives[0].mode`. */
  get field(): string {
    const steps = this.path.slice(typeof this.path[1] === 'number' ? 2 : 0);
    const text = steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step.slice(0, 80)}`)).join('');
    return text.slice(1) || 'the entry';
  }

  expected(what: string, value: unknown): ConvertError {
    return invalid(`${this.place}: ${this.field} should be ${what}, but is ${show(value)}`);
  }
}

function singular(list: string): string {
  return list === 'bufferViews' ? 'buffer view' : list.replace(/(?<=sh)es$|s$/, '');
}

function show(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return quoted(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isObject(value) ? 'an object' : String(value);
}

function test(what: string, accepts: (value: unknown) => boolean): Shape {
  return (value, walk) => {
    if (!accepts(value)) throw walk.expected(what, value);
    return value;
  };
}

export const text = test('text', (value) => typeof value === 'string');
export const flag = test('true or false', (value) => typeof value === 'boolean');
export const number = test('a finite number', (value) => typeof value === 'number' && Math.abs(value) <= FLOAT_MAX);
export const modest = test('a number within ±1e18', (value) => typeof value === 'number' && isModest(value));
export const whole = test('a whole number', (value) => Number.isSafeInteger(value) && (value as number) >= 0);

export function oneOf(...values: unknown[]): Shape {
  return test(`one of ${values.join(', ')}`, (value) => values.includes(value));
}

/** A number that is brought into range, as a viewer would. */
export function clamped(min: number, max: number = Infinity): Shape {
  return (value, walk) => {
    const result = Math.min(Math.max(number(value, walk) as number, min), max);
    if (result !== value)
      repaired(walk.report, walk.place, `${walk.field} was ${value}, out of range; set to ${result}`);
    return result;
  };
}

/** A setting that the model can do without: a wrong value gives way to the default. */
export function orDefault(shape: Shape): Shape {
  return (value, walk) => {
    try {
      return shape(value, walk);
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      dropped(walk.report, walk.place, `${walk.field} is ${show(value)}, which is not valid; the default is used`);
      return undefined;
    }
  };
}

/** An index into a top-level list, or into the list that a root extension holds. */
export function index(list: string, extension?: string): Shape {
  return (value, walk) => {
    const owner = extension ? (walk.root.extensions as JsonObject | undefined)?.[extension] : walk.root;
    const entries = (owner as JsonObject | undefined)?.[list];
    const length = Array.isArray(entries) ? entries.length : 0;
    if (!Number.isInteger(value)) throw walk.expected(`an index into ${list}`, value);
    if ((value as number) >= 0 && (value as number) < length) return value;
    const kind = singular(list);
    const count = counted(length, kind, kind === 'mesh' ? list : undefined);
    throw invalid(`${walk.place}: ${walk.field} names ${kind} ${value}, out of range: the file has ${count}`);
  };
}

/** Exporters write -1 for "none" where glTF wants the field left out. */
export function optionalIndex(list: string): Shape {
  const shape = index(list);
  return (value, walk) => (value === -1 ? undefined : shape(value, walk));
}

export function list(entry: Shape, length?: number): Shape {
  return (value, walk) => {
    if (!Array.isArray(value) || value.length !== (length ?? value.length)) {
      throw walk.expected(length ? `a list of ${length}` : 'a list', value);
    }
    if (!length) enforceLimit('listLength', value.length, `${walk.place}: ${walk.field} has`, 'entries');
    return value.map((item, at) => walk.into(at, entry, item));
  };
}

/** An object with keys of the author's choosing. */
export function dictionary(entry: Shape): Shape {
  return (value, walk) => {
    if (!isObject(value)) throw walk.expected('an object', value);
    const entries = Object.entries(value).map(([key, item]) => [key, walk.into(key, entry, item)]);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  };
}

/** Any JSON, as long as writing it again cannot overflow the stack. */
export const anything: Shape = (value, walk) => {
  let level = [value];
  for (let depth = 0; level.length > 0; depth++) {
    enforceLimit('extrasDepth', depth, `${walk.place}: ${walk.field} is nested at least`, 'levels deep');
    level = level.flatMap((item) => (typeof item === 'object' && item !== null ? Object.values(item) : []));
  }
  return structuredClone(value);
};

const extras: Shape = (value, walk) => {
  if (isObject(value)) return anything(value, walk);
  dropped(walk.report, walk.place, `${walk.field} is not an object, and was left out`);
  return undefined;
};

const name: Shape = (value) => (typeof value === 'object' ? undefined : String(value));

function extensionsOf(known: Record<string, Shape>): Shape {
  return (value, walk) => {
    if (Array.isArray(value) && value.length === 0) return undefined;
    if (!isObject(value)) throw walk.expected('an object', value);
    const result: JsonObject = {};
    for (const [key, item] of Object.entries(value)) {
      if (item === null) continue;
      const isKnown = Object.hasOwn(known, key);
      (isKnown ? walk.keptExtensions : walk.unknownExtensions).add(key);
      if (isKnown) result[key] = walk.into(key, known[key], item);
    }
    return result;
  };
}

/** A glTF object. A key that ends in `!` is required; `null` counts as absent. */
export function object(fields: Record<string, Shape>, extensions: Record<string, Shape> = {}): Shape {
  const all = Object.entries({ name, extras, extensions: extensionsOf(extensions), ...fields }).map(
    ([key, shape]) => [key.replace('!', ''), shape, key.endsWith('!')] as const,
  );
  return (value, walk) => {
    if (!isObject(value)) throw walk.expected('an object', value);
    const result: JsonObject = {};
    for (const [key, shape, required] of all) {
      if (!required && (value[key] === undefined || value[key] === null)) continue;
      const clean = walk.into(key, shape, value[key]);
      if (clean !== undefined) result[key] = clean;
    }
    return result;
  };
}

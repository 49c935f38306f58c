import type { vec2, vec3 } from '@gltf-transform/core';
import type { LegacyMap, LegacyMapKind, LegacyMaterial } from '../legacy-material/legacy-material.js';
import type { FbxObject, Properties } from './objects.js';

/**
 * A material's properties and maps under one prefix, such as `Maya|`, on their way into a LegacyMaterial. Names match
 * in any letter case, since that differs between versions of one tool.
 */
export class Shader {
  private constructor(
    readonly legacy: LegacyMaterial,
    private readonly properties: Properties,
    /** Maps leave this as they are dealt with. */
    private readonly maps: Map<string, LegacyMap>,
    readonly prefix: string,
  ) {}

  static of(legacy: LegacyMaterial, { template, own }: FbxObject, maps: Map<string, LegacyMap>): Shader {
    return new Shader(legacy, inLowerCase([...template, ...own]), inLowerCase([...maps]), '');
  }

  under(prefix: string): Shader {
    return new Shader(this.legacy, this.properties, this.maps, prefix);
  }

  has(name: string): boolean {
    return this.properties.has(this.#keyOf(name));
  }

  numbers(name: string): number[] {
    return this.properties.get(this.#keyOf(name))?.numbers ?? [];
  }

  number(name: string): number | undefined {
    return this.numbers(name)[0];
  }

  color(name: string): vec3 | undefined {
    const numbers = this.numbers(name);
    return numbers.length >= 3 ? (numbers.slice(0, 3) as vec3) : undefined;
  }

  /** Takes the values that are defined. */
  set(values: Partial<LegacyMaterial>): void {
    Object.assign(this.legacy, Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)));
  }

  /** Puts a map in a slot that is still free, unless its switch is off. */
  map(
    slot: LegacyMapKind,
    name: string,
    { range, toggle = `${name}_on` }: { range?: vec2; toggle?: string } = {},
  ): void {
    const map = this.maps.get(this.#keyOf(name));
    const isOff = this.number(toggle) === 0;
    if (!map || (!isOff && this.legacy.maps[slot])) return;
    this.maps.delete(this.#keyOf(name));
    if (!isOff) this.legacy.maps[slot] = { ...map, range };
  }

  /** The whole names, in lower case, of the maps that have not been dealt with. */
  listMaps(): string[] {
    return [...this.maps.keys()];
  }

  /** Names those of these effects that are switched on. */
  leaveOut(...weights: string[]): void {
    this.legacy.unusedValues.push(...weights.filter((name) => this.number(name)));
  }

  #keyOf(name: string): string {
    return (this.prefix + name).toLowerCase();
  }
}

function inLowerCase<Value>(entries: [string, Value][]): Map<string, Value> {
  return new Map(entries.map(([name, value]) => [name.toLowerCase(), value]));
}

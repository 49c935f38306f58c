import type { Accessor, Document, GLTF } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';
import { invalid, label, repaired } from '../faults.js';
import { isModest } from '../limits.js';

export interface Use {
  /** What the data is: `POSITION`, `indices`, `rotation keys`. */
  role: string;
  types: GLTF.AccessorType[];
  /** `zero` where the model survives the loss of a value. */
  notFinite?: 'refuse' | 'zero';
  /** Whether integers stand for fractions. */
  fractions?: boolean;
}

/** Checks accessors as they are put to use, each once for each use. */
export class AccessorChecker {
  readonly #indices: Map<Accessor, number>;
  readonly #uses = new Map<Accessor, Map<string, Accessor>>();

  constructor(
    document: Document,
    readonly report: FindingSink,
  ) {
    const accessors = document.getRoot().listAccessors();
    this.#indices = new Map(accessors.map((accessor, index) => [accessor, index]));
  }

  /** As the file numbers it. */
  nameOf(accessor: Accessor): string {
    return label('accessor', this.#indices.get(accessor)!, accessor.getName());
  }

  /** The accessor to use. One that serves two roles is copied, so that repairing it for one cannot spoil the other. */
  use(accessor: Accessor, use: Use, place: string): Accessor {
    const uses = this.#uses.get(accessor) ?? new Map<string, Accessor>();
    this.#uses.set(accessor, uses);
    if (!uses.has(use.role)) {
      const own = uses.size === 0 ? accessor : accessor.clone();
      this.#indices.set(own, this.#indices.get(accessor)!);
      uses.set(use.role, own);
      this.#check(own, use, place);
    }
    return uses.get(use.role)!;
  }

  #check(accessor: Accessor, { role, types, notFinite = 'refuse', fractions }: Use, place: string): void {
    const subject = `${this.nameOf(accessor)} (${role})`;
    const array = accessor.getArray()!;
    if (!types.includes(accessor.getType())) {
      throw invalid(`${place}: ${subject} should be ${types.join(' or ')}, but is ${accessor.getType()}`);
    }
    if (array.length % accessor.getElementSize() !== 0) throw invalid(`${place}: ${subject} does not match its data`);
    if (accessor.getComponentSize() < 4) {
      if (fractions) accessor.setNormalized(true);
      return;
    }
    if (fractions && array instanceof Uint32Array) throw invalid(`${place}: ${subject} should not be 32-bit integers`);

    let faults = 0;
    for (let at = 0; at < array.length; at++) {
      if (isModest(array[at])) continue;
      if (notFinite === 'refuse') {
        const element = Math.floor(at / accessor.getElementSize());
        throw invalid(`${place}: ${subject} holds ${array[at]}, not a usable number, in element ${element}`);
      }
      array[at] = 0;
      faults++;
    }
    if (faults > 0)
      repaired(this.report, place, `${subject} had ${counted(faults, 'value')} that were not finite; set to 0`);
  }
}

/** The largest of some whole numbers; Infinity if one is negative or not whole. */
export function largestIndex(accessor: Accessor): number {
  const array = accessor.getArray()!;
  let largest = 0;
  for (let at = 0; at < array.length; at++) {
    const value = array[at];
    if (value >>> 0 !== value) return Infinity;
    if (value > largest) largest = value;
  }
  return largest;
}

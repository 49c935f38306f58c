import { sequence } from './geometry.js';
import { mix } from './hash.js';

/** Union-find over the numbers below a count. A set goes by its lowest member. */
export class DisjointSets {
  readonly #parents: Uint32Array;

  constructor(count: number) {
    this.#parents = sequence(count);
  }

  find(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  unite(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
  }

  uniteTriangles(indices: Uint32Array): this {
    for (let at = 0; at < indices.length; at += 3) {
      this.unite(indices[at], indices[at + 1]);
      this.unite(indices[at], indices[at + 2]);
    }
    return this;
  }

  /** The set of each number. */
  label(): Uint32Array {
    const labels = new Uint32Array(this.#parents.length);
    for (let member = 0; member < labels.length; member++) labels[member] = this.find(member);
    return labels;
  }
}

/**
 * Not zero for each vertex on an open border. Inside a surface every edge that leaves a vertex also arrives at it,
 * so the hashes of its neighbours cancel, and no table of edges is needed.
 */
export function findOpenVertices(indices: Uint32Array, count: number): Int32Array {
  const balance = new Int32Array(count);
  for (let at = 0; at < indices.length; at += 3) {
    const a = mix(-1, indices[at]);
    const b = mix(-1, indices[at + 1]);
    const c = mix(-1, indices[at + 2]);
    balance[indices[at]] += b - c;
    balance[indices[at + 1]] += c - a;
    balance[indices[at + 2]] += a - b;
  }
  return balance;
}

/** The corners at each vertex, as linked lists that end with −1. */
export function indexCorners(indices: ArrayLike<number>, vertexCount: number): { heads: Int32Array; next: Int32Array } {
  const [heads, next] = [new Int32Array(vertexCount).fill(-1), new Int32Array(indices.length)];
  for (let corner = 0; corner < indices.length; corner++) {
    next[corner] = heads[indices[corner]];
    heads[indices[corner]] = corner;
  }
  return { heads, next };
}

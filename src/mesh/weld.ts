import {
  compact,
  countVertices,
  filterTriangles,
  lookUp,
  positionsOf,
  type Attribute,
  type Geometry,
} from './geometry.js';
import { mix } from './hash.js';

/** For each vertex, the first one that equals it in all the attributes. */
export function findEqualVertices(attributes: Attribute[], count: number): Uint32Array {
  const hashes = new Int32Array(count);
  for (const { size, values } of attributes) {
    const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
    for (let vertex = 0, at = 0; vertex < count; vertex++) {
      // The sign is shifted out, since 0 equals -0.
      for (const end = at + size; at < end; at++) hashes[vertex] = mix(hashes[vertex], bits[at] << 1 && bits[at]);
    }
  }
  const areEqual = (a: number, b: number): boolean => {
    for (const { size, values } of attributes) {
      for (let at = 0; at < size; at++) {
        const x = values[a * size + at];
        const y = values[b * size + at];
        if (x !== y && !Object.is(x, y)) return false;
      }
    }
    return true;
  };

  const mask = 2 ** Math.ceil(Math.log2(count * 2 + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const firsts = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) {
    let slot = hashes[vertex] & mask;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hashes[vertex] && areEqual(table[slot], vertex))) {
      slot = (slot + 1) & mask;
    }
    if (table[slot] < 0) table[slot] = vertex;
    firsts[vertex] = table[slot];
  }
  return firsts;
}

/** Merges equal vertices, and leaves out triangles that cannot be drawn: a corner twice, or one that is no number. */
export function weld(source: Geometry): Geometry {
  const geometry = compact(source);
  const attributes = [geometry.attributes, ...geometry.targets].flatMap((set) => [...set.values()]);
  const firsts = findEqualVertices(attributes, countVertices(geometry));
  const indices = lookUp(geometry.indices, firsts);
  const positions = positionsOf(geometry);
  const isFinite = (vertex: number): boolean =>
    Number.isFinite(positions[vertex * 3] + positions[vertex * 3 + 1] + positions[vertex * 3 + 2]);
  const drawn = filterTriangles(indices, (at) => {
    const [a, b, c] = [indices[at], indices[at + 1], indices[at + 2]];
    return a !== b && b !== c && c !== a && isFinite(a) && isFinite(b) && isFinite(c);
  });
  return compact({ ...geometry, indices: drawn });
}

import { lookUp, sequence } from './geometry.js';
import { mix } from './hash.js';
import { findOpenVertices } from './topology.js';
import { findEqualVertices } from './weld.js';

/** Open borders this close, as a share of the diagonal, are one seam. It covers 14-bit quantisation. */
const GAP = 1e-4;
const CELL = 8 * GAP;

/**
 * Decides which vertices are one point of the surface, and returns for each the vertex that stands for its point.
 * Open borders are sewn together, so that they cannot tear. Vertices that differ in one of the keys stay apart.
 */
export function stitch(positions: Float32Array, indices: Uint32Array, keys: Float32Array[]): Uint32Array {
  const count = positions.length / 3;
  const exact = findEqualVertices(
    [{ size: 3, values: positions }, ...keys.map((values) => ({ size: 1, values }))],
    count,
  );
  return lookUp(exact, sewBorders(positions, findOpenVertices(lookUp(indices, exact), count), keys));
}

/** For each open vertex, an earlier one with its keys within the gap; else itself. */
function sewBorders(positions: Float32Array, open: Int32Array, keys: Float32Array[]): Uint32Array {
  const mask = 2 ** Math.ceil(Math.log2(open.length + 1)) - 1;
  const heads = new Int32Array(mask + 1).fill(-1);
  const next = new Int32Array(open.length);
  const cell = (vertex: number, axis: number, offset: number): number =>
    Math.floor((positions[vertex * 3 + axis] + offset) / CELL);
  const slotOf = (x: number, y: number, z: number): number => mix(mix(mix(1, x), y), z) & mask;
  const apart = (a: number, b: number, axis: number): number =>
    Math.abs(positions[a * 3 + axis] - positions[b * 3 + axis]);

  const findNear = (vertex: number): number => {
    let nearest = vertex;
    let least = GAP;
    for (let x = cell(vertex, 0, -GAP); x <= cell(vertex, 0, GAP); x++) {
      for (let y = cell(vertex, 1, -GAP); y <= cell(vertex, 1, GAP); y++) {
        for (let z = cell(vertex, 2, -GAP); z <= cell(vertex, 2, GAP); z++) {
          for (let other = heads[slotOf(x, y, z)]; other >= 0; other = next[other]) {
            const distance = Math.max(apart(vertex, other, 0), apart(vertex, other, 1), apart(vertex, other, 2));
            if (!(distance < least) || keys.some((key) => key[other] !== key[vertex])) continue;
            nearest = other;
            least = distance;
          }
        }
      }
    }
    return nearest;
  };

  const sewn = sequence(open.length);
  for (let vertex = 0; vertex < open.length; vertex++) {
    if (!open[vertex] || (sewn[vertex] = findNear(vertex)) !== vertex) continue;
    const slot = slotOf(cell(vertex, 0, 0), cell(vertex, 1, 0), cell(vertex, 2, 0));
    next[vertex] = heads[slot];
    heads[slot] = vertex;
  }
  return sewn;
}

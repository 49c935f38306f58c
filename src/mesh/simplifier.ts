/** meshoptimizer's simplifier, driven until it reaches its target. */
import type { MeshoptSimplifier, SimplifierFlags } from 'meshoptimizer/simplifier';
import { pickValues, renumber } from './geometry.js';

export type Simplifier = typeof MeshoptSimplifier;

export async function loadSimplifier(): Promise<Simplifier> {
  const { MeshoptSimplifier: simplifier } = await import('meshoptimizer/simplifier');
  await simplifier.ready;
  return simplifier;
}

// The flags of a vertex. The first two are meshoptimizer's.
export const LOCKED = 1;
/** It moves only along its seam. */
export const ON_SEAM = 2;
/** As `ON_SEAM`, until that leaves too many triangles. */
export const ON_SOFT_SEAM = 64;

export interface WeightedMesh {
  positions: Float32Array;
  indices: Uint32Array;
  /** What counts toward the error beside the shape: as many numbers a vertex as there are weights. */
  attributes: Float32Array;
  weights: number[];
  flags: Uint8Array;
}

const OPTIONS: SimplifierFlags[] = ['ErrorAbsolute', 'ErrorClamped', 'Permissive', 'PreserveFolds'];
const ANY_ERROR = 1e3;

const keepingSeams = (flags: Uint8Array): Uint8Array =>
  new Uint8Array(flags).map((flag) => (flag & ~ON_SOFT_SEAM) | (flag & ON_SOFT_SEAM ? ON_SEAM : 0));

/** Collapses edges toward a number of triangles, as far as seams allow. No vertex moves. */
export function thinOut(simplifier: Simplifier, mesh: WeightedMesh, triangles: number): Uint32Array {
  const { indices, positions, attributes, weights, flags } = mesh;
  if (indices.length <= 3 * triangles) return indices;
  const values = [attributes, weights.length, weights, keepingSeams(flags)] as const;
  return simplifier.simplifyWithAttributes(indices, positions, 3, ...values, 3 * triangles, ANY_ERROR, OPTIONS)[0];
}

/**
 * Collapses edges, and moves the vertices that stay to where they fit best. Where seams or topology stop that short of
 * the target, it crosses soft seams, then drops small parts, and at last merges vertices by the cells of a grid.
 */
export function collapseEdges(simplifier: Simplifier, mesh: WeightedMesh, triangles: number): WeightedMesh {
  const { weights } = mesh;
  if (mesh.indices.length <= 3 * triangles) return mesh;
  // Made anew and not sliced: meshoptimizer refuses arrays of another realm, as a worker's are under a test runner.
  const [positions, attributes] = [new Float32Array(mesh.positions), new Float32Array(mesh.attributes)];
  let indices: Uint32Array = new Uint32Array(mesh.indices);
  const hard = new Uint8Array(mesh.flags).map((flag) => flag & ~ON_SOFT_SEAM);
  const steps: [Uint8Array, SimplifierFlags[]][] = [
    [keepingSeams(mesh.flags), OPTIONS],
    [hard, OPTIONS],
    [hard, [...OPTIONS, 'Prune']],
  ];
  for (const [flags, options] of steps) {
    if (indices.length <= 3 * triangles) break;
    const [values, next] = [[attributes, weights.length, weights, flags] as const, indices.slice()];
    const [count] = simplifier.simplifyWithUpdate(next, positions, 3, ...values, 3 * triangles, ANY_ERROR, options);
    if (count > 0) indices = next.subarray(0, count);
  }
  if (indices.length > 3 * triangles) {
    const [merged] = simplifier.simplifySloppy(
      indices,
      positions,
      3,
      hard.map((flag) => flag & LOCKED),
      3 * triangles,
      1,
    );
    if (merged.length > 0) indices = merged;
  }
  return { ...mesh, positions, attributes, indices };
}

export interface CompactMesh extends WeightedMesh {
  /** The number that each vertex had before. */
  vertices: Uint32Array;
}

/** Without its unused vertices. */
export function compactMesh({ positions, indices: old, attributes, weights, flags }: WeightedMesh): CompactMesh {
  const { sources: vertices, indices } = renumber(old, flags.length);
  return {
    ...{ vertices, indices, weights },
    positions: pickValues(positions, 3, vertices),
    attributes: pickValues(attributes, weights.length, vertices),
    flags: pickValues(flags, 1, vertices),
  };
}

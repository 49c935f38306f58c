/** Thins out very heavy meshes patch by patch, on the pool, so that the later steps need far less time and memory. */
import { Box } from '../../mesh/box.js';
import {
  compact,
  concatenate,
  countVertices,
  lookUp,
  pickVertices,
  positionsOf,
  renumber,
  sequence,
  type Geometry,
} from '../../mesh/geometry.js';
import { THIN_PATCHES_TASK, type Patch } from '../../mesh/thin-task.js';
import { listMaps } from '../../mesh/tracer/material.js';
import type { WorkerPool } from '../../support/pool.js';
import type { PieceSource } from '../surface/surface.js';
import { TUNING } from '../tuning.js';
import { weighAttributes } from './attributes.js';

const PATCH_TRIANGLES = 60_000;

/** A rigid mesh in its own space. `scale` takes its lengths to shares of the model's diagonal. */
export type HeavyMesh = Pick<PieceSource, 'geometry' | 'material' | 'scale'>;

/** The share of so many triangles that thinning aims at; 1 where it is not worth while. */
export function chooseThinnedShare(triangles: number, budget: number): number {
  const { from, to, budgets } = TUNING.thinning;
  const target = Math.max(to, budgets * budget);
  return triangles < (from / to) * target ? 1 : target / triangles;
}

/** Each geometry with fewer triangles, and the error that this cost at most, as a share of the diagonal. */
export async function thinMeshes(
  meshes: HeavyMesh[],
  share: number,
  pool: WorkerPool,
): Promise<{ geometries: Geometry[]; error: number }> {
  const thinned = meshes.map((): Uint32Array[] => []);
  function* listPatches(): Generator<{ mesh: number; place: number; sources: Uint32Array; patch: Patch }> {
    for (const [mesh, heavy] of meshes.entries()) {
      for (const [place, part] of splitInSpace(heavy.geometry).entries()) {
        const { sources, indices } = renumber(part, countVertices(heavy.geometry));
        yield {
          mesh,
          place,
          sources,
          patch: describePatch({ ...heavy, geometry: pickVertices(heavy.geometry, sources, indices) }, share),
        };
      }
    }
  }
  const patches = listPatches();
  let error = 0;
  // Each thread takes a batch at a time, so only a few patches are in memory.
  const drain = async (): Promise<void> => {
    for (;;) {
      const batch = [];
      for (
        let count = 0, next;
        count < PATCH_TRIANGLES && !(next = patches.next()).done;
        count += next.value.patch.indices.length / 3
      )
        batch.push(next.value);
      if (batch.length === 0) return;
      const results = await pool.run(
        THIN_PATCHES_TASK,
        batch.map(({ patch }) => patch),
      );
      batch.forEach(({ mesh, place, sources, patch }, n) => {
        thinned[mesh][place] = lookUp(results[n].indices.length > 0 ? results[n].indices : patch.indices, sources);
        error = Math.max(error, results[n].error || 0);
      });
    }
  };
  await Promise.all(Array.from({ length: pool.threads + 1 }, drain));
  return {
    geometries: meshes.map(({ geometry }, n) => compact({ ...geometry, indices: concatenate(thinned[n]) })),
    error,
  };
}

/** It scales the positions of the geometry, which must be a copy. */
function describePatch(mesh: HeavyMesh, share: number): Patch {
  const { geometry, material, scale } = mesh;
  const count = countVertices(mesh.geometry);
  const positions = positionsOf(geometry);
  for (let at = 0; at < positions.length; at++) positions[at] *= scale;
  const alone = { pieces: [{ ...mesh, firstVertex: 0 }], pieceOf: new Uint32Array(count) };
  const { attributes, weights } = weighAttributes(alone, sequence(count), () => false);
  const maxError = scale > 0 ? TUNING.thinning.maxError : 0;
  return {
    indices: geometry.indices,
    positions,
    attributes,
    weights,
    share,
    maxError,
    keepsSeams: listMaps(material).length > 0,
  };
}

/** Its triangles, in lists that each lie together. */
function splitInSpace(geometry: Geometry): Uint32Array[] {
  const { indices } = geometry;
  const positions = positionsOf(geometry);
  if (indices.length <= 6 * PATCH_TRIANGLES) return [indices];
  const { min, max } = Box.around(positions);
  const cells = Math.ceil(Math.sqrt(indices.length / 6 / PATCH_TRIANGLES));
  const side = Math.max(...max.map((value, axis) => value - min[axis])) / cells;
  const cellOf = new Uint32Array(indices.length / 3);
  const counts = new Uint32Array(cells ** 3);
  for (let triangle = 0; triangle < cellOf.length; triangle++) {
    for (let axis = 0; axis < 3; axis++)
      cellOf[triangle] =
        cellOf[triangle] * cells +
        (Math.min(Math.floor((positions[3 * indices[3 * triangle] + axis] - min[axis]) / side), cells - 1) || 0);
    counts[cellOf[triangle]] += 3;
  }
  const lists = Array.from(counts, (count) => new Uint32Array(count));
  counts.fill(0);
  for (let at = 0; at < indices.length; at++)
    lists[cellOf[Math.floor(at / 3)]][counts[cellOf[Math.floor(at / 3)]]++] = indices[at];
  return lists.filter(({ length }) => length > 0);
}

/** Thins out a very heavy level patch by patch, on the pool, so that the later steps need far less time and memory. */
import { Box } from '../../mesh/box.js';
import {
  compact,
  concatenate,
  countVertices,
  lookUp,
  measureUvArea,
  pickValues,
  positionsOf,
  renumber,
  triangleAreas,
  type Geometry,
} from '../../mesh/geometry.js';
import { THIN_PATCHES_TASK, type Patch } from '../../mesh/thin-task.js';
import { boxAround, measureScale } from '../../scene/bounds.js';
import { listSlots } from '../../scene/materials/slots.js';
import { Pose } from '../../scene/pose.js';
import { isRigid, type Level, type Submesh } from '../../scene/submeshes.js';
import { groupBy, memoize, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import { COLORS, NORMALS, UVS } from './attributes.js';

/** From `least` triangles on, it aims at `target`, or at that many times the budget. */
const HEAVY = { least: 450_000, target: 300_000, budgets: 8 };
/** As a share of the diagonal: under a pixel when the model fills the view. */
const MAX_ERROR = 0.001;
const PATCH_TRIANGLES = 60_000;

/** A patch, and the vertices of a geometry that it has. */
interface Source {
  geometry: Geometry;
  sources: Uint32Array;
  patch: Patch;
}

/** Its submeshes with fewer triangles, and the error that this cost at most, as a share of the diagonal. */
export async function thinHeavyLevel(
  level: Level,
  budget: number,
  pool: WorkerPool,
): Promise<{ submeshes: Submesh[]; error: number }> {
  const target = Math.max(HEAVY.target, HEAVY.budgets * budget);
  const total = sum(level.submeshes, ({ geometry }) => geometry.indices.length / 3);
  if (total < (HEAVY.least / HEAVY.target) * target) return { submeshes: level.submeshes, error: 0 };

  const pose = Pose.fullSize(level.document);
  const boxOf = memoize(cornersOf);
  const { diagonal } = boxAround(
    level.submeshes.map((submesh) => ({
      ...submesh,
      geometry: isRigid(submesh) ? boxOf(submesh.geometry) : submesh.geometry,
    })),
    pose,
  );
  const groups = [...groupBy(level.submeshes.filter(isRigid), ({ geometry }) => geometry)];
  const kept = new Map(groups.map(([geometry]) => [geometry, [] as Uint32Array[]]));

  function* listPatches(): Generator<Source> {
    for (const [geometry, copies] of groups) {
      const scale = copies.reduce((most, copy) => Math.max(most, measureScale(pose, copy)), 0) / diagonal;
      const keepsSeams = copies.some(({ material }) => listSlots(material).length > 0);
      for (const part of splitInSpace(geometry)) {
        const { sources, indices } = renumber(part, countVertices(geometry));
        const positions = pickValues(positionsOf(geometry), 3, sources);
        const patch = { indices, positions, share: target / total, maxError: MAX_ERROR / scale || 0, keepsSeams };
        yield { geometry, sources, patch: { ...patch, ...gatherAttributes(geometry, sources, patch, scale) } };
      }
    }
  }
  const patches = listPatches();
  let error = 0;
  // Each thread takes a batch at a time, so only a few patches are in memory.
  const drain = async (): Promise<void> => {
    for (;;) {
      const batch: (Source & { place: number })[] = [];
      for (
        let count = 0, next;
        count < PATCH_TRIANGLES && !(next = patches.next()).done;
        count += next.value.patch.indices.length / 3
      )
        batch.push({ ...next.value, place: kept.get(next.value.geometry)!.push(new Uint32Array()) - 1 });
      if (batch.length === 0) return;
      const results = await pool.run(
        THIN_PATCHES_TASK,
        batch.map(({ patch }) => patch),
      );
      batch.forEach(({ geometry, sources, patch, place }, n) => {
        kept.get(geometry)![place] = lookUp(
          results[n].indices.length > 0 ? results[n].indices : patch.indices,
          sources,
        );
        error = Math.max(error, (results[n].error / patch.maxError) * MAX_ERROR || 0);
      });
    }
  };
  await Promise.all(Array.from({ length: pool.threads + 1 }, drain));

  const thinned = memoize((geometry: Geometry) => compact({ ...geometry, indices: concatenate(kept.get(geometry)!) }));
  return {
    submeshes: level.submeshes.map((submesh) =>
      isRigid(submesh) ? { ...submesh, geometry: thinned(submesh.geometry) } : submesh,
    ),
    error,
  };
}

/** Just the corners of its box. */
function cornersOf(geometry: Geometry): Geometry {
  const { min, max } = Box.around(positionsOf(geometry));
  const values = new Float32Array(24).map((_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? max : min)[at % 3]);
  return { indices: new Uint32Array(), attributes: new Map([['POSITION', { size: 3, values }]]), targets: [] };
}

/** Its triangles, in lists that each lie together. */
function splitInSpace(geometry: Geometry): Uint32Array[] {
  const [{ indices }, positions] = [geometry, positionsOf(geometry)];
  if (indices.length <= 6 * PATCH_TRIANGLES) return [indices];
  const { min, max } = Box.around(positions);
  const cells = Math.ceil(Math.sqrt(indices.length / 6 / PATCH_TRIANGLES));
  const side = Math.max(...max.map((value, axis) => value - min[axis])) / cells;
  const [cellOf, counts] = [new Uint32Array(indices.length / 3), new Uint32Array(cells ** 3)];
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

/** `scale` takes the geometry's lengths to shares of the diagonal. */
function gatherAttributes(
  { attributes }: Geometry,
  sources: Uint32Array,
  patch: Pick<Patch, 'indices' | 'positions' | 'keepsSeams'>,
  scale: number,
): Pick<Patch, 'attributes' | 'weights'> {
  const channels = (
    [
      ['NORMAL', NORMALS],
      ['COLOR_0', COLORS],
      ['TEXCOORD_0', UVS],
    ] as const
  ).flatMap(([semantic, channel]) => {
    const attribute = channel !== UVS || patch.keepsSeams ? attributes.get(semantic) : undefined;
    if (!attribute) return [];
    const values = pickValues(attribute.values, attribute.size, sources);
    const area = (): number => triangleAreas(patch.positions, patch.indices).reduce((total, each) => total + each, 0);
    const length =
      channel === UVS ? Math.min(scale * Math.sqrt(area() / measureUvArea(values, patch.indices)) || 1, 4) : 1;
    return [{ size: attribute.size, values, weight: channel.weight * length }];
  });
  const weights = channels.flatMap(({ size, weight }) => new Array<number>(size).fill(weight));
  if (channels.length === 1) return { attributes: channels[0].values, weights };
  const interleaved = new Float32Array(sources.length * weights.length);
  let offset = 0;
  for (const { size, values } of channels) {
    for (let at = 0; at < values.length; at++)
      interleaved[Math.floor(at / size) * weights.length + offset + (at % size)] = values[at];
    offset += size;
  }
  return { attributes: interleaved, weights };
}

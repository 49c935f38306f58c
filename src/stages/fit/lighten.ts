/** The first steps toward a budget that is far off, taken before a level's meshes are copied into one surface. */
import { Box } from '../../mesh/box.js';
import { countFaces, positionsOf, type Geometry } from '../../mesh/geometry.js';
import { simplifyCopies } from '../../reduce/simplify/copies.js';
import { chooseThinnedShare, thinMeshes } from '../../reduce/simplify/thin.js';
import { boxAround, measureScale } from '../../scene/bounds.js';
import { countInstances } from '../../scene/instances.js';
import { describeMaterial } from '../../scene/materials/describe.js';
import { listSlots } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { Pose } from '../../scene/pose.js';
import {
  countSubmeshTriangles,
  isRigid,
  isSkinned,
  listInstanceCopies,
  type Level,
  type Submesh,
} from '../../scene/submeshes.js';
import { groupBy, maxBy, memoize, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import { readSurface } from './surface/read.js';
import { writeMeshes } from './surface/write.js';

/** Up to this many triangles, copies are treated one by one. */
const MOST_COPIED_TRIANGLES = 300_000;
/** Copies go on sharing their mesh in a reduction by up to this factor. */
export const SHARED_UP_TO = 4;
/** A box. What becomes of copies below that is for the reduction itself to say. */
export const LEAST_TRIANGLES_PER_COPY = 12;

export function isMostlyCopies({ submeshes }: Level): boolean {
  const distinct = sum(new Set(submeshes.map(({ geometry }) => geometry)), countFaces);
  return countSubmeshTriangles(submeshes) > Math.max(MOST_COPIED_TRIANGLES, 2 * distinct);
}

/** Returns the error that it cost, as a share of the diagonal. Most levels need nothing. */
export async function lighten(level: Level, budget: number, pool: WorkerPool): Promise<number> {
  const share = chooseThinnedShare(
    sum(level.submeshes, ({ geometry }) => geometry.indices.length / 3),
    budget,
  );
  const error = share < 1 ? await thinLevel(level, share, pool) : 0;
  if (!isMostlyCopies(level)) return error;
  const copies = await simplifyLevelCopies(
    level,
    Math.max(MOST_COPIED_TRIANGLES, 2 * budget),
    LEAST_TRIANGLES_PER_COPY,
  );
  level.submeshes = copies.submeshes;
  return error + copies.error;
}

async function thinLevel(level: Level, share: number, pool: WorkerPool): Promise<number> {
  const pose = Pose.fullSize(level.document);
  const sources = new Sources(level.document);
  const diagonal = estimateDiagonal(level, pose);
  const groups = [...groupBy(level.submeshes.filter(isRigid), ({ geometry }) => geometry)];
  const meshes = groups.map(([geometry, copies]) => ({
    geometry,
    material: describeMaterial(maxBy(copies, ({ material }) => listSlots(material).length).material, sources),
    scale:
      copies.flatMap(listInstanceCopies).reduce((most, copy) => Math.max(most, measureScale(pose, copy)), 0) / diagonal,
  }));
  const { geometries, error } = await thinMeshes(meshes, share, pool);
  const thinned = new Map(groups.map(([geometry], n) => [geometry, geometries[n]]));
  level.submeshes = level.submeshes.map((submesh) =>
    isRigid(submesh) ? { ...submesh, geometry: thinned.get(submesh.geometry)! } : submesh,
  );
  return error;
}

/** The level's submeshes near a budget, with each mesh simplified once, where it is drawn largest. */
export async function simplifyLevelCopies(
  level: Level,
  budget: number,
  leastEach: number,
): Promise<{ submeshes: Submesh[]; triangles: number; error: number }> {
  const pose = Pose.fullSize(level.document);
  const groups = [...groupBy(level.submeshes, (submesh) => (isSkinned(submesh) ? submesh : submesh.geometry)).values()];
  const largest = groups.map((copies) => maxBy(copies.flatMap(listInstanceCopies), (copy) => measureScale(pose, copy)));
  // As kept nodes, they are not sewn to each other.
  const read = readSurface({ ...level, submeshes: largest }, { isKept: () => true, isNamed: () => true });
  const counts = groups.map((copies) => sum(copies, ({ node }) => countInstances(node)));
  const { meshes, error } = await simplifyCopies(read.surface, counts, budget, leastEach);
  const submeshes = writeMeshes(level.document, read, { meshes }).flatMap(({ geometry }, n) =>
    groups[meshes[n].piece].map((copy) => ({ ...copy, geometry })),
  );
  const share = Math.min(read.frame.diagonal / estimateDiagonal(level, pose), 1);
  return { submeshes, triangles: countSubmeshTriangles(submeshes), error: error * share };
}

/** From the corners of each rigid mesh's own box, which is much quicker than from its vertices. */
function estimateDiagonal({ submeshes }: Level, pose: Pose): number {
  const cornersOf = memoize((geometry: Geometry): Geometry => {
    const { min, max } = Box.around(positionsOf(geometry));
    const values = new Float32Array(24).map((_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? max : min)[at % 3]);
    return { indices: new Uint32Array(), attributes: new Map([['POSITION', { size: 3, values }]]), targets: [] };
  });
  return boxAround(
    submeshes
      .flatMap(listInstanceCopies)
      .map((submesh) => (isRigid(submesh) ? { ...submesh, geometry: cornersOf(submesh.geometry) } : submesh)),
    pose,
  ).diagonal;
}

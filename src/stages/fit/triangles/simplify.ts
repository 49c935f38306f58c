import type { vec3 } from '@gltf-transform/core';
import { LIMITS } from '../../../home/limits.js';
import { countFaces, type Geometry } from '../../../mesh/geometry.js';
import {
  countMorphVertices,
  countSubmeshTriangles,
  isMorphed,
  type Level,
  type Submesh,
} from '../../../scene/submeshes.js';
import { sum } from '../../../support/collections.js';
import { vectorAt } from '../../../support/matrix.js';
import { loadSimplifier } from './collapser.js';
import { createNearestSearch, pickSpreadVertices, sampleArea } from './distance.js';
import { listPieces, measureFrame, type Frame, type Piece } from './pieces.js';
import { rebuildPieces } from './rebuild.js';
import { reduce, type ReduceOptions } from './reduce.js';
import { buildSurface, type Surface } from './surface.js';

/** Shared meshes are first simplified once for all their copies, where those come to more triangles than this. */
const MOST_COPIED_TRIANGLES = 300_000;

/** Points on a model as it was given. The error of every level made from it is measured from them. */
export interface Reference {
  frame: Frame;
  probes: vec3[];
  /** What an earlier step, which the probes do not show, has lost. */
  error: number;
}

export interface Simplified {
  submeshes: Submesh[];
  reference: Reference;
  /** The greatest distance from the reference to the result, as a share of the diagonal. */
  error: number;
  droppedParts: number;
}

interface Options extends Pick<ReduceOptions, 'gentle' | 'fill'> {
  reference?: Reference;
  /** Simplifies a shared mesh once, for all its copies. */
  share?: boolean;

  /** Parts that stay as they are. */
  isPinned?: (submesh: Submesh) => boolean;
}

/** The level's parts within a budget of triangles. The level itself is not changed. */
export async function simplifySubmeshes(level: Level, budget: number, options: Options = {}): Promise<Simplified> {
  const { share = false, gentle, fill, isPinned = () => false } = options;
  const pieces = listPieces(level, share);
  const frame = options.reference?.frame ?? measureFrame(pieces);
  const surface = buildSurface(pieces, frame);
  const reference = {
    frame,
    probes: options.reference?.probes.length ? options.reference.probes : pickProbes(surface),
    error: options.reference?.error ?? 0,
  };

  const pinned: number[] = [];
  const isPinnedPiece = pieces.map(({ submeshes }) => isPinned(submeshes[0]));
  surface.pieceOf.forEach((piece, vertex) => isPinnedPiece[piece] && pinned.push(vertex));
  const reduction = reduce(await loadSimplifier(), surface, budget, { pinned, gentle, fill });
  if (!reduction.indices.length)
    return { submeshes: level.submeshes, reference, error: reference.error, droppedParts: 0 };

  const findNearest = createNearestSearch(surface.positions, reduction.indices);
  const error =
    reference.error + reference.probes.reduce((most, probe) => Math.max(most, findNearest(probe, most).distance), 0);
  const submeshes = replaceGeometries(level.submeshes, pieces, rebuildPieces(surface, frame, reduction), isPinned);
  return { submeshes, reference, error, droppedParts: reduction.droppedParts };
}

function pickProbes({ positions, indices }: Surface): vec3[] {
  return [
    ...pickSpreadVertices(positions, indices).map((vertex) => vectorAt(positions, vertex)),
    ...sampleArea(positions, indices, 2000),
  ];
}

function replaceGeometries(
  submeshes: Submesh[],
  pieces: Piece[],
  geometries: Geometry[],
  isPinned: (submesh: Submesh) => boolean,
): Submesh[] {
  const geometryOf = new Map(
    pieces.flatMap((piece, n) => piece.submeshes.map((submesh) => [submesh, geometries[n]] as const)),
  );
  return submeshes
    .map((submesh) => (isPinned(submesh) ? submesh : { ...submesh, geometry: geometryOf.get(submesh)! }))
    .filter(({ geometry }) => geometry.indices.length);
}

export function isMostlyCopies({ submeshes }: Level): boolean {
  const geometries = submeshes.map(({ geometry }) => geometry);
  return sum(geometries, countFaces) > Math.max(MOST_COPIED_TRIANGLES, 2 * sum(new Set(geometries), countFaces));
}

/**
 * Keeps a forest of one tree from being expanded in full before it is simplified.
 * Returns a reference that carries the error so far; its probes are picked by the next step.
 */
export async function thinSharedMeshes(level: Level, budget: number): Promise<Reference | undefined> {
  const target = Math.max(MOST_COPIED_TRIANGLES, budget);
  if (!isMostlyCopies(level) || countSubmeshTriangles(level.submeshes) <= target) return undefined;
  const { submeshes, reference, error } = await simplifySubmeshes(level, target, { share: true, gentle: true });
  level.submeshes = submeshes;
  return { frame: reference.frame, probes: [], error };
}

/** As `simplifyParts`, and within the limit on morph vertices too. What morphed parts give up goes to the others. */
export async function simplifyWithMorphs(
  level: Level,
  budget: number,
  { reference, fill }: Options,
): Promise<Simplified> {
  let best: Simplified | undefined;
  let allowance = budget;
  for (let round = 0; round < 5; round++) {
    const whole = await simplifySubmeshes(level, allowance, { reference, fill });
    const result = await limitMorphVertices(level, whole);
    const spare = budget - countSubmeshTriangles(result.submeshes);
    if (spare >= 0 || !best) best = result;
    const isWhole = allowance >= countSubmeshTriangles(level.submeshes);
    if (result === whole || (spare >= 0 && (spare < 0.05 * budget || isWhole)) || level.submeshes.every(isMorphed))
      break;
    const unmorphedShare =
      countSubmeshTriangles(whole.submeshes.filter((submesh) => !isMorphed(submesh))) /
      countSubmeshTriangles(whole.submeshes);
    allowance += Math.floor((spare - 0.02 * budget) / Math.max(unmorphedShare, 0.2));
    allowance = Math.max(allowance, budget);
    reference = whole.reference;
  }
  return best!;
}

async function limitMorphVertices(level: Level, whole: Simplified): Promise<Simplified> {
  const fixed = countSubmeshTriangles(whole.submeshes.filter((submesh) => !isMorphed(submesh)));
  let result = whole;
  let triangles = countSubmeshTriangles(whole.submeshes) - fixed;
  for (let round = 0; round < 8 && countMorphVertices(result.submeshes) > LIMITS.morphVertices; round++) {
    triangles = Math.floor((triangles * 0.98 * LIMITS.morphVertices) / countMorphVertices(result.submeshes));
    const options = { reference: whole.reference, isPinned: (submesh: Submesh) => !isMorphed(submesh) };
    const next = await simplifySubmeshes({ ...level, submeshes: whole.submeshes }, fixed + triangles, options);
    result = { ...next, droppedParts: whole.droppedParts + next.droppedParts };
  }
  return result;
}

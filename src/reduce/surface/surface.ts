import type { mat4, vec3 } from '@gltf-transform/core';
import { Box } from '../../mesh/box.js';
import { compact, countVertices, reverseWinding, triangleAreas, TWO_SIDED } from '../../mesh/geometry.js';
import type { MaterialDescription } from '../../mesh/tracer/model.js';
import { moveVectors } from '../../mesh/transform.js';
import type { Pose } from '../../scene/pose.js';
import { isSkinned, type Submesh } from '../../scene/submeshes.js';
import { memoize } from '../../support/collections.js';
import { determinant } from '../../support/matrix.js';

/** Where a model is and how large, so that it can be worked on at the origin and with a diagonal of 1. */
export interface Frame {
  center: vec3;
  diagonal: number;
}

/** A submesh's place in a surface. Its geometry has no unused vertex. */
export interface Piece extends Submesh {
  firstVertex: number;
  firstTriangle: number;
  matrixAt: (vertex: number) => mat4;
  /** Its matrix mirrors, so the surface has its triangles wound the other way. */
  isMirrored: boolean;
}

/** Submeshes as one mesh, posed and in a frame. Reducing that as a whole shares the budget among them by error. */
export interface Surface {
  pieces: Piece[];
  pose: Pose;
  frame: Frame;
  positions: Float32Array;
  indices: Uint32Array;
  /** For each vertex. */
  pieceOf: Uint32Array;
}

export function buildSurface(submeshes: Submesh[], pose: Pose, givenFrame?: Frame): Surface {
  const compacted = memoize(compact);
  let [vertexCount, triangleCount] = [0, 0];
  const pieces = submeshes.map((submesh): Piece => {
    const geometry = compacted(submesh.geometry);
    const matrixAt = pose.vertexMatrices({ ...submesh, geometry });
    const firsts = { firstVertex: vertexCount, firstTriangle: triangleCount };
    vertexCount += countVertices(geometry);
    triangleCount += geometry.indices.length / 3;
    return {
      ...submesh,
      ...firsts,
      geometry,
      matrixAt,
      isMirrored: !isSkinned(submesh) && determinant(matrixAt(0)) < 0,
    };
  });

  const [indices, pieceOf] = [new Uint32Array(3 * triangleCount), new Uint32Array(vertexCount)];
  pieces.forEach(({ geometry, firstVertex, firstTriangle, isMirrored }, n) => {
    const own = isMirrored ? reverseWinding(geometry.indices) : geometry.indices;
    for (let at = 0; at < own.length; at++) indices[3 * firstTriangle + at] = firstVertex + own[at];
    pieceOf.fill(n, firstVertex, firstVertex + countVertices(geometry));
  });
  const posed = pieces.map((piece) => pose.positionsOf(piece));
  const frame = givenFrame ?? frameAround(posed);
  const positions = new Float32Array(3 * vertexCount);
  pieces.forEach((piece, n) => putInFrame(positions, piece, posed[n], frame));
  return { pieces, pose, frame, indices, pieceOf, positions };
}

function frameAround(posed: Float64Array[]): Frame {
  const box = new Box();
  for (const points of posed)
    for (let at = 0; at < points.length; at += 3)
      if (Number.isFinite(points[at] + points[at + 1] + points[at + 2])) box.include(points, at);
  return box.diagonal > 0 ? { center: box.center, diagonal: box.diagonal } : { center: [0, 0, 0], diagonal: 1 };
}

/** What is no number is left as it is. */
export function putInFrame(
  positions: Float32Array,
  { firstVertex }: Piece,
  points: Float64Array,
  { center, diagonal }: Frame,
): void {
  for (let at = 0; at < points.length; at += 3) {
    if (!Number.isFinite(points[at] + points[at + 1] + points[at + 2])) continue;
    for (let axis = 0; axis < 3; axis++)
      positions[3 * firstVertex + at + axis] = (points[at + axis] - center[axis]) / diagonal;
  }
}

/** A piece's normals or tangents in the world. */
export function poseDirections(
  { geometry, matrixAt, isMirrored }: Piece,
  semantic: 'NORMAL' | 'TANGENT',
): Float32Array | undefined {
  const attribute = geometry.attributes.get(semantic);
  if (!attribute) return undefined;
  const values = attribute.values.slice();
  moveVectors({ ...attribute, values }, [], matrixAt, semantic);
  if (isMirrored && semantic === 'TANGENT') for (let at = 3; at < values.length; at += 4) values[at] *= -1;
  return values;
}

export const alphaModeOf = ({ material }: Pick<Submesh, 'material'>): AlphaMode => material?.getAlphaMode() ?? 'OPAQUE';

export type AlphaMode = MaterialDescription['alphaMode'];

/** Whether the triangles at a vertex have backs, by their marks or by their material. */
export function createBackTest({ pieces, pieceOf }: Surface): (vertex: number) => boolean {
  const marks = pieces.map(({ geometry }) => geometry.attributes.get(TWO_SIDED)?.values);
  const isDoubleSided = pieces.map(({ material }) => material?.getDoubleSided() ?? false);
  return (vertex) => {
    const piece = pieceOf[vertex];
    return isDoubleSided[piece] || marks[piece]?.[vertex - pieces[piece].firstVertex] === 1;
  };
}

export function measureArea({ geometry, firstVertex }: Piece, { positions }: Surface): number {
  return triangleAreas(positions.subarray(3 * firstVertex), geometry.indices).reduce((total, area) => total + area, 0);
}

/** Reads submeshes of the Document as a surface, which src/reduce/ works on. */
import type { Material, Node } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import { compact, reverseWinding, withAttribute, withoutInfluences, type Geometry } from '../../../mesh/geometry.js';
import { moveVectors } from '../../../mesh/transform.js';
import { createSurface, type PieceSource, type Surface } from '../../../reduce/surface/surface.js';
import type { Entrance } from '../../../reduce/visibility/viewer.js';
import { movesNode, tracksByNode } from '../../../scene/animation/tracks.js';
import { describeMaterial, needsOwnMaterial } from '../../../scene/materials/describe.js';
import { Sources } from '../../../scene/materials/sources.js';
import { listSubtree } from '../../../scene/nodes.js';
import { Pose } from '../../../scene/pose.js';
import { isMorphed, isSkinned, type Level, type Submesh } from '../../../scene/submeshes.js';
import { createNumbering, memoize } from '../../../support/collections.js';
import { axesOf, determinant, length, vectorAt, type mat4, type vec3 } from '../../../support/matrix.js';
import type { Fitting } from '../fitting.js';

/** Where a model is and how large. Its surface lies at the origin, with a diagonal of 1. */
export interface Frame {
  center: vec3;
  diagonal: number;
}

/** A surface, and what it takes to bring its meshes back. */
export interface LevelSurface {
  surface: Surface;
  /** One for each piece, with the same vertices. */
  submeshes: Submesh[];
  pose: Pose;
  frame: Frame;
}

export function readSurface(
  level: Level,
  { isKept, isNamed, layers }: Pick<Fitting, 'isKept' | 'isNamed' | 'layers'>,
): LevelSurface {
  const compacted = memoize(compact);
  const submeshes = level.submeshes.map((submesh) => ({ ...submesh, geometry: compacted(submesh.geometry) }));
  const pose = Pose.fullSize(level.document, isKept);
  const posed = submeshes.map((submesh) => pose.positionsOf(submesh));
  const frame = frameAround(posed);
  const movers = findMovers(level, (node) => isKept(node) || pose.isResized(node));
  const sources = new Sources(level.document);
  const describe = memoize((material: Material | null) => ({
    ...describeMaterial(material, sources),
    layers: layers?.get(material),
  }));
  const number = createNumbering();

  const pieces = submeshes.map((submesh, n): PieceSource => {
    const { node, geometry, material } = submesh;
    const matrixAt = pose.vertexMatrices(submesh);
    const skin = isSkinned(submesh) ? node.getSkin() : null;
    const placed = withAttribute(
      skin ? geometry : withoutInfluences(geometry),
      'POSITION',
      3,
      toFrame(posed[n], frame),
    );
    return {
      geometry: turnDirections(placed, matrixAt, !skin && determinant(matrixAt(0)) < 0),
      material: describe(material),
      scale: Math.max(...axesOf(matrixAt(0)).map(length)) / frame.diagonal,
      mover: movers.get(node) ?? 0,
      jointMovers: skin?.listJoints().map((joint) => movers.get(joint) ?? 0),
      holder: number(isMorphed(submesh) || isKept(node) ? node : skin),
      isKept: isKept(node),
      isBakeable: !isNamed(node) && !needsOwnMaterial(submesh.source.primitive, material),
    };
  });
  return { surface: createSurface(pieces), submeshes, pose, frame };
}

/** For each node, a number for the nearest one at or above it that an animation or a program moves; 0 where none does. */
function findMovers({ document, roots }: Level, mayMove: (node: Node) => boolean): Map<Node, number> {
  const tracks = tracksByNode(document);
  const movers = new Map<Node, number>();
  let count = 0;
  for (const node of listSubtree(roots)) {
    if (mayMove(node) || tracks.get(node)?.some(movesNode)) movers.set(node, ++count);
    for (const child of node.listChildren()) movers.set(child, movers.get(node) ?? 0);
  }
  return movers;
}

const isFinitePoint = (points: Float64Array, at: number): boolean =>
  Number.isFinite(points[at] + points[at + 1] + points[at + 2]);

function frameAround(posed: Float64Array[]): Frame {
  const box = new Box();
  for (const points of posed)
    for (let at = 0; at < points.length; at += 3) if (isFinitePoint(points, at)) box.include(points, at);
  return box.diagonal > 0 ? { center: box.center, diagonal: box.diagonal } : { center: [0, 0, 0], diagonal: 1 };
}

export function placeEntrance(entrance: Entrance | undefined, frame: Frame): Entrance | undefined {
  return (
    entrance && {
      eye: vectorAt(toFrame(Float64Array.from(entrance.eye), frame), 0),
      metre: entrance.metre / frame.diagonal,
    }
  );
}

/** A point that is no number goes to the origin. */
export function toFrame(points: Float64Array, { center, diagonal }: Frame): Float32Array {
  const positions = new Float32Array(points.length);
  for (let at = 0; at < points.length; at += 3)
    for (let axis = 0; axis < 3 && isFinitePoint(points, at); axis++)
      positions[at + axis] = (points[at + axis] - center[axis]) / diagonal;
  return positions;
}

/** Takes normals and tangents to the world. A mirror also turns the winding and the tangents' handedness. */
function turnDirections(geometry: Geometry, matrixAt: (vertex: number) => mat4, isMirrored: boolean): Geometry {
  const attributes = new Map(geometry.attributes);
  for (const semantic of ['NORMAL', 'TANGENT'].filter((name) => attributes.has(name))) {
    const { size, values: own } = attributes.get(semantic)!;
    const values = own.slice();
    moveVectors({ size, values }, [], matrixAt, semantic);
    if (isMirrored && semantic === 'TANGENT') for (let at = 3; at < values.length; at += 4) values[at] *= -1;
    attributes.set(semantic, { size, values });
  }
  return { ...geometry, attributes, indices: isMirrored ? reverseWinding(geometry.indices) : geometry.indices };
}

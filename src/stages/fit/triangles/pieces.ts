import type { mat4, Node, vec3 } from '@gltf-transform/core';
import { foldBackFaces } from '../../../mesh/back-faces.js';
import { Box } from '../../../mesh/box.js';
import { listInfluences, positionsOf, withoutAttributes, type Geometry } from '../../../mesh/geometry.js';
import { isFaceted } from '../../../mesh/shading.js';
import { weld } from '../../../mesh/weld.js';
import { movesNode, tracksByNode } from '../../../scene/animation/tracks.js';
import { isInstanced, listInstances } from '../../../scene/instances.js';
import { listSlots } from '../../../scene/materials/slots.js';
import { listSubtree } from '../../../scene/nodes.js';
import { compose, Pose } from '../../../scene/pose.js';
import { isMorphed, isSkinned, type Level, type Submesh } from '../../../scene/submeshes.js';
import { createNumbering, groupBy, maxBy, memoize } from '../../../support/collections.js';
import { axesOf, determinant, length, multiply, transformPoint } from '../../../support/matrix.js';

/** A geometry, placed in the world and ready to be simplified on behalf of the parts that draw it. */
export interface Piece {
  submeshes: Submesh[];
  geometry: Geometry;
  /** Its normals and tangents were taken off, to be made again: they would tie every edge down. */
  faceted: boolean;
  textured: boolean;
  mirrored: boolean;
  /** It is opaque, rigid and in one place, so it always hides what is behind it. */
  isSolid: boolean;
  /** The world matrix of each place where it is drawn. It is simplified at the largest. */
  places: mat4[];
  matrixAt: (vertex: number) => mat4;
  /** Vertices of different bodies can move apart, so they are never welded. */
  bodyAt: (vertex: number) => number;
}

/** With `share`, parts that have one geometry make one piece. */
export function listPieces(level: Level, share: boolean): Piece[] {
  const pose = Pose.fullSize(level.document);
  const number = createNumbering();
  const moverOf = findMovers(level);
  const prepare = memoize((source: Geometry) => {
    const faceted = isFaceted(source);
    return {
      faceted,
      geometry: foldBackFaces(weld(faceted ? withoutAttributes(source, 'NORMAL', 'TANGENT') : source)),
    };
  });
  const placesOf = ({ node, matrix }: Submesh): mat4[] => {
    const locals = isInstanced(node) ? listInstances(node).map((trs) => multiply(compose(...trs), matrix)) : [matrix];
    return locals.map((local) => multiply(pose.worldOf(node), local));
  };

  const groups = groupBy(level.submeshes, (submesh) => (share && !isSkinned(submesh) ? submesh.geometry : submesh));
  return [...groups.values()].map((submeshes) => {
    const [submesh] = submeshes;
    const { geometry, faceted } = prepare(submesh.geometry);
    const places = submeshes.flatMap(placesOf);
    const place = maxBy(places, (matrix) => Math.max(...axesOf(matrix).map(length)));
    const body = number(places.length > 1 ? submesh : moverOf.get(submesh.node));
    const textured =
      geometry.attributes.has('TEXCOORD_0') && submeshes.some(({ material }) => listSlots(material).length);
    const isOpaque =
      (submesh.material?.getAlphaMode() ?? 'OPAQUE') === 'OPAQUE' &&
      !submesh.material?.getExtension('KHR_materials_transmission');
    const isSolid = isOpaque && places.length === 1 && !isSkinned(submesh) && !isMorphed(submesh);
    const piece = { submeshes, geometry, faceted, textured, isSolid, places, mirrored: determinant(place) < 0 };
    if (!isSkinned(submesh)) return { ...piece, matrixAt: () => place, bodyAt: () => body };

    const skin = submesh.node.getSkin()!;
    const bodies = skin.listJoints().map((joint) => number(moverOf.get(joint)));
    const [first] = listInfluences(geometry);
    const bodyAt = (vertex: number): number => {
      const slot = [0, 1, 2, 3].find((k) => first?.weights[vertex * 4 + k] > 0.999);
      return slot === undefined ? number('blended') : (bodies[first.joints[vertex * 4 + slot]] ?? body);
    };
    return {
      ...piece,
      bodyAt,
      matrixAt: pose.vertexMatrices({ ...submesh, geometry }),
    };
  });
}

/** For each node, the nearest one at or above it that an animation moves. */
function findMovers({ document, roots }: Level): Map<Node, Node | undefined> {
  const tracks = tracksByNode(document);
  const movers = new Map<Node, Node | undefined>();
  for (const node of listSubtree(roots)) {
    if (tracks.get(node)?.some(movesNode)) movers.set(node, node);
    for (const child of node.listChildren()) movers.set(child, movers.get(node));
  }
  return movers;
}

/** Where a model is and how large, so that it can be worked on at the origin and with a diagonal of 1. */
export interface Frame {
  center: vec3;
  diagonal: number;
}

export function measureFrame(pieces: Piece[]): Frame {
  const box = new Box();
  for (const { geometry, places, matrixAt } of pieces) {
    const positions = positionsOf(geometry);
    const local = new Box();
    for (let at = 0; at < positions.length; at += 3) {
      if (places.length > 1) local.include(positions, at);
      else box.include(transformPoint(matrixAt(at / 3), [positions[at], positions[at + 1], positions[at + 2]]));
    }
    for (let corner = 0; corner < 8 && local.diagonal > 0; corner++) {
      const point = [0, 1, 2].map((axis) => ((corner >> axis) & 1 ? local.max : local.min)[axis]) as vec3;
      for (const place of places) box.include(transformPoint(place, point));
    }
  }
  return box.diagonal > 0 ? { center: box.center, diagonal: box.diagonal } : { center: [0, 0, 0], diagonal: 1 };
}

/**
 * Turns the triangles that are left into a geometry for each piece. meshoptimizer returns points, each as any one of
 * the vertices there; this picks the vertex that suits the triangle, and makes one up where none does.
 */
import type { vec3 } from '@gltf-transform/core';
import { pickVertices, positionsOf, sequence, TWO_SIDED, type Geometry } from '../../../mesh/geometry.js';
import { addFlatNormals, addTangents, perpendicular } from '../../../mesh/shading.js';
import { weld } from '../../../mesh/weld.js';
import { maxBy, sum } from '../../../support/collections.js';
import {
  add,
  dot,
  faceVector,
  IDENTITY,
  invert,
  normalize,
  scale,
  subtract,
  transformVector,
  vectorAt,
} from '../../../support/matrix.js';
import { Charts, type Uv } from './charts.js';
import type { Frame, Piece } from './pieces.js';
import type { Reduction } from './reduce.js';
import { areSeamless, listAtPoint, type Surface } from './surface.js';

/** A normal further from its triangle's than this cosine would shade it as a dark smear. */
const LEAST_AGREEMENT = 0.5;

interface Corner {
  vertex: number;
  uv?: Uv;
  /** From the vertex to where the corner is, in the world. */
  shift?: vec3;
  /** It takes the triangle's normal. */
  flat?: boolean;
}

export function rebuildPieces(surface: Surface, frame: Frame, { indices, crossedSeams }: Reduction): Geometry[] {
  const charts = new Charts(surface);
  const corners = surface.pieces.map((): Corner[] => []);
  for (let at = 0; at < indices.length; at += 3) {
    const vertices = Array.from(indices.subarray(at, at + 3));
    const face = normalize(faceVector(surface.positions, indices, at), [0, 0, 0]);
    const [a, b, c] = placeInOneChart(surface, charts, vertices, crossedSeams).map((corner) =>
      shade(surface, charts, corner, face),
    );
    const piece = surface.pieceOf[a.vertex];
    corners[piece].push(...(surface.pieces[piece].mirrored ? [a, c, b] : [a, b, c]));
  }
  return surface.pieces.map((piece, n) => buildGeometry(piece, surface.firsts[n], corners[n], frame));
}

function placeInOneChart(surface: Surface, charts: Charts, vertices: number[], crossedSeams: boolean): Corner[] {
  const { chartOf } = charts;
  const { pieceOf, pieces, positions } = surface;
  if (!crossedSeams && vertices.every((vertex) => chartOf[vertex] === chartOf[vertices[0]]))
    return vertices.map((vertex) => ({ vertex }));

  const choices = vertices.map((vertex) => listAtPoint(surface, vertex).slice(0, 16));
  const suits = (anchor: number, vertex: number): boolean =>
    chartOf[vertex] === chartOf[anchor] && !(pieces[pieceOf[anchor]].textured && charts.wrapsAround(anchor, vertex));
  if (vertices.every((vertex) => suits(vertices[0], vertex))) return vertices.map((vertex) => ({ vertex }));

  const anchor = maxBy([...vertices, ...choices.flat()], (vertex) =>
    sum(choices, (all) => +all.some((other) => suits(vertex, other))),
  );
  return choices.map((all) => {
    const native = all.find((vertex) => suits(anchor, vertex));
    if (native !== undefined) return { vertex: native };
    const uv = pieces[pieceOf[anchor]].textured ? charts.extrapolate(anchor, all[0]) : undefined;
    const sibling = all.find((vertex) => pieceOf[vertex] === pieceOf[anchor]);
    if (sibling !== undefined) return { vertex: sibling, uv };
    return { vertex: anchor, uv, shift: subtract(vectorAt(positions, all[0]), vectorAt(positions, anchor)) };
  });
}

function shade(surface: Surface, { homes }: Charts, corner: Corner, face: vec3): Corner {
  const { values, weights } = surface.appearance;
  const normalAt = (vertex: number): vec3 => vectorAt(values, vertex, weights.length);
  if (dot(normalAt(corner.vertex), face) > 0.999) return corner;
  const choices = listAtPoint(surface, corner.vertex).filter((other) => areSeamless(surface, corner.vertex, other));
  // A clear gain only: on a smooth surface, vertices at one point may differ in colour.
  const vertex = maxBy(choices, (other) => dot(normalAt(other), face) + (other === corner.vertex ? 0.001 : 0));
  // Normals that never followed the surface, as those of foliage, are left as they are.
  const followed =
    dot(normalAt(vertex), normalize(faceVector(surface.positions, surface.indices, homes[vertex]))) > LEAST_AGREEMENT;
  return { ...corner, vertex, flat: followed && dot(normalAt(vertex), face) < LEAST_AGREEMENT };
}

function buildGeometry(piece: Piece, first: number, corners: Corner[], { diagonal }: Frame): Geometry {
  const geometry = pickVertices(
    piece.geometry,
    corners.map(({ vertex }) => vertex - first),
    sequence(corners.length),
  );
  const valuesOf = (semantic: string): Float32Array | undefined => geometry.attributes.get(semantic)?.values;
  const positions = positionsOf(geometry);
  corners.forEach(({ vertex, uv, shift }, at) => {
    if (uv) valuesOf('TEXCOORD_0')!.set(uv, at * 2);
    if (!shift) return;
    const local = transformVector(invert(piece.matrixAt(vertex - first)) ?? IDENTITY, scale(shift, diagonal));
    positions.set(add(vectorAt(positions, at), local), at * 3);
  });

  const [normals, tangents, twoSided] = ['NORMAL', 'TANGENT', TWO_SIDED].map(valuesOf);
  corners.forEach(({ flat }, at) => {
    if (twoSided) twoSided[at] = twoSided[at - (at % 3)];
    if (!flat || !normals) return;
    const normal = normalize(faceVector(positions, geometry.indices, at - (at % 3)), vectorAt(normals, at));
    normals.set(normal, at * 3);
    tangents?.set(perpendicular(vectorAt(tangents, at, 4), normal), at * 4);
  });

  if (!piece.faceted) return weld(geometry);
  const shaded = addFlatNormals(geometry);
  return piece.submeshes[0].geometry.attributes.has('TANGENT') ? addTangents(shaded) : shaded;
}

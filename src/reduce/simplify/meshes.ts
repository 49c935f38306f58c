/** Turns faces of a shape into meshes that keep the materials and attributes of their pieces. */
import { joinSides } from '../../mesh/back-faces.js';
import {
  filterTriangles,
  lookUp,
  pickValues,
  renumber,
  TWO_SIDED,
  type Attributes,
  type Geometry,
} from '../../mesh/geometry.js';
import { addFlatNormals, perpendicular } from '../../mesh/shading.js';
import { hasNormalMap, type AlphaMode } from '../../mesh/tracer/material.js';
import { groupBy, memoize } from '../../support/collections.js';
import { normalize, vectorAt } from '../../support/matrix.js';
import { carryAttributes, type Piece, type Surface } from '../surface/surface.js';
import { isBack, triangleOf } from '../visibility/rays.js';
import { COLORS, measureUvs, NORMALS, UV_SETS, type Channel } from './attributes.js';
import { sourceOfFace, type Shape } from './collapse.js';

/** Triangles that stand in for a piece, in the spaces that its own geometry has. */
export interface ReducedMesh {
  piece: number;
  geometry: Geometry;
  /** Without this, it has its piece's material. */
  baked?: { atlas: number; alphaMode: AlphaMode };
}

/** The faces keep their order, which matters where they blend. */
export function buildMeshes(surface: Surface, shape: Shape, faces: number[]): ReducedMesh[] {
  const byPiece = groupBy(faces, (face) => surface.pieceOf[sourceOfFace(shape, face)]);
  const valuesOf = memoize(shape.valuesOf);
  return [...byPiece]
    .sort(([a], [b]) => a - b)
    .map(([index, own]) => {
      const piece = surface.pieces[index];
      const { sources: used, indices } = renumber(
        pickValues(shape.indices, 3, own.map(triangleOf)),
        shape.sources.length,
      );
      const attributes = listMovedAttributes(piece, (channel) => pickValues(valuesOf(channel), channel.size, used));
      attributes.set('POSITION', { size: 3, values: pickValues(shape.positions, 3, used) });
      const isCarried = (semantic: string): boolean =>
        semantic !== TWO_SIDED && semantic !== 'NORMAL' && (semantic !== 'TANGENT' || attributes.has('NORMAL'));
      const whole = carryAttributes(
        surface,
        piece,
        { indices, attributes, targets: [] },
        lookUp(used, shape.sources),
        isCarried,
      );
      squareTangents(whole);

      const [fronts, backs] = [false, true].map((side) =>
        filterTriangles(indices, (at) => isBack(own[at / 3]) === side),
      );
      const geometry = joinSides(whole, fronts, backs, hasNormalMap(piece.material));
      const needsNormals = piece.geometry.attributes.has('NORMAL') && !geometry.attributes.has('NORMAL');
      return { piece: index, geometry: needsNormals ? addFlatNormals(geometry) : geometry };
    });
}

/** The attributes that the simplifier has moved with the vertices. */
function listMovedAttributes(piece: Piece, valuesOf: (channel: Channel) => Float32Array): Attributes {
  const attributes: Attributes = new Map();
  if (NORMALS.read(piece)) {
    const values = valuesOf(NORMALS);
    for (let vertex = 0; 3 * vertex < values.length; vertex++)
      values.set(normalize(vectorAt(values, vertex)), 3 * vertex);
    attributes.set('NORMAL', { size: 3, values });
  }
  UV_SETS.forEach((channel, set) => {
    const uvs = measureUvs(piece, set);
    if (!uvs) return;
    const values = valuesOf(channel).map((value, at) => value / uvs.length + uvs.values[at & 1]);
    attributes.set(`TEXCOORD_${set}`, { size: 2, values });
  });
  const size = piece.geometry.attributes.get('COLOR_0')?.size;
  if (size) {
    const values = valuesOf(COLORS).filter((_, at) => (at & 3) < size);
    attributes.set('COLOR_0', { size, values: values.map((value) => Math.min(Math.max(value, 0), 1)) });
  }
  return attributes;
}

function squareTangents({ attributes }: Geometry): void {
  const [normals, tangents] = ['NORMAL', 'TANGENT'].map((semantic) => attributes.get(semantic)?.values);
  for (let vertex = 0; tangents && 4 * vertex < tangents.length; vertex++) {
    const tangent = perpendicular(vectorAt(tangents, vertex, 4), vectorAt(normals!, vertex));
    tangents.set([...tangent, tangents[4 * vertex + 3] < 0 ? -1 : 1], 4 * vertex);
  }
}

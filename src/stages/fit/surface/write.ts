/** Turns triangles in a surface's frame back into submeshes. */
import { joinSides } from '../../../mesh/back-faces.js';
import {
  filterTriangles,
  lookUp,
  pickValues,
  positionsOf,
  renumber,
  TWO_SIDED,
  type Attributes,
  type Geometry,
} from '../../../mesh/geometry.js';
import { addFlatNormals, isFaceted, perpendicular } from '../../../mesh/shading.js';
import { deformGeometry, transformGeometry } from '../../../mesh/transform.js';
import { isSkinned, type Submesh } from '../../../scene/submeshes.js';
import { groupBy, memoize } from '../../../support/collections.js';
import {
  IDENTITY,
  invert,
  multiply,
  normalize,
  scaling,
  translation,
  vectorAt,
  type mat4,
} from '../../../support/matrix.js';
import type { Piece, Surface } from '../../../reduce/surface/surface.js';
import { COLORS, measureUvs, NORMALS, UVS, type Channel } from '../../../reduce/simplify/attributes.js';
import type { Shape } from '../../../reduce/simplify/collapse.js';

/**
 * A geometry for one piece, from vertices in the surface's frame. `world` has the attributes that are new; the others
 * that `isCarried` picks, and the morph targets, come from each vertex's source.
 */
export function placeOnPiece(
  surface: Surface,
  piece: Piece,
  world: Geometry,
  sources: Uint32Array,
  isCarried: (semantic: string) => boolean,
): Submesh {
  const { pieces, pieceOf, frame, pose } = surface;
  const gather = (
    setOf: (geometry: Geometry) => Attributes | undefined,
    isWanted: (semantic: string) => boolean,
  ): Attributes => {
    const gathered: Attributes = new Map();
    for (const [semantic, { size }] of setOf(piece.geometry)!) {
      if (!isWanted(semantic)) continue;
      const values = new Float32Array(sources.length * size);
      sources.forEach((source, vertex) => {
        const { geometry, firstVertex } = pieces[pieceOf[source]];
        const from = setOf(geometry)?.get(semantic);
        for (let k = 0; from?.size === size && k < size; k++)
          values[vertex * size + k] = from.values[(source - firstVertex) * size + k];
      });
      gathered.set(semantic, { size, values });
    }
    return gathered;
  };
  const carried = gather(
    ({ attributes }) => attributes,
    (semantic) => isCarried(semantic) && !world.attributes.has(semantic),
  );
  const placed: Geometry = { ...world, attributes: new Map([...world.attributes, ...carried]) };
  const targets = piece.geometry.targets.map((_, n) =>
    gather(
      (geometry) => geometry.targets[n],
      (semantic) => (/^(POSITION|NORMAL)$/.test(semantic) ? placed.attributes.has(semantic) : carried.has(semantic)),
    ),
  );

  const fromFrame = multiply(translation(frame.center), scaling([frame.diagonal, frame.diagonal, frame.diagonal]));
  const matrixAt = pose.vertexMatrices({ ...piece, geometry: placed });
  const inverseOf = memoize((matrix: mat4) => multiply(invert(matrix) ?? IDENTITY, fromFrame));
  const local = isSkinned(piece)
    ? deformGeometry(world, (vertex) => inverseOf(matrixAt(vertex)))
    : transformGeometry(world, inverseOf(matrixAt(0)));
  // The pose had the morph targets applied.
  const positions = positionsOf(local);
  pose.morphWeightsOf(piece.node).forEach((weight, n) => {
    if (weight) targets[n]?.get('POSITION')?.values.forEach((delta, at) => (positions[at] -= weight * delta));
  });
  const { node, matrix, material, source } = piece;
  return {
    node,
    matrix,
    material,
    source,
    geometry: { indices: local.indices, attributes: new Map([...local.attributes, ...carried]), targets },
  };
}

/** The given faces of a shape, with the materials and attributes of their pieces. They keep their order, which matters where they blend. */
export function rebuildPieces(surface: Surface, shape: Shape, faces: number[]): Submesh[] {
  const { pieces, pieceOf } = surface;
  const byPiece = groupBy(faces, (face) => pieceOf[shape.sources[shape.indices[3 * (face >> 1)]]]);
  return [...byPiece]
    .sort(([a], [b]) => a - b)
    .map(([index, own]) => {
      const piece = pieces[index];
      const corners = Uint32Array.from(
        own.flatMap((face) => [0, 1, 2].map((corner) => shape.indices[3 * (face >> 1) + corner])),
      );
      const { sources: used, indices } = renumber(corners, shape.sources.length);
      const world = describeVertices(surface, piece, shape, used, indices);
      const isCarried = (semantic: string): boolean =>
        semantic !== TWO_SIDED && semantic !== 'NORMAL' && (semantic !== 'TANGENT' || world.attributes.has('NORMAL'));
      const submesh = placeOnPiece(surface, piece, world, lookUp(used, shape.sources), isCarried);

      const placed = squareTangents(submesh.geometry);
      const [fronts, backs] = [0, 1].map((side) => filterTriangles(placed.indices, (at) => (own[at / 3] & 1) === side));
      const geometry = joinSides(placed, fronts, backs);
      const needsNormals = piece.geometry.attributes.has('NORMAL') && !geometry.attributes.has('NORMAL');
      return { ...submesh, geometry: needsNormals ? addFlatNormals(geometry) : geometry };
    });
}

/** The attributes that the simplifier has moved. */
function describeVertices(
  surface: Surface,
  piece: Piece,
  shape: Shape,
  used: Uint32Array,
  indices: Uint32Array,
): Geometry {
  const attributes: Attributes = new Map([['POSITION', { size: 3, values: pickValues(shape.positions, 3, used) }]]);
  const valuesOf = (channel: Channel): Float32Array => pickValues(shape.channels.get(channel)!, channel.size, used);
  if (piece.geometry.attributes.has('NORMAL') && !isFaceted(piece.geometry)) {
    const values = valuesOf(NORMALS);
    for (let vertex = 0; vertex < used.length; vertex++) values.set(normalize(vectorAt(values, vertex)), 3 * vertex);
    attributes.set('NORMAL', { size: 3, values });
  }
  const uvs = measureUvs(piece, surface);
  if (uvs)
    attributes.set('TEXCOORD_0', {
      size: 2,
      values: valuesOf(UVS).map((value, at) => value / uvs.length + uvs.values[at & 1]),
    });
  const size = piece.geometry.attributes.get('COLOR_0')?.size;
  if (size)
    attributes.set('COLOR_0', {
      size,
      values: valuesOf(COLORS)
        .filter((_, at) => (at & 3) < size)
        .map((value) => Math.min(Math.max(value, 0), 1)),
    });
  return { indices, attributes, targets: [] };
}

function squareTangents(geometry: Geometry): Geometry {
  const [normals, tangents] = ['NORMAL', 'TANGENT'].map((semantic) => geometry.attributes.get(semantic)?.values);
  for (let vertex = 0; tangents && 4 * vertex < tangents.length; vertex++)
    tangents.set(
      [
        ...perpendicular(vectorAt(tangents, vertex, 4), vectorAt(normals!, vertex)),
        tangents[4 * vertex + 3] < 0 ? -1 : 1,
      ],
      4 * vertex,
    );
  return geometry;
}

import {
  compact,
  countVertices,
  filterTriangles,
  mapAttributes,
  reverseWinding,
  TWO_SIDED,
  withAttribute,
  withoutAttributes,
  type Geometry,
} from './geometry.js';
import { joinGeometries } from './join.js';
import { addFlatNormals, addTangents } from './shading.js';

export function markTwoSided(geometry: Geometry): Geometry {
  const used = compact(geometry);
  return withAttribute(used, TWO_SIDED, 1, new Float32Array(countVertices(used)).fill(1));
}

/** Vertices as they will be written, those of back faces included. */
export function countWrittenVertices(geometry: Geometry): number {
  const marks = geometry.attributes.get(TWO_SIDED)?.values;
  return countVertices(geometry) + (marks?.reduce((count, mark) => count + mark, 0) ?? 0);
}

/** The backs of the triangles, lit as glTF lights those of a double-sided material. */
export function turnOver(geometry: Geometry): Geometry {
  return mapAttributes({ ...geometry, indices: reverseWinding(geometry.indices) }, (attribute, semantic) =>
    /^(NORMAL|TANGENT)$/.test(semantic) ? { ...attribute, values: attribute.values.map((value) => -value) } : attribute,
  );
}

/**
 * The fronts of some triangles and the backs of others. Under a normal map, backs need tangents: those that a renderer
 * derives from the UVs do not turn with the face, and every bump would be a dent.
 */
export function joinSides(
  geometry: Geometry,
  fronts: Uint32Array,
  backs: Uint32Array,
  hasNormalMap: boolean,
): Geometry {
  let behind = compact({ ...geometry, indices: backs });
  if (hasNormalMap && !behind.attributes.has('TANGENT'))
    behind = addTangents(behind.attributes.has('NORMAL') ? behind : addFlatNormals(behind));
  const sides = [turnOver(behind), compact({ ...geometry, indices: fronts })];
  // Backs go first: where the material blends, the far side of a component is then drawn before the near one.
  return backs.length ? joinGeometries(sides) : sides[1];
}

/** Gives each marked triangle a twin that faces the other way. */
export function addBackFaces(geometry: Geometry, hasNormalMap: boolean): Geometry {
  const marks = geometry.attributes.get(TWO_SIDED)?.values;
  if (!marks) return geometry;
  const { indices } = geometry;
  const backs = filterTriangles(indices, (at) => marks[indices[at]] > 0);
  return joinSides(withoutAttributes(geometry, TWO_SIDED), indices, backs, hasNormalMap);
}

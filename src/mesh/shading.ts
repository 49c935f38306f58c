import {
  add,
  cross,
  dot,
  faceVector,
  length,
  normalize,
  scale,
  subtract,
  vectorAt,
  type vec3,
} from '../support/matrix.js';
import { countVertices, positionsOf, unweld, withAttribute, type Geometry } from './geometry.js';
import { computeCornerNormals, trianglesAsPolygons } from './normals.js';
import { weld } from './weld.js';

/** Whether every triangle has one normal, its own, so that the normals can be made again from the positions. */
export function isFaceted(geometry: Geometry): boolean {
  const { indices, attributes, targets } = geometry;
  const normals = attributes.get('NORMAL')?.values;
  if (!normals || targets.some((target) => target.has('NORMAL'))) return false;
  for (let at = 0; at < indices.length; at += 3) {
    const normal = vectorAt(normals, indices[at]);
    const differs = (corner: number): boolean =>
      length(subtract(normal, vectorAt(normals, indices[at + corner]))) > 1e-4;
    if (differs(1) || differs(2)) return false;
    if (dot(normal, normalize(faceVector(positionsOf(geometry), indices, at), normal)) < 0.9) return false;
  }
  return true;
}

export function addFlatNormals(source: Geometry): Geometry {
  const geometry = unweld(source);
  const normals = computeCornerNormals(trianglesAsPolygons(positionsOf(geometry), geometry.indices), 'flat');
  return weld(withAttribute(geometry, 'NORMAL', 3, normals));
}

/** Tangents from the UVs, with no vertex split. The geometry needs normals. */
export function addTangents(geometry: Geometry): Geometry {
  const { indices, attributes } = geometry;
  const [positions, count] = [positionsOf(geometry), countVertices(geometry)];
  const uvs = attributes.get('TEXCOORD_0')?.values ?? new Float32Array(count * 2);
  const [alongU, alongV] = [new Float64Array(count * 3), new Float64Array(count * 3)];
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = indices.subarray(at, at + 3);
    const [first, second] = [b, c].map((vertex) => subtract(vectorAt(positions, vertex), vectorAt(positions, a)));
    const [u1, v1, u2, v2] = [b, c].flatMap((vertex) => [0, 1].map((k) => uvs[vertex * 2 + k] - uvs[a * 2 + k]));
    const sign = Math.sign(u1 * v2 - u2 * v1);
    const u = subtract(scale(first, v2 * sign), scale(second, v1 * sign));
    const v = subtract(scale(second, u1 * sign), scale(first, u2 * sign));
    for (const vertex of [a, b, c]) {
      alongU.set(add(vectorAt(alongU, vertex), u), vertex * 3);
      alongV.set(add(vectorAt(alongV, vertex), v), vertex * 3);
    }
  }
  const tangents = new Float32Array(count * 4);
  for (let vertex = 0; vertex < count; vertex++) {
    const normal = vectorAt(attributes.get('NORMAL')!.values, vertex);
    const tangent = perpendicular(vectorAt(alongU, vertex), normal);
    // V runs down the image in glTF, and the bitangent up.
    tangents.set([...tangent, dot(cross(normal, tangent), vectorAt(alongV, vertex)) > 0 ? -1 : 1], vertex * 4);
  }
  return withAttribute(geometry, 'TANGENT', 4, tangents);
}

/** The unit vector nearest to `direction` that is square to `normal`. */
export function perpendicular(direction: vec3, normal: vec3): vec3 {
  const any = normalize(cross(normal, Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return normalize(subtract(direction, scale(normal, dot(direction, normal))), any);
}

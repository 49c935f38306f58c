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
import {
  countVertices,
  pickVertices,
  positionsOf,
  renumber,
  unweld,
  withAttribute,
  type Geometry,
} from './geometry.js';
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

/** Tangents from the UVs. A vertex is split where the UVs are mirrored. The geometry needs normals. */
export function addTangents(source: Geometry): Geometry {
  const uvs = source.attributes.get('TEXCOORD_0')?.values ?? new Float32Array(2 * countVertices(source));
  const positions = positionsOf(source);
  // Vertex 2n is for the triangles that have n as they are, and 2n + 1 for the mirrored ones.
  const corners = new Uint32Array(source.indices.length);
  const alongU = new Float64Array(6 * countVertices(source));
  for (let at = 0; at < corners.length; at += 3) {
    const [a, b, c] = source.indices.subarray(at, at + 3);
    const [first, second] = [b, c].map((vertex) => subtract(vectorAt(positions, vertex), vectorAt(positions, a)));
    const [u1, v1, u2, v2] = [b, c].flatMap((vertex) => [0, 1].map((k) => uvs[vertex * 2 + k] - uvs[a * 2 + k]));
    // V runs down the image in glTF, so UVs that are not mirrored turn clockwise.
    const turn = Math.sign(u1 * v2 - u2 * v1);
    const u = subtract(scale(first, v2 * turn), scale(second, v1 * turn));
    [a, b, c].forEach((vertex, corner) => {
      const own = (corners[at + corner] = 2 * vertex + +(turn > 0));
      alongU.set(add(vectorAt(alongU, own), u), 3 * own);
    });
  }
  const { sources, indices } = renumber(corners, alongU.length / 3);
  const geometry = pickVertices(
    source,
    sources.map((own) => own >> 1),
    indices,
  );
  const [normals, tangents] = [geometry.attributes.get('NORMAL')!.values, new Float32Array(4 * sources.length)];
  sources.forEach((own, vertex) =>
    tangents.set([...perpendicular(vectorAt(alongU, own), vectorAt(normals, vertex)), own & 1 ? -1 : 1], 4 * vertex),
  );
  return withAttribute(geometry, 'TANGENT', 4, tangents);
}

/** The unit vector nearest to `direction` that is square to `normal`. */
export function perpendicular(direction: vec3, normal: vec3): vec3 {
  const any = normalize(cross(normal, Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return normalize(subtract(direction, scale(normal, dot(direction, normal))), any);
}

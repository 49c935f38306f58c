import {
  determinant,
  IDENTITY,
  length,
  normalMatrix,
  scale,
  transformPoint,
  transformVector,
  vectorAt,
  type mat4,
} from '../support/matrix.js';
import { compact, countVertices, mapAttributes, reverseWinding, type Geometry } from './geometry.js';

/** Bakes a matrix into a geometry. One that mirrors also turns the winding and the tangents' handedness. */
export function transformGeometry(geometry: Geometry, matrix: mat4): Geometry {
  if (matrix === IDENTITY) return geometry;
  const moved = deformGeometry(compact(geometry), () => matrix);
  if (determinant(matrix) >= 0) return moved;
  const tangents = moved.attributes.get('TANGENT')?.values ?? [];
  for (let at = 3; at < tangents.length; at += 4) tangents[at] *= -1;
  return { ...moved, indices: reverseWinding(moved.indices) };
}

/** Moves each vertex, with its directions and morph targets, by a matrix of its own. */
export function deformGeometry(geometry: Geometry, matrixAt: (vertex: number) => mat4): Geometry {
  const result = mapAttributes(geometry, (attribute, semantic) =>
    /^(POSITION|NORMAL|TANGENT)$/.test(semantic) ? { ...attribute, values: attribute.values.slice() } : attribute,
  );
  const move = (semantic: string, vertex: number, matrix: mat4): void => {
    const attribute = result.attributes.get(semantic);
    if (!attribute) return;
    const isPoint = semantic === 'POSITION';
    const moved = (isPoint ? transformPoint : transformVector)(
      matrix,
      vectorAt(attribute.values, vertex, attribute.size),
    );
    const factor = isPoint ? 1 : 1 / length(moved);
    if (!Number.isFinite(factor)) return;
    attribute.values.set(scale(moved, factor), vertex * attribute.size);
    for (const target of result.targets) {
      const deltas = target.get(semantic)?.values;
      deltas?.set(scale(transformVector(matrix, vectorAt(deltas, vertex)), factor), vertex * 3);
    }
  };

  let [matrix, forNormals] = [IDENTITY, IDENTITY];
  for (let vertex = 0, count = countVertices(geometry); vertex < count; vertex++) {
    const next = matrixAt(vertex);
    if (next !== matrix) [matrix, forNormals] = [next, normalMatrix(next)];
    move('POSITION', vertex, matrix);
    move('NORMAL', vertex, forNormals);
    move('TANGENT', vertex, matrix);
  }
  return result;
}

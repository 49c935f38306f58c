import { determinant, IDENTITY, normalMatrix, scale, transformVector, vectorAt, type mat4 } from '../support/matrix.js';
import { compact, mapAttributes, reverseWinding, type Attribute, type Geometry } from './geometry.js';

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
  for (const semantic of ['POSITION', 'NORMAL', 'TANGENT']) {
    const attribute = result.attributes.get(semantic);
    const targets = result.targets.flatMap((target) => target.get(semantic)?.values ?? []);
    if (attribute) moveVectors(attribute, targets, matrixAt, semantic);
  }
  return result;
}

/** In place, with the deltas of its morph targets. */
export function moveVectors(
  { size, values }: Attribute,
  targets: Float32Array[],
  matrixAt: (vertex: number) => mat4,
  semantic: string,
): void {
  const isPoint = semantic === 'POSITION';
  let [given, m] = [IDENTITY, IDENTITY];
  for (let vertex = 0, at = 0; at < values.length; vertex++, at += size) {
    const next = matrixAt(vertex);
    if (next !== given) [given, m] = [next, semantic === 'NORMAL' ? normalMatrix(next) : next];
    const x = m[0] * values[at] + m[4] * values[at + 1] + m[8] * values[at + 2];
    const y = m[1] * values[at] + m[5] * values[at + 1] + m[9] * values[at + 2];
    const z = m[2] * values[at] + m[6] * values[at + 1] + m[10] * values[at + 2];
    const factor = isPoint ? 1 : 1 / Math.sqrt(x * x + y * y + z * z);
    if (!Number.isFinite(factor)) continue;
    values[at] = isPoint ? x + m[12] : x * factor;
    values[at + 1] = isPoint ? y + m[13] : y * factor;
    values[at + 2] = isPoint ? z + m[14] : z * factor;
    for (const deltas of targets) deltas.set(scale(transformVector(m, vectorAt(deltas, vertex)), factor), vertex * 3);
  }
}

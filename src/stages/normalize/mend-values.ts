import { Primitive, type Accessor, type Document, type Material, type vec3, type vec4 } from '@gltf-transform/core';
import { listPrimitives, readFloats, readIndices } from '../shared/accessors.js';
import type { Repairs } from './repairs.js';
import { makeUnit, NO_ROTATION } from './unit-length.js';

const UP = [0, 1, 0];
const RIGHT = [1, 0, 0];

/** Mends normals, tangents, vertex colours, node rotations and material factors. */
export function mendValues(document: Document, repairs: Repairs): void {
  const seen = new Set<Accessor>();
  for (const primitive of listPrimitives(document)) {
    for (const semantic of primitive.listSemantics()) {
      const accessor = primitive.getAttribute(semantic)!;
      if (seen.has(accessor)) continue;
      seen.add(accessor);
      if (semantic === 'NORMAL') repairs.add('VECTORS_MENDED', mendNormals(primitive, readFloats(accessor)));
      if (semantic === 'TANGENT') repairs.add('VECTORS_MENDED', mendTangents(readFloats(accessor)));
      if (semantic === 'COLOR_0') repairs.add('RANGES_MENDED', clampAll(readFloats(accessor)));
    }
  }
  for (const node of document.getRoot().listNodes()) {
    const rotation: vec4 = [...node.getRotation()];
    if (!makeUnit(rotation, 0, NO_ROTATION) && clampAll(rotation, -1) === 0) continue;
    node.setRotation(rotation);
    repairs.add('ROTATIONS_MENDED');
  }
  for (const material of document.getRoot().listMaterials()) repairs.add('RANGES_MENDED', mendFactors(material));
}

function mendNormals(primitive: Primitive, normals: Float32Array): number {
  let mended = 0;
  let faceNormals: Float32Array | undefined;
  for (let at = 0; at < normals.length; at += 3) {
    const isZero = normals[at] === 0 && normals[at + 1] === 0 && normals[at + 2] === 0;
    if (isZero) normals.set((faceNormals ??= sumFaceNormals(primitive)).subarray(at, at + 3), at);
    if (makeUnit(normals, at, UP) || isZero) mended++;
  }
  return mended;
}

/** For each vertex, the sum of its triangles' normals, weighted by area. */
function sumFaceNormals(primitive: Primitive): Float32Array {
  const position = primitive.getAttribute('POSITION');
  const points = position ? readFloats(position) : new Float32Array(0);
  const sums = new Float32Array(points.length);
  const indices = primitive.getMode() === Primitive.Mode.TRIANGLES ? readIndices(primitive) : [];
  for (let first = 0; first + 2 < indices.length; first += 3) {
    const corners = [indices[first] * 3, indices[first + 1] * 3, indices[first + 2] * 3];
    const edge = (corner: number, axis: number): number =>
      points[corners[corner] + (axis % 3)] - points[corners[0] + (axis % 3)];
    for (let axis = 0; axis < 3; axis++) {
      const cross = edge(1, axis + 1) * edge(2, axis + 2) - edge(1, axis + 2) * edge(2, axis + 1);
      for (const corner of corners) sums[corner + axis] += cross;
    }
  }
  return sums;
}

function mendTangents(tangents: Float32Array): number {
  let mended = 0;
  for (let at = 0; at < tangents.length; at += 4) {
    if (makeUnit(tangents, at, RIGHT) || Math.abs(tangents[at + 3]) !== 1) mended++;
    tangents[at + 3] = tangents[at + 3] < 0 ? -1 : 1;
  }
  return mended;
}

function mendFactors(material: Material): number {
  const color: vec4 = [...material.getBaseColorFactor()];
  const emissive: vec3 = [...material.getEmissiveFactor()];
  const scalars = [material.getMetallicFactor(), material.getRoughnessFactor(), material.getOcclusionStrength()];
  const mended = clampAll(color) + clampAll(emissive) + clampAll(scalars) + Number(material.getAlphaCutoff() < 0);
  material.setBaseColorFactor(color).setEmissiveFactor(emissive).setAlphaCutoff(Math.max(material.getAlphaCutoff(), 0));
  material.setMetallicFactor(scalars[0]).setRoughnessFactor(scalars[1]).setOcclusionStrength(scalars[2]);
  return mended;
}

function clampAll(values: Float32Array | number[], least: number = 0): number {
  let clamped = 0;
  for (let at = 0; at < values.length; at++) {
    if (values[at] >= least && values[at] <= 1) continue;
    values[at] = values[at] > 1 ? 1 : least;
    clamped++;
  }
  return clamped;
}

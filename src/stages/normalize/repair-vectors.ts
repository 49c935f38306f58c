// Each of these repairs values in place, and returns how many needed it.
import { Primitive, type AnimationSampler } from '@gltf-transform/core';
import { computeCornerNormals, trianglesAsPolygons } from '../../mesh/normals.js';
import { readFloats, readIndices, writeFloats } from '../../scene/accessors.js';

/** Just inside the validator's tolerance of 0.00674. */
const TOLERANCE = 0.006;

const UP = [0, 1, 0];
const RIGHT = [1, 0, 0];
const NO_ROTATION = [0, 0, 0, 1];

export function repairNormals(primitive: Primitive): number {
  const normals = floatsOf(primitive, 'NORMAL');
  let repaired = 0;
  let computed: Float32Array | undefined;
  for (let at = 0; at < normals.length; at += 3) {
    const isZero = normals[at] === 0 && normals[at + 1] === 0 && normals[at + 2] === 0;
    if (isZero) normals.set((computed ??= computeVertexNormals(primitive)).subarray(at, at + 3), at);
    if (makeUnit(normals, at, UP) || isZero) repaired++;
  }
  return repaired;
}

function computeVertexNormals(primitive: Primitive): Float32Array {
  const positions = floatsOf(primitive, 'POSITION');
  const indices = primitive.getMode() === Primitive.Mode.TRIANGLES ? readIndices(primitive) : [];
  const ofCorner = computeCornerNormals(trianglesAsPolygons(positions, indices), () => true);
  const normals = new Float32Array(positions.length);
  for (let at = 0; at < ofCorner.length; at++) normals[indices[Math.floor(at / 3)] * 3 + (at % 3)] = ofCorner[at];
  return normals;
}

export function repairTangents(primitive: Primitive): number {
  const tangents = floatsOf(primitive, 'TANGENT');
  let repaired = 0;
  for (let at = 0; at < tangents.length; at += 4) {
    if (makeUnit(tangents, at, RIGHT) || Math.abs(tangents[at + 3]) !== 1) repaired++;
    tangents[at + 3] = tangents[at + 3] < 0 ? -1 : 1;
  }
  return repaired;
}

export function repairRotations(sampler: AnimationSampler): number {
  const output = sampler.getOutput();
  if (!output) return 0;
  const values = readFloats(output);
  // A spline's tangents, which stand on both sides of each value, may have any length.
  const [first, stride] = sampler.getInterpolation() === 'CUBICSPLINE' ? [4, 12] : [0, 4];
  let repaired = 0;
  for (let at = first; at < values.length; at += stride) if (makeUnit(values, at, NO_ROTATION)) repaired++;
  if (repaired > 0) writeFloats(output, values);
  return repaired;
}

export function repairColors(primitive: Primitive): number {
  const colors = floatsOf(primitive, 'COLOR_0');
  let repaired = 0;
  for (let at = 0; at < colors.length; at++) {
    if (colors[at] >= 0 && colors[at] <= 1) continue;
    colors[at] = colors[at] > 1 ? 1 : 0;
    repaired++;
  }
  return repaired;
}

/** Scales the `fallback.length` values at `start` to unit length, or zeros to `fallback`. Returns whether it had to. */
function makeUnit(values: Float32Array, start: number, fallback: number[]): boolean {
  let squares = 0;
  for (let axis = 0; axis < fallback.length; axis++) squares += values[start + axis] ** 2;
  const length = Math.sqrt(squares);
  if (Math.abs(length - 1) <= TOLERANCE) return false;
  for (let axis = 0; axis < fallback.length; axis++) {
    values[start + axis] = length > 1e-20 ? values[start + axis] / length : fallback[axis];
  }
  return true;
}

function floatsOf(primitive: Primitive, semantic: string): Float32Array {
  const accessor = primitive.getAttribute(semantic);
  return accessor ? readFloats(accessor) : new Float32Array(0);
}

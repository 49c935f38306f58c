import type { Accessor, Primitive, TypedArray } from '@gltf-transform/core';
import { readFloats, writeFloats } from '../../scene/accessors.js';

/** The validator's tolerance, for each weight that is not zero. */
const SUM_TOLERANCE = 2e-7;

/** Leaves each vertex with distinct joints whose weights are positive and sum to 1. Returns how many changed. */
export function repairWeights(primitive: Primitive): number {
  const accessors: Accessor[] = [];
  const joints: TypedArray[] = [];
  for (let set = 0; primitive.getAttribute(`WEIGHTS_${set}`) && primitive.getAttribute(`JOINTS_${set}`); set++) {
    accessors.push(primitive.getAttribute(`WEIGHTS_${set}`)!);
    joints.push(primitive.getAttribute(`JOINTS_${set}`)!.getArray()!);
  }
  const weights = accessors.map(readFloats);
  const vertexJoints = new Uint32Array(weights.length * 4);
  const vertexWeights = new Float32Array(weights.length * 4);

  let repaired = 0;
  for (let start = 0; start < (weights[0]?.length ?? 0); start += 4) {
    for (let slot = 0; slot < vertexWeights.length; slot++) {
      vertexJoints[slot] = joints[slot >> 2][start + (slot & 3)];
      vertexWeights[slot] = weights[slot >> 2][start + (slot & 3)];
    }
    if (!repairVertex(vertexJoints, vertexWeights)) continue;
    vertexWeights.forEach((weight, slot) => (weights[slot >> 2][start + (slot & 3)] = weight));
    repaired++;
  }
  if (repaired > 0) accessors.forEach((accessor, set) => writeFloats(accessor, weights[set]));
  return repaired;
}

function repairVertex(joints: Uint32Array, weights: Float32Array): boolean {
  let changed = false;
  for (let slot = 0; slot < weights.length; slot++) {
    if (weights[slot] === 0) continue;
    const first = joints.indexOf(joints[slot]);
    const twin =
      first === slot ? -1 : joints.findIndex((joint, at) => at < slot && joint === joints[slot] && weights[at] > 0);
    if (weights[slot] > 0 && twin < 0) continue;
    if (weights[slot] > 0) weights[twin] += weights[slot];
    weights[slot] = 0;
    changed = true;
  }

  let sum = 0;
  let used = 0;
  for (const weight of weights) {
    sum = Math.fround(sum + weight);
    if (weight > 0) used++;
  }
  if (!changed && used > 0 && Math.abs(sum - 1) <= SUM_TOLERANCE * used) return false;
  if (used === 0) weights[0] = 1;
  else for (let slot = 0; slot < weights.length; slot++) weights[slot] /= sum;
  return true;
}

import type { Document, Node, Skin } from '@gltf-transform/core';
import { listInfluences, mapAttributes, type Geometry } from '../mesh/geometry.js';
import { IDENTITY, type mat4 } from '../support/matrix.js';
import { createAccessor } from './accessors.js';

export function createSkin(document: Document, name: string, bindings: Binding[]): Skin {
  // The last row is set afresh, since the validator allows it no rounding error.
  const matrices = new Float32Array(
    bindings.flatMap(({ inverse }) => inverse.map((v, at) => (at % 4 < 3 ? v : +(at === 15)))),
  );
  const skin = document.createSkin(name).setInverseBindMatrices(createAccessor(document, 16, matrices));
  for (const { joint } of bindings) skin.addJoint(joint);
  return skin;
}

/** Adds to `used` the joint numbers that carry weight. */
export function collectUsedJoints(geometry: Geometry, used: Set<number>): void {
  for (const { joints, weights } of listInfluences(geometry)) {
    weights.forEach((weight, at) => weight > 0 && used.add(joints[at]));
  }
}

/** Renumbers the joints. Where two of a vertex become one, their weights add up. */
export function renumberJoints(geometry: Geometry, numbers: number[]): Geometry {
  const result = mapAttributes(geometry, (attribute, semantic) =>
    /^(JOINTS|WEIGHTS)_/.test(semantic) ? { size: 4, values: new Float32Array(attribute.values.length) } : attribute,
  );
  const [before, after] = [listInfluences(geometry), listInfluences(result)];
  for (let first = 0; first < (before[0]?.joints.length ?? 0); first += 4) {
    const shares = new Map<number, number>();
    for (const { joints, weights } of before) {
      for (let at = first; at < first + 4; at++) {
        const joint = numbers[joints[at]] ?? 0;
        if (weights[at] > 0) shares.set(joint, (shares.get(joint) ?? 0) + weights[at]);
      }
    }
    [...shares].forEach(([joint, weight], slot) => {
      after[slot >> 2].joints[first + (slot & 3)] = joint;
      after[slot >> 2].weights[first + (slot & 3)] = Math.min(weight, 1);
    });
  }
  return result;
}

/** A joint and its inverse bind matrix. */
export interface Binding {
  joint: Node;
  inverse: mat4;
}

export function listBindings(skin: Skin): Binding[] {
  const matrices = skin.getInverseBindMatrices();
  return skin
    .listJoints()
    .map((joint, at) => ({ joint, inverse: (matrices?.getElement<number[]>(at, []) as mat4) ?? IDENTITY }));
}

/** A function from a vertex to the blend of its joints' matrices. */
export function blendJoints(geometry: Geometry, matrices: mat4[]): (vertex: number) => mat4 {
  const influences = listInfluences(geometry);
  return (vertex) => {
    const whole = influences[0]?.weights[vertex * 4] === 1 && matrices[influences[0].joints[vertex * 4]];
    if (whole) return whole;
    const blend: mat4 = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (const { joints, weights } of influences) {
      for (let at = vertex * 4; at < vertex * 4 + 4; at++) {
        const matrix = matrices[joints[at]];
        if (matrix && weights[at]) for (let k = 0; k < 16; k++) blend[k] += weights[at] * matrix[k];
      }
    }
    const total = blend[15];
    if (!(total > 0)) return IDENTITY;
    for (let k = 0; k < 16; k++) blend[k] /= total;
    return blend;
  };
}

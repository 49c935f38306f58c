/** A COLLADA node's transform is a list of steps, any number of which an animation may change. */
import { compose } from '../../scene/pose.js';
import {
  cross,
  IDENTITY,
  multiply,
  normalize,
  scale,
  scaling,
  subtract,
  translation,
  vectorAt,
  type mat4,
} from '../../support/matrix.js';
import type { XmlElement } from '../xml/tree.js';
import { numbersIn, toMatrix } from './collada-file.js';

export interface Step {
  kind: string;
  sid?: string;
  values: Float64Array;
}

const MATRICES: Record<string, (values: Float64Array) => mat4> = {
  matrix: (values) => toMatrix(values),
  translate: (values) => translation(vectorAt(values, 0)),
  scale: (values) => scaling(vectorAt(values, 0)),
  rotate(values) {
    const [axis, half] = [normalize(vectorAt(values, 0), [0, 0, 0]), (values[3] * Math.PI) / 360];
    return compose([0, 0, 0], [...scale(axis, Math.sin(half)), Math.cos(half)], [1, 1, 1]);
  },
  lookat(values) {
    const [eye, target, up] = [0, 1, 2].map((at) => vectorAt(values, at));
    const z = normalize(subtract(eye, target));
    const x = normalize(cross(up, z), [1, 0, 0]);
    return [...x, 0, ...cross(z, x), 0, ...z, 0, ...eye, 1];
  },
};

export function readSteps(node: XmlElement): Step[] {
  return node.children
    .filter(({ name }) => Object.hasOwn(MATRICES, name))
    .map((step) => ({ kind: step.name, sid: step.attributes.sid, values: numbersIn(step) }));
}

export function matrixOfSteps(steps: Step[]): mat4 {
  return steps.reduce((matrix, { kind, values }) => multiply(matrix, MATRICES[kind](values)), IDENTITY);
}

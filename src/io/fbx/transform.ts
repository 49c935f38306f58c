/** A model's transform, which FBX spreads over nine properties, as one translation, rotation and scale. */
import { compose } from '../../scene/pose.js';
import {
  add,
  cross,
  multiplyQuaternions,
  scale,
  subtract,
  type mat4,
  type vec3,
  type vec4,
} from '../../support/matrix.js';
import { eulerToQuat } from './babylon.js';
import type { FbxObject } from './objects.js';

export interface Transform {
  translation: vec3;
  rotation: vec4;
  scale: vec3;
}

/** The value of a model's property, at rest or at one moment of a take. */
export type Pose = (model: FbxObject, property: string) => vec3;

export const SCALING = 'Lcl Scaling';
export const ROTATION = 'Lcl Rotation';
export const TRANSFORM_PROPERTIES = [
  ...['Lcl Translation', ROTATION, SCALING, 'PreRotation', 'PostRotation'],
  ...['RotationOffset', 'RotationPivot', 'ScalingOffset', 'ScalingPivot'],
];

const XYZ = 0;

export const restPose: Pose = (model, property) => model.vector(property, property === SCALING ? 1 : 0);

/** Without this switch, the rotation order and the pre- and post-rotation are stored but not applied. */
function isRotationActive(model: FbxObject): boolean {
  return model.number('RotationActive') !== 0 && !model.number('RotationSpaceForLimitOnly');
}

export function rotationOrderOf(model: FbxObject): number {
  return isRotationActive(model) ? (model.number('RotationOrder') ?? XYZ) : XYZ;
}

/** T · Roff · Rp · Rpre · R · Rpost⁻¹ · Rp⁻¹ · Soff · Sp · S · Sp⁻¹, in the file's units. */
export function localTransform(model: FbxObject, pose: Pose): Transform {
  const value = (property: string): vec3 => pose(model, property);
  let rotation = eulerToQuat(value(ROTATION), rotationOrderOf(model));
  if (isRotationActive(model)) {
    const [x, y, z, w] = eulerToQuat(value('PostRotation'), XYZ);
    const before = eulerToQuat(value('PreRotation'), XYZ);
    rotation = multiplyQuaternions(multiplyQuaternions(before, rotation), [-x, -y, -z, w]);
  }
  const [factors, scalingPivot, rotationPivot] = [value(SCALING), value('ScalingPivot'), value('RotationPivot')];
  const scaled = add(value('ScalingOffset'), subtract(scalingPivot, times(scalingPivot, factors)));
  const rotated = add(rotationPivot, rotate(rotation, subtract(scaled, rotationPivot)));
  return {
    translation: add(add(value('Lcl Translation'), value('RotationOffset')), rotated),
    rotation,
    scale: factors,
  };
}

/** Moves a model's own geometry, and is not passed on to its children. */
export function geometricMatrix(model: FbxObject): mat4 {
  const rotation = eulerToQuat(model.vector('GeometricRotation'), XYZ);
  const [translation, factors] = [model.vector('GeometricTranslation'), model.vector('GeometricScaling', 1)];
  return compose(translation, rotation, factors);
}

export const times = (a: vec3, b: vec3): vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];

function rotate([x, y, z, w]: vec4, vector: vec3): vec3 {
  const twice = scale(cross([x, y, z], vector), 2);
  return add(add(vector, scale(twice, w)), cross([x, y, z], twice));
}

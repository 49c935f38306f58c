import type { Document, Node } from '@gltf-transform/core';
import { KHRLightsPunctual } from '@gltf-transform/extensions';
import type { FindingSink } from '../../support/findings.js';
import { multiplyQuaternions, type vec3, type vec4 } from '../../support/matrix.js';
import { dropped } from '../faults.js';
import { clamp01 } from '../legacy-material/legacy-material.js';
import type { ModelNode } from './hierarchy.js';
import type { FbxObject } from './objects.js';

const RADIANS = Math.PI / 180;
const MILLIMETRES_AN_INCH = 25.4;
/** `ApertureMode`: what states the field of view. */
const [BOTH_ANGLES, HORIZONTAL_ANGLE, VERTICAL_ANGLE] = [0, 1, 2];
/** By `LightType`. Area and volume lights follow. */
const LIGHT_TYPES = ['point', 'directional', 'spot'] as const;
/** An orthographic camera's `OrthoZoom` of 1 shows this many units across. */
const ORTHO_UNITS = 30;

export function addCamera(document: Document, own: ModelNode, source: FbxObject, report: FindingSink): void {
  const { metresAUnit, isMirrored } = own.space;
  const positive = (name: string, usual: number): number => (source.number(name)! > 0 ? source.number(name)! : usual);
  const aspect = positive('AspectWidth', positive('AspectW', 4)) / positive('AspectHeight', positive('AspectH', 3));
  const near = positive('NearPlane', 10) * metresAUnit;
  const camera = document.createCamera(own.model.name).setZNear(near);
  camera.setZFar(Math.max(positive('FarPlane', 4000) * metresAUnit, 2 * near));

  const fromHorizontal = (degrees: number): number => 2 * Math.atan(Math.tan((degrees * RADIANS) / 2) / aspect);
  const ofLens =
    2 * Math.atan((positive('FilmHeight', 0.612) * MILLIMETRES_AN_INCH) / (2 * positive('FocalLength', 35)));
  const angles: Record<number, number | undefined> = {
    [BOTH_ANGLES]: positive('FieldOfViewY', 40) * RADIANS,
    [HORIZONTAL_ANGLE]: fromHorizontal(positive('FieldOfView', 40)),
    [VERTICAL_ANGLE]: positive('FieldOfView', 40) * RADIANS,
  };
  const angle = angles[source.number('ApertureMode') ?? VERTICAL_ANGLE] ?? ofLens;
  const halfWidth = (positive('OrthoZoom', 1) * ORTHO_UNITS * metresAUnit) / 2;
  if (![aspect, near, halfWidth, angle].every((value) => value > 1e-9 && value < 1e12) || angle >= Math.PI) {
    camera.dispose();
    return dropped(report, own.model.place('camera'), 'its projection is not valid; left out');
  }
  if (source.number('CameraProjectionType') === 1)
    camera
      .setType('orthographic')
      .setXMag(halfWidth)
      .setYMag(halfWidth / aspect);
  else camera.setYFov(angle).setAspectRatio(aspect);
  // An FBX camera looks along +X.
  aimedNode(document, own, report, [0, isMirrored ? Math.SQRT1_2 : -Math.SQRT1_2, 0, Math.SQRT1_2]).setCamera(camera);
}

export function addLight(document: Document, own: ModelNode, source: FbxObject, report: FindingSink): void {
  const type = LIGHT_TYPES[source.number('LightType') ?? 0];
  if (!type) return dropped(report, own.model.place('light'), 'glTF has no area or volume lights; left out');
  const isOn = source.number('CastLight') !== 0 && source.number('CastLightOnObject') !== 0;
  const light = document
    .createExtension(KHRLightsPunctual)
    .createLight(own.model.name)
    .setType(type)
    .setColor(source.vector('Color', 1).map(clamp01) as vec3)
    .setIntensity(isOn ? Math.max(source.number('Intensity') ?? 100, 0) / 100 : 0);
  if (type === 'spot') {
    // FBX measures across the whole cone, and glTF from its axis.
    const [inner = 0, outer = 45] = [
      source.number('InnerAngle') ?? source.number('HotSpot'),
      source.number('OuterAngle') ?? source.number('Cone angle'),
    ];
    const half = Math.min(Math.max(outer, inner, 0.1), 179.9) * (RADIANS / 2);
    light.setOuterConeAngle(half).setInnerConeAngle(Math.min(Math.max(inner, 0) * (RADIANS / 2), 0.999 * half));
  }
  // An FBX light shines along -Y.
  aimedNode(document, own, report, [-Math.SQRT1_2, 0, 0, Math.SQRT1_2]).setExtension(
    KHRLightsPunctual.EXTENSION_NAME,
    light,
  );
}

/** A node that is turned by `aim` from the model's: its own, unless something else depends on that. */
function aimedNode(document: Document, own: ModelNode, report: FindingSink, aim: vec4): Node {
  const { node, model } = own;
  if (model.inputs.some(({ property }) => property === 'LookAtProperty')) {
    const message = 'it has its own rotation, and does not follow its target';
    report({ code: 'INPUT_DROPPED', severity: 'info', place: model.place('node'), message });
  }
  const isJoint = model.owners.some(({ object }) => object.kind === 'Deformer');
  if (own.aim || isJoint || own.children.length > 0 || model.inputsOf('Geometry').length > 0) {
    const child = document.createNode(model.name).setRotation(aim);
    node.addChild(child);
    return child;
  }
  own.aim = aim;
  return node.setRotation(multiplyQuaternions(node.getRotation(), aim));
}

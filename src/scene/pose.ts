/** Where nodes and vertices are while no animation plays. */
import { MathUtils, type mat4, type Node, type Skin, type vec3, type vec4 } from '@gltf-transform/core';
import { listInfluences, type Geometry } from '../mesh/geometry.js';
import { memoize } from '../support/collections.js';
import { IDENTITY, length, multiply } from '../support/matrix.js';
import { listKeyValues, tracksByNode } from './animation/tracks.js';
import { listSubtree } from './nodes.js';
import type { Level } from './submeshes.js';

export type Pose = (node: Node) => mat4;

export function compose(translation: vec3, rotation: vec4, scale: vec3): mat4 {
  return MathUtils.compose(translation, rotation, scale, [...IDENTITY]);
}

/** World matrices, without the recursion and the repeated work of `getWorldMatrix`. */
export function computePose(roots: Node[], localOf: Pose = (node) => node.getMatrix()): Pose {
  const matrices = new Map(roots.map((root) => [root, localOf(root)]));
  for (const node of listSubtree(roots)) {
    for (const child of node.listChildren()) matrices.set(child, multiply(matrices.get(node)!, localOf(child)));
  }
  return (node) => matrices.get(node) ?? node.getWorldMatrix();
}

/** The rest pose, except that a node which an animation grows from nearly nothing has its full size. */
export function computeShownPose({ document, roots }: Level): Pose {
  const tracks = tracksByNode(document);
  return computePose(roots, (node) => {
    let scale = node.getScale();
    const least = 4 * length(scale);
    for (const track of tracks.get(node) ?? []) {
      if (track.path !== 'scale') continue;
      for (const key of listKeyValues(track) as vec3[]) if (length(key) > Math.max(least, length(scale))) scale = key;
    }
    return compose(node.getTranslation(), node.getRotation(), scale);
  });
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

export function poseBindings(bindings: Binding[], pose: Pose): mat4[] {
  return bindings.map(({ joint, inverse }) => multiply(pose(joint), inverse));
}

export function createSkinPoser(pose: Pose): (skin: Skin) => mat4[] {
  return memoize((skin) => poseBindings(listBindings(skin), pose));
}

/** A function from a vertex to the blend of its joints' matrices. */
export function blendJoints(geometry: Geometry, matrices: mat4[]): (vertex: number) => mat4 {
  const influences = listInfluences(geometry);
  return (vertex) => {
    const blend = IDENTITY.map(() => 0) as mat4;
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

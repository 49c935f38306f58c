/** A turn, a uniform scale and a move of the whole model, applied to its roots and their keyframes. */
import type { Document, Node } from '@gltf-transform/core';
import { listEmitters } from '../extensions/index.js';
import { listTracks, mapTrack, type Track } from './animation/tracks.js';
import { listLowerLevels } from './levels.js';
import { shownScene } from './nodes.js';
import { compose, Pose, restValue } from './pose.js';
import {
  multiplyQuaternions,
  scale,
  transformPoint,
  transformVector,
  type mat4,
  type vec3,
  type vec4,
} from '../support/matrix.js';

/** Turns, then scales, then moves. */
export interface Placement {
  rotation: vec4;
  factor: number;
  offset: vec3;
}

export const UNPLACED: Placement = { rotation: [0, 0, 0, 1], factor: 1, offset: [0, 0, 0] };

/** Without the noise that a quarter turn's quaternion leaves, so that a floor at 0 stays at 0. */
export function matrixOf({ rotation, factor, offset }: Placement): mat4 {
  const turn = compose([0, 0, 0], rotation, [1, 1, 1]).slice(0, 12);
  const exact = turn.map((value) => (Math.abs(value - Math.round(value)) < 1e-14 ? Math.round(value) : value));
  return [...exact.map((value) => value * factor), ...offset, 1] as mat4;
}

export function turnAbout(axis: number, radians: number): vec4 {
  const rotation: vec4 = [0, 0, 0, Math.cos(radians / 2)];
  rotation[axis] = Math.sin(radians / 2);
  return rotation;
}

/** The rest pose as it would be after a placement. */
export function placedPose(document: Document, placement: Placement): Pose {
  const [roots, change] = [listRoots(document), createChange(placement)];
  return new Pose((node, path) => (roots.has(node) ? change(path, restValue(node, path)) : undefined));
}

export function applyPlacement(document: Document, placement: Placement): void {
  const [roots, change] = [listRoots(document), createChange(placement)];
  for (const root of roots) {
    root.setTranslation(change('translation', root.getTranslation()) as vec3);
    root.setRotation(change('rotation', root.getRotation()) as vec4);
    root.setScale(change('scale', root.getScale()) as vec3);
  }
  const isChanged = {
    translation: true,
    rotation: placement.rotation[3] !== 1,
    scale: placement.factor !== 1,
    weights: false,
  };
  for (const track of listTracks(document).filter(({ node, path }) => roots.has(node) && isChanged[path])) {
    const old = track.channel.getSampler()!;
    mapTrack(document, track, (element, keyValue) => change(track.path, element, element !== keyValue));
    if (old.listParents().some(({ propertyType }) => propertyType === 'AnimationChannel')) continue;
    const output = old.getOutput()!;
    old.dispose();
    if (output.listParents().length === 1) output.dispose();
  }
}

function listRoots(document: Document): Set<Node> {
  const roots = (shownScene(document)?.listChildren() ?? []).flatMap((root) => [root, ...listLowerLevels(root)]);
  // A skinned mesh follows its joints, whatever its own node does.
  const placesSomething = (root: Node): boolean =>
    !root.getSkin() || root.listChildren().length > 0 || root.getCamera() !== null || listEmitters(root).length > 0;
  return new Set(roots.filter(placesSomething));
}

function createChange(placement: Placement): (path: Track['path'], value: number[], isTangent?: boolean) => number[] {
  const matrix = matrixOf(placement);
  return (path, value, isTangent) => {
    if (path === 'translation') return (isTangent ? transformVector : transformPoint)(matrix, value as vec3);
    if (path === 'rotation') return multiplyQuaternions(placement.rotation, value as vec4);
    return path === 'scale' ? scale(value as vec3, placement.factor) : value;
  };
}

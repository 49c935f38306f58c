/**
 * Removes negative scale. Each node gets a flip F, a diagonal matrix of signs, and its world matrix W becomes W·F.
 * With F = F(parent)·sign(scale), its scale turns positive, its translation and rotation are seen through the parent's
 * flip, and its geometry takes F. That holds for every keyframe too, so the hierarchy and the animations stay.
 */
import type { Node, Skin, vec3, vec4 } from '@gltf-transform/core';
import { listKeyValues, mapTrack, tracksByNode, type Track } from '../../scene/animation/tracks.js';
import { listLowerLevels } from '../../scene/levels.js';
import { createSkin, listBindings } from '../../scene/skins.js';
import type { Level } from '../../scene/submeshes.js';
import { createNumbering } from '../../support/collections.js';
import { multiply, scaling } from '../../support/matrix.js';
import type { Changes } from '../changes.js';

const NO_FLIP: vec3 = [1, 1, 1];

const flips = (signs: number[]): boolean => signs.some((sign) => sign < 0);
const times = (a: number[], b: number[]): vec3 => [a[0] * b[0] + 0, a[1] * b[1] + 0, a[2] * b[2] + 0];
const signsOf = (scale: number[]): vec3 => scale.map((value) => (value < 0 ? -1 : 1)) as vec3;
const flipRotation = (q: number[], [x, y, z]: vec3): vec4 => [...times(q, [y * z, x * z, x * y]), q[3]];

export function bakeNegativeScale(level: Level, changes: Changes): void {
  const { document } = level;
  const tracks = tracksByNode(document);
  const flipOf = new Map<Node, vec3>();
  const parentFlips = new Map(level.roots.map((root) => [root, NO_FLIP]));
  for (const [node, parentFlip] of parentFlips) {
    const own = tracks.get(node) ?? [];
    const flip = times(parentFlip, makeScalePositive(level, node, own, changes));
    flipOf.set(node, flip);
    for (const child of node.listChildren()) parentFlips.set(child, flip);
    for (const lower of listLowerLevels(node)) parentFlips.set(lower, parentFlip);
    if (!flips(parentFlip)) continue;

    node
      .setTranslation(times(node.getTranslation(), parentFlip))
      .setRotation(flipRotation(node.getRotation(), parentFlip));
    for (const track of own) {
      if (track.path === 'translation') mapTrack(document, track, (value) => times(value, parentFlip));
      if (track.path === 'rotation') mapTrack(document, track, (value) => flipRotation(value, parentFlip));
    }
  }

  for (const submesh of level.submeshes) {
    const flip = flipOf.get(submesh.node) ?? NO_FLIP;
    if (flips(flip)) submesh.matrix = multiply(scaling(flip), submesh.matrix);
  }
  rebindSkins(level, flipOf);
}

/** Returns the signs that it took out. */
function makeScalePositive({ document }: Level, node: Node, tracks: Track[], changes: Changes): vec3 {
  const scaleTracks = tracks.filter(({ path }) => path === 'scale');
  const scales = [node.getScale(), ...scaleTracks.flatMap(listKeyValues)];
  if (!scales.some(flips)) return NO_FLIP;

  const signs = signsOf([0, 1, 2].map((axis) => scales.find((scale) => scale[axis] !== 0)?.[axis] ?? 1));
  changes.add(scales.some((scale) => flips(times(scale, signs))) ? 'FIT_SCALE_SIGN_LOST' : 'FIT_NEGATIVE_SCALE_BAKED');
  node.setScale(node.getScale().map(Math.abs) as vec3);
  for (const track of scaleTracks) mapTrack(document, track, (element, value) => times(element, signsOf(value)));
  return signs;
}

/** A bind matrix undoes the flip of the mesh, and that of its joint. */
function rebindSkins({ document }: Level, flipOf: Map<Node, vec3>): void {
  const number = createNumbering();
  const rebound = new Map<string, Skin>();
  for (const [node, flip] of flipOf) {
    const skin = node.getSkin();
    const jointFlip = (joint: Node): vec3 => flipOf.get(joint) ?? NO_FLIP;
    if (!skin || ![flip, ...skin.listJoints().map(jointFlip)].some(flips)) continue;
    const key = [number(skin), flip].join();
    if (!rebound.has(key)) {
      const bindings = listBindings(skin).map(({ joint, inverse }) => ({
        joint,
        inverse: multiply(multiply(scaling(jointFlip(joint)), inverse), scaling(flip)),
      }));
      rebound.set(key, createSkin(document, skin.getName(), bindings).setSkeleton(skin.getSkeleton()));
    }
    node.setSkin(rebound.get(key)!);
  }
}

import type { Accessor, Document, Node, Primitive, Skin, TypedArray } from '@gltf-transform/core';
import { listSubtree } from '../../home/levels.js';
import { listPrimitives, readFloats, writeFloats } from '../shared/accessors.js';
import type { Repairs } from './repairs.js';

/** The validator's tolerance, for each weight that is not zero. */
const SUM_TOLERANCE = 2e-7;

export function mendSkins(document: Document, repairs: Repairs): void {
  for (const primitive of listPrimitives(document)) repairs.add('WEIGHTS_MENDED', mendWeights(primitive));
  for (const skin of document.getRoot().listSkins()) {
    repairs.add('BIND_MATRICES_MENDED', mendBindMatrices(skin.getInverseBindMatrices()));
    repairs.add('SKINS_MENDED', Number(mendSkeleton(document, skin)));
  }
}

/** Leaves each vertex with distinct joints whose weights are positive and sum to 1. */
function mendWeights(primitive: Primitive): number {
  const accessors: Accessor[] = [];
  const joints: TypedArray[] = [];
  for (let set = 0; primitive.getAttribute(`WEIGHTS_${set}`) && primitive.getAttribute(`JOINTS_${set}`); set++) {
    accessors.push(primitive.getAttribute(`WEIGHTS_${set}`)!);
    joints.push(primitive.getAttribute(`JOINTS_${set}`)!.getArray()!);
  }
  const weights = accessors.map(readFloats);
  const vertexJoints = new Uint32Array(weights.length * 4);
  const vertexWeights = new Float32Array(weights.length * 4);

  let mended = 0;
  for (let start = 0; start < (weights[0]?.length ?? 0); start += 4) {
    for (let slot = 0; slot < vertexWeights.length; slot++) {
      vertexJoints[slot] = joints[slot >> 2][start + (slot & 3)];
      vertexWeights[slot] = weights[slot >> 2][start + (slot & 3)];
    }
    if (!mendVertex(vertexJoints, vertexWeights)) continue;
    vertexWeights.forEach((weight, slot) => (weights[slot >> 2][start + (slot & 3)] = weight));
    mended++;
  }
  if (mended > 0) accessors.forEach((accessor, set) => writeFloats(accessor, weights[set]));
  return mended;
}

function mendVertex(joints: Uint32Array, weights: Float32Array): boolean {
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

function mendBindMatrices(accessor: Accessor | null): number {
  const values = accessor ? readFloats(accessor) : [];
  let mended = 0;
  for (let at = 0; at < values.length; at += 16) {
    if (values[at + 3] === 0 && values[at + 7] === 0 && values[at + 11] === 0 && values[at + 15] === 1) continue;
    values[at + 3] = values[at + 7] = values[at + 11] = 0;
    values[at + 15] = 1;
    mended++;
  }
  return mended;
}

/** glTF wants all joints under one node, and `skeleton`, where it is given, above them all. */
function mendSkeleton(document: Document, skin: Skin): boolean {
  const joints = skin.listJoints();
  const tops = listTops(joints);
  const scene = document
    .getRoot()
    .listScenes()
    .find((candidate) => tops.every((top) => top.listParents().includes(candidate)));
  if (tops.length > 1 && scene) {
    const root = document.createNode('Skeleton');
    for (const top of tops) root.addChild(top);
    scene.addChild(root);
    skin.setSkeleton(root);
    return true;
  }

  const skeleton = skin.getSkeleton();
  const below = new Set(listSubtree(skeleton ? [skeleton] : tops));
  if (joints.every((joint) => below.has(joint))) return false;
  skin.setSkeleton(tops.length === 1 ? tops[0] : null);
  return true;
}

/** The roots of the trees that the nodes are in. */
function listTops(nodes: Node[]): Node[] {
  const seen = new Set(nodes);
  const tops: Node[] = [];
  for (const node of seen) {
    const parent = node.getParentNode();
    if (parent) seen.add(parent);
    else tops.push(node);
  }
  return tops;
}

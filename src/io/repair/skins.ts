import type { Document, Mesh, Node, Primitive, Skin } from '@gltf-transform/core';
import { counted } from '../../support/text.js';
import { invalid, label, repaired } from '../faults.js';
import type { AccessorChecker } from './accessors.js';
import { countTargets } from './meshes.js';

export function checkSkins(document: Document, accessors: AccessorChecker): void {
  const root = document.getRoot();
  root.listSkins().forEach((skin, index) => checkMatrices(skin, label('skin', index, skin.getName()), accessors));
  root.listNodes().forEach((node, index) => {
    const [skin, mesh] = [node.getSkin(), node.getMesh()];
    if (!skin) return;
    const place = label('node', index, node.getName());
    const skinned = mesh?.listPrimitives().filter(isSkinned) ?? [];
    if (!mesh || skinned.length === 0) {
      node.setSkin(null);
      return repaired(accessors.report, place, 'it has a skin but no mesh with joints; the skin was taken off');
    }
    for (const primitive of skinned) checkJointIndices(primitive, skin.listJoints().length, place, accessors);
    if (skinned.length < mesh.listPrimitives().length) splitRigidParts(document, node, mesh, place, accessors);
  });
}

function isSkinned(primitive: Primitive): boolean {
  return primitive.getAttribute('JOINTS_0') !== null;
}

function checkMatrices(skin: Skin, place: string, accessors: AccessorChecker): void {
  if (!skin.getInverseBindMatrices()) return;
  const matrices = accessors.use(skin.getInverseBindMatrices()!, { role: 'bind matrices', types: ['MAT4'] }, place);
  skin.setInverseBindMatrices(matrices);
  const [array, joints, name] = [matrices.getArray()!, skin.listJoints().length, accessors.nameOf(matrices)];
  if (!(array instanceof Float32Array) || matrices.getCount() < joints) {
    throw invalid(`${place}: ${name} should hold a float matrix for each of ${counted(joints, 'joint')}`);
  }
  for (let at = 3; at < array.length; at += 4) {
    const expected = at % 16 === 15 ? 1 : 0;
    // Inverting a matrix leaves rounding errors in its last row.
    if (Math.abs(array[at] - expected) > 0.01) throw invalid(`${place}: matrix ${at >> 4} of ${name} is not affine`);
    array[at] = expected;
  }
}

function checkJointIndices(primitive: Primitive, count: number, place: string, accessors: AccessorChecker): void {
  for (let set = 0, accessor; (accessor = primitive.getAttribute(`JOINTS_${set}`)); set++) {
    const joints = accessor.getArray()!;
    const weights = primitive.getAttribute(`WEIGHTS_${set}`)!.getArray()!;
    for (let at = 0; at < joints.length; at++) {
      if (joints[at] < count) continue;
      if (weights[at] !== 0) {
        const found = `${accessors.nameOf(accessor)} names joint ${joints[at]}`;
        throw invalid(`${place}: ${found}, out of range: its skin has ${counted(count, 'joint')}`);
      }
      joints[at] = 0;
    }
  }
}

/** A skinned node may draw skinned primitives only. Viewers draw the others rigidly, as a child node does. */
function splitRigidParts(document: Document, node: Node, mesh: Mesh, place: string, accessors: AccessorChecker): void {
  if (countTargets(mesh) > 0) throw invalid(`${place}: only some primitives of its morphing mesh have joints`);
  const [skinned, rigid] = [document.createMesh(mesh.getName()), document.createMesh(mesh.getName())];
  for (const primitive of mesh.listPrimitives())
    (isSkinned(primitive) ? skinned : rigid).addPrimitive(primitive.clone());
  node.setMesh(skinned).addChild(document.createNode(node.getName()).setMesh(rigid));
  if (mesh.listParents().length === 1) [...mesh.listPrimitives(), mesh].forEach((part) => part.dispose());
  repaired(accessors.report, place, 'the primitives without joints were moved to a child node');
}

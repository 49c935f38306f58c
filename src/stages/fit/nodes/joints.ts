/** Takes joints out of skins, and skins out of a level, so that flattening can remove their nodes. */
import type { Node, Skin } from '@gltf-transform/core';
import { deformGeometry, transformGeometry } from '../../../mesh/transform.js';
import { movesNode, tracksByNode } from '../../../scene/animation/tracks.js';
import { listSubtree } from '../../../scene/nodes.js';
import { Pose } from '../../../scene/pose.js';
import {
  blendJoints,
  collectUsedJoints,
  createSkin,
  listBindings,
  renumberJoints,
  type Binding,
} from '../../../scene/skins.js';
import { isMorphed, isSkinned, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy } from '../../../support/collections.js';
import { IDENTITY, invert, multiply, nearlyEqual } from '../../../support/matrix.js';
import type { NodeTest } from './kept.js';

const listSkinnedSubmeshes = (level: Level): Map<Skin, Submesh[]> =>
  groupBy(level.submeshes.filter(isSkinned), ({ node }) => node.getSkin()!);

/**
 * Drops joints without weight, and hands the weights of a joint that never moves to the nearest node above that does.
 * Where the two were bound in different poses, only `rebind` does so: vertices are then moved so that the rest pose
 * stays, which is exact but for those that also follow a third joint.
 */
export function removeIdleJoints(level: Level, rebind: boolean, isKept: NodeTest): void {
  const tracks = tracksByNode(level.document);
  const pose = new Pose();
  const anchors = new Map([[level.roots[0], { node: level.roots[0], matrix: IDENTITY }]]);
  for (const parent of listSubtree(level.roots)) {
    const { node, matrix } = anchors.get(parent)!;
    for (const child of parent.listChildren()) {
      // An app may move a node that it looks up.
      const moves = isKept(child) || tracks.get(child)?.some(movesNode);
      anchors.set(
        child,
        moves ? { node: child, matrix: IDENTITY } : { node, matrix: multiply(matrix, child.getMatrix()) },
      );
    }
  }

  for (const [skin, submeshes] of listSkinnedSubmeshes(level)) {
    const old = listBindings(skin);
    const used = new Set<number>();
    for (const { geometry } of submeshes) collectUsedJoints(geometry, used);
    const isOwnAnchor = (n: number): number => +(anchors.get(old[n].joint)?.node === old[n].joint);

    const bindings: Binding[] = [];
    const places = new Map<Node, number>();
    const numbers: number[] = [];
    let isExact = true;
    for (const n of [...used].filter((joint) => old[joint]).sort((a, b) => isOwnAnchor(b) - isOwnAnchor(a) || a - b)) {
      const { node, matrix } = anchors.get(old[n].joint) ?? { node: old[n].joint, matrix: IDENTITY };
      const inverse = multiply(matrix, old[n].inverse);
      if (!places.has(node)) places.set(node, bindings.push({ joint: node, inverse }) - 1);
      const agrees = nearlyEqual(bindings[places.get(node)!].inverse, inverse);
      numbers[n] = agrees || rebind ? places.get(node)! : bindings.push(old[n]) - 1;
      isExact &&= agrees || !rebind;
    }
    if (
      !bindings.length ||
      (bindings.length === old.length && numbers.every((to, n) => bindings[to].joint === old[n].joint))
    )
      continue;

    const replacement = createSkin(level.document, skin.getName(), bindings);
    for (const submesh of submeshes) {
      const before = transformGeometry(submesh.geometry, submesh.matrix);
      const after = renumberJoints(before, numbers);
      const was = blendJoints(before, pose.jointMatrices(old));
      const is = blendJoints(after, pose.jointMatrices(bindings));
      submesh.geometry = isExact
        ? after
        : deformGeometry(after, (vertex) => multiply(invert(is(vertex)) ?? IDENTITY, was(vertex)));
      submesh.matrix = IDENTITY;
      submesh.node.setSkin(replacement);
    }
  }
}

/** Merges skins that agree on the joints they share, and puts the submeshes of each on one node, as their own does not place them. */
export function gatherSkinnedSubmeshes(level: Level, isKept: NodeTest): void {
  const groups: { bindings: Binding[]; places: Map<Node, number>; skins: Skin[]; submeshes: Submesh[] }[] = [];
  for (const [skin, submeshes] of listSkinnedSubmeshes(level)) {
    const own = listBindings(skin);
    let group = groups.find(({ bindings, places }) =>
      own.every(
        ({ joint, inverse }) => !places.has(joint) || nearlyEqual(bindings[places.get(joint)!].inverse, inverse),
      ),
    );
    if (!group) groups.push((group = { bindings: [], places: new Map(), skins: [], submeshes: [] }));
    const { bindings, places } = group;
    for (const binding of own) if (!places.has(binding.joint)) places.set(binding.joint, bindings.push(binding) - 1);
    const numbers = own.map(({ joint }) => places.get(joint)!);
    if (group.skins.length)
      for (const submesh of submeshes) submesh.geometry = renumberJoints(submesh.geometry, numbers);
    group.skins.push(skin);
    group.submeshes = group.submeshes.concat(submeshes);
  }

  const apart = new Set(
    level.submeshes.filter((submesh) => isMorphed(submesh) || isKept(submesh.node)).map(({ node }) => node),
  );
  for (const { bindings, skins, submeshes } of groups) {
    const skin = skins.length > 1 ? createSkin(level.document, skins[0].getName(), bindings) : skins[0];
    const holder = submeshes.find(({ node }) => !apart.has(node))?.node;
    for (const submesh of submeshes) {
      if (!apart.has(submesh.node) && submesh.node !== holder) [submesh.node] = [holder!, submesh.node.setSkin(null)];
      submesh.node.setSkin(skin);
    }
  }
}

import { type mat4, type Node, type vec3, type vec4 } from '@gltf-transform/core';
import { hasHalfTurn, readCurve } from '../../../scene/animation/curve.js';
import { mapTrack, movesNode, tracksByNode, type Track } from '../../../scene/animation/tracks.js';
import { listSubtree } from '../../../scene/nodes.js';
import { compose, toTrs, type Trs } from '../../../scene/pose.js';
import { isRigid, type Level } from '../../../scene/submeshes.js';
import {
  IDENTITY,
  multiply,
  multiplyQuaternions,
  nearlyEqual,
  scale,
  transformPoint,
  transformVector,
} from '../../../support/matrix.js';
import type { NodeTest } from './kept.js';

/** Null where the matrix shears, flattens or mirrors. */
export function decompose(matrix: mat4): Trs | null {
  const trs = toTrs(matrix);
  return trs[2].every((factor) => factor > 0) && nearlyEqual(matrix, compose(...trs)) ? trs : null;
}

const listDeformed = ({ submeshes }: Level): Set<Node> =>
  new Set(submeshes.filter((submesh) => !isRigid(submesh)).map(({ node }) => node));

/** The nodes that skins and morph targets need, whether or not they move. */
export function listDeformers(level: Level): Set<Node> {
  const holders = listDeformed(level);
  const skins = new Set([...holders].map((node) => node.getSkin()));
  return new Set([...holders, ...[...skins].flatMap((skin) => skin?.listJoints() ?? [])]);
}

/**
 * Removes the nodes below the level's one root that neither move nor deform anything, unless they are kept or wanted.
 * Their submeshes go to the nearest node that stays, and their transforms into those submeshes and into the nodes
 * below, keyframes included. Nothing moves. Returns how many nodes went.
 */
export function flatten(level: Level, isKept: NodeTest, isWanted: NodeTest): number {
  const keep: NodeTest = (node) => isKept(node) || isWanted(node);
  const nodes = listSubtree(level.roots);
  const tracks = tracksByNode(level.document);
  const deformed = listDeformed(level);
  const deformers = listDeformers(level);
  const movesOf = (node: Node): Track[] => tracks.get(node)?.filter(movesNode) ?? [];

  const needed = new Set([...deformers, ...level.submeshes.map(({ node }) => node), ...nodes.filter(keep)]);
  for (const node of nodes.toReversed()) if (node.listChildren().some((child) => needed.has(child))) needed.add(node);
  const stays = (node: Node): boolean =>
    needed.has(node) && (deformers.has(node) || keep(node) || movesOf(node).length > 0);

  const staying = new Set([nodes[0]]);
  // For each node, the one that takes over what hangs on it, and the matrix up to that.
  const anchors = new Map([[nodes[0], { node: nodes[0], matrix: IDENTITY }]]);
  const parents = new Map(nodes.flatMap((node) => node.listChildren().map((child) => [child, node])));
  const pin = (node: Node): void => {
    // A parent whose transform cannot be folded in has to stay too, and so on upwards.
    for (let next: Node | undefined = node; next && !staying.has(next);) {
      const parent: Node = parents.get(next)!;
      const above = anchors.get(parent)!;
      const isFolded = fold(level, next, above.matrix, movesOf(next));
      if (isFolded && above.node !== parent) above.node.addChild(next);
      staying.add(next);
      anchors.set(next, { node: next, matrix: IDENTITY });
      next = isFolded ? undefined : parent;
    }
  };
  for (const node of nodes.slice(1)) {
    if (stays(node)) pin(node);
    // A still node that stays for its own skinned or morphed mesh passes its children on.
    if (stays(node) && (movesOf(node).length || isKept(node) || !deformed.has(node))) continue;
    const above = stays(node) ? { node: node.getParentNode()!, matrix: IDENTITY } : anchors.get(parents.get(node)!)!;
    anchors.set(node, { node: above.node, matrix: multiply(above.matrix, node.getMatrix()) });
  }

  const holderOf = createHolders(level, deformed);
  for (const submesh of level.submeshes.filter(({ node }) => !staying.has(node))) {
    const anchor = anchors.get(submesh.node)!;
    [submesh.node, submesh.matrix] = [holderOf(anchor.node), multiply(anchor.matrix, submesh.matrix)];
  }
  for (const node of nodes) if (!staying.has(node)) node.dispose();
  return nodes.length - listSubtree(level.roots).length;
}

/** A function that gives the node on which rigid submeshes can hang for an anchor: itself, unless its own mesh deforms. */
function createHolders(level: Level, deformed: Set<Node>): (anchor: Node) => Node {
  const holders = new Map<Node, Node>();
  return (anchor) => {
    if (!deformed.has(anchor)) return anchor.setSkin(null);
    if (!holders.has(anchor)) anchor.addChild(holders.set(anchor, level.document.createNode()).get(anchor)!);
    return holders.get(anchor)!;
  };
}

/** Multiplies a matrix into a node and its keyframes. False, with nothing changed, where they cannot express it. */
function fold({ document }: Level, node: Node, matrix: mat4, tracks: Track[]): boolean {
  if (matrix.every((value, at) => value === IDENTITY[at])) return true;
  if (tracks.every(({ path }) => path === 'translation')) {
    const trs = decompose(multiply(matrix, node.getMatrix()));
    if (trs) {
      node.setTranslation(trs[0]).setRotation(trs[1]).setScale(trs[2]);
      for (const track of tracks) mapTrack(document, track, moveBy(matrix));
      return true;
    }
  }
  const [, rotation, factors] = decompose(matrix) ?? [];
  if (!rotation || !factors?.every((factor) => Math.abs(factor / factors[0] - 1) < 1e-4)) return false;
  const isTurned = rotation.slice(0, 3).some((value) => value !== 0);
  if (isTurned && tracks.some(({ channel }) => hasHalfTurn(readCurve(channel.getSampler()!)))) return false;
  const changes = {
    translation: moveBy(matrix),
    rotation: (element: number[]) => multiplyQuaternions(rotation, element as vec4),
    scale: (element: number[]) => scale(element as vec3, factors[0]),
  };
  node.setTranslation(transformPoint(matrix, node.getTranslation()));
  node.setRotation(changes.rotation(node.getRotation())).setScale(changes.scale(node.getScale()));
  for (const track of tracks) if (track.path !== 'weights') mapTrack(document, track, changes[track.path]);
  return true;
}

function moveBy(matrix: mat4): (element: number[], keyValue: number[]) => number[] {
  return (element, keyValue) => (element === keyValue ? transformPoint : transformVector)(matrix, element as vec3);
}

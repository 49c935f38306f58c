import type { Node, vec3 } from '@gltf-transform/core';
import { Box } from '../../../mesh/box.js';
import { countVertices, listInfluences } from '../../../mesh/geometry.js';
import { listKeyValues, movesNode, tracksByNode, type Track } from '../../../scene/animation/tracks.js';
import { listSubtree } from '../../../scene/nodes.js';
import { Pose, restValue } from '../../../scene/pose.js';
import { isSkinned, type Level } from '../../../scene/submeshes.js';
import { groupBy, sum } from '../../../support/collections.js';
import { axesOf, length, subtract, transformPoint, vectorAt } from '../../../support/matrix.js';
import type { Changes } from '../../changes.js';
import type { NodeTest } from './kept.js';

/** The share of the diagonal by which frozen joints, all told, may leave a vertex behind. */
const TOLERANCE = 0.02;

/** Stops the `count` joints that move the skin least, such as fingertips, if that many can be spared; else none. */
export function freezeSlightJoints(level: Level, count: number, changes: Changes, isKept: NodeTest): void {
  const tracks = tracksByNode(level.document);
  const pose = new Pose();
  const nodes = listSubtree(level.roots);
  const parents = new Map(nodes.flatMap((node) => node.listChildren().map((child) => [child, node])));
  const { reaches, joints, diagonal } = measureReaches(level, pose);
  const originOf = (node: Node): vec3 => transformPoint(pose.worldOf(node), [0, 0, 0]);
  for (const node of nodes.slice(1).reverse()) {
    const parent = parents.get(node)!;
    const reach = (reaches.get(node) ?? 0) + length(subtract(originOf(node), originOf(parent)));
    reaches.set(parent, Math.max(reaches.get(parent) ?? 0, reach));
  }

  const candidates = nodes
    .slice(1)
    .filter((node) => joints.has(node) && !isKept(node) && tracks.get(node)?.some(movesNode))
    .map((node) => {
      const moves = tracks.get(node)!.filter(movesNode);
      const unit = Math.max(...axesOf(pose.worldOf(parents.get(node)!)).map(length));
      const shiftOf = (same: Track[]): number =>
        Math.max(
          ...same.map((track) => swingOf(track) * (track.path === 'translation' ? unit : (reaches.get(node) ?? 0))),
        );
      return { node, moves, loss: sum(groupBy(moves, ({ path }) => path).values(), shiftOf) / diagonal };
    });

  // Losses add up along a chain of joints.
  const own = new Map<Node, number>();
  const below = new Map<Node, number>();
  const frozen: Track[][] = [];
  for (const { node, moves, loss } of candidates
    .filter(({ loss }) => loss <= TOLERANCE)
    .sort((a, b) => a.loss - b.loss)) {
    const ancestors: Node[] = [];
    for (let above = parents.get(node); above; above = parents.get(above)) ancestors.push(above);
    let total = loss + (below.get(node) ?? 0);
    if (total + sum(ancestors, (above) => own.get(above) ?? 0) > TOLERANCE) continue;
    own.set(node, loss);
    for (const above of ancestors) {
      below.set(above, Math.max(below.get(above) ?? 0, total));
      total += own.get(above) ?? 0;
    }
    if (frozen.push(moves) < count) continue;
    for (const { channel } of frozen.flat()) channel.dispose();
    return changes.add('FIT_JOINTS_FROZEN', count);
  }
}

/** How far a track strays from the rest pose: a distance for a translation, else a share of the joint's reach. */
function swingOf(track: Track): number {
  const rest = restValue(track.node, track.path);
  const swing = (value: number[]): number => {
    if (track.path === 'translation') return length(subtract(value as vec3, rest as vec3));
    if (track.path === 'scale') return Math.max(...value.map((factor, axis) => Math.abs(factor / rest[axis] - 1)));
    return 2 * Math.sqrt(Math.max(1 - sum(value.keys(), (k) => value[k] * rest[k]) ** 2, 0));
  };
  return listKeyValues(track).reduce((most, value) => Math.max(most, swing(value)), 0);
}

/** For each node, the distance to the farthest vertex that it moves directly. */
function measureReaches(level: Level, pose: Pose): { reaches: Map<Node, number>; joints: Set<Node>; diagonal: number } {
  const reaches = new Map<Node, number>();
  const joints = new Set<Node>();
  const box = new Box();
  const include = (node: Node, point: vec3): void => {
    reaches.set(
      node,
      Math.max(reaches.get(node) ?? 0, length(subtract(point, transformPoint(pose.worldOf(node), [0, 0, 0])))),
    );
  };
  for (const submesh of level.submeshes) {
    const skin = isSkinned(submesh) ? submesh.node.getSkin() : null;
    const [bones, influences] = skin ? [skin.listJoints(), listInfluences(submesh.geometry)] : [[], []];
    const points = pose.positionsOf(submesh);
    for (const bone of bones) joints.add(bone);
    for (let vertex = 0; vertex < countVertices(submesh.geometry); vertex++) {
      const point = vectorAt(points, vertex);
      box.include(point);
      if (!skin) include(submesh.node, point);
      for (const { joints: numbers, weights } of influences) {
        for (let at = vertex * 4; at < vertex * 4 + 4; at++)
          if (weights[at] && bones[numbers[at]]) include(bones[numbers[at]], point);
      }
    }
  }
  return { reaches, joints, diagonal: box.diagonal };
}

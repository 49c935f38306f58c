import type { Animation, Node, vec4 } from '@gltf-transform/core';
import { LIMITS } from '../../../targets/home/limits.js';
import { createAccessor } from '../../../scene/accessors.js';
import { readCurve } from '../../../scene/animation/curve.js';
import { movesNode, tracksByNode, type Track } from '../../../scene/animation/tracks.js';
import { listSubtree } from '../../../scene/nodes.js';
import { Pose, type Trs } from '../../../scene/pose.js';
import type { Level } from '../../../scene/submeshes.js';
import { multiply } from '../../../support/matrix.js';
import type { Changes } from '../../changes.js';
import { decompose, listDeformers } from './flatten.js';
import type { NodeTest } from './kept.js';

const PATHS = ['translation', 'rotation', 'scale'] as const;
const FRAMES_A_SECOND = 60;

/**
 * Removes up to `count` pivots: nodes that draw nothing and only pass their motion on to one child. The child gets
 * both motions, sampled. Only nodes that one and the same animation moves are merged, as two may play at once.
 */
export function bakePivots(level: Level, count: number, changes: Changes, isKept: NodeTest): void {
  const tracks = tracksByNode(level.document);
  const inUse = new Set([...listDeformers(level), ...level.submeshes.map(({ node }) => node)]);
  const movesOf = (node: Node): Track[] => tracks.get(node)?.filter(movesNode) ?? [];
  const pivots = listSubtree(level.roots)
    .slice(1)
    .filter((node) => !inUse.has(node) && !isKept(node) && !node.getCamera() && node.listChildren().length === 1);
  if (pivots.length < count) return;

  let removed = 0;
  for (const pivot of pivots) {
    const [child] = pivot.listChildren();
    const moves = [...movesOf(pivot), ...movesOf(child)];
    if (removed >= count || new Set(moves.map(({ animation }) => animation)).size !== 1) continue;
    const times = listSampleTimes(moves);
    const poses = times.map((time) => {
      const pose = Pose.at(moves, time);
      return decompose(multiply(pose.localOf(pivot), pose.localOf(child)));
    });
    const rest = decompose(multiply(pivot.getMatrix(), child.getMatrix()));
    if (!rest || poses.includes(null) || times.length > LIMITS.keyframes) continue;

    for (const { channel } of moves) channel.dispose();
    pivot.getParentNode()!.addChild(child.setTranslation(rest[0]).setRotation(rest[1]).setScale(rest[2]));
    pivot.dispose();
    tracks.set(child, writeTracks(level, moves[0].animation, child, times, poses as Trs[]));
    removed++;
  }
  changes.add('FIT_NODES_RESAMPLED', removed);
}

function listSampleTimes(tracks: Track[]): number[] {
  const times = new Set<number>();
  let end = 0;
  for (const { channel } of tracks) {
    const curve = readCurve(channel.getSampler()!);
    for (const time of curve.times) {
      times.add(time);
      if (curve.interpolation === 'STEP' && time > 1e-3) times.add(Math.fround(time - 1e-3));
      end = Math.max(end, time);
    }
  }
  const frames = Math.min(Math.ceil(end * FRAMES_A_SECOND), LIMITS.keyframes - times.size);
  for (let frame = 0; frame < frames; frame++) times.add(Math.fround((end * frame) / frames));
  return [...times].sort((a, b) => a - b);
}

function writeTracks({ document }: Level, animation: Animation, node: Node, times: number[], poses: Trs[]): Track[] {
  // Of a rotation's two signs, each key takes the one nearer to the key before.
  poses.forEach((pose, key) => {
    const agreement = key && pose[1].reduce((total, value, k) => total + value * poses[key - 1][1][k], 0);
    if (agreement < 0) pose[1] = pose[1].map((value) => -value) as vec4;
  });
  const input = createAccessor(document, 1, new Float32Array(times));
  return PATHS.map((path, n) => {
    const output = createAccessor(document, poses[0][n].length, new Float32Array(poses.flatMap((pose) => pose[n])));
    const sampler = document.createAnimationSampler().setInput(input).setOutput(output);
    const channel = document.createAnimationChannel().setSampler(sampler).setTargetNode(node).setTargetPath(path);
    animation.addSampler(sampler).addChannel(channel);
    return { animation, channel, node, path };
  });
}

/** Finds motion that needs no node of its own. */
import type { Node } from '@gltf-transform/core';
import { mix } from '../../../mesh/hash.js';
import { difference, evaluate, readCurve } from '../../../scene/animation/curve.js';
import { listKeyValues, movesNode, tracksByNode, type Track } from '../../../scene/animation/tracks.js';
import { listSubtree } from '../../../scene/nodes.js';
import { restValue } from '../../../scene/pose.js';
import type { Level } from '../../../scene/submeshes.js';
import { createNumbering, groupBy, memoize } from '../../../support/collections.js';
import type { NodeTest } from './kept.js';

/** Exporters that bake animations key every node, moving or not. This removes the channels that only hold the rest pose. */
export function removeStillChannels(level: Level): void {
  const tracks = tracksByNode(level.document);
  for (const node of listSubtree(level.roots)) {
    const moves = tracks.get(node)?.filter(movesNode) ?? [];
    // Where one animation moves a node, the still channel of another puts it back.
    if (moves.every(isStill)) for (const { channel } of moves) channel.dispose();
  }
}

function isStill(track: Track): boolean {
  const rest = restValue(track.node, track.path);
  const noise = 1e-5 * Math.hypot(...rest) + 1e-9;
  const isRest = (value: number[]): boolean => difference(value, rest, track.path === 'rotation') <= noise;
  const curve = readCurve(track.channel.getSampler()!);
  const isFlat = (time: number, key: number): boolean =>
    !key || isRest(evaluate(curve, time + (curve.times[key - 1] - time) / 3));
  return listKeyValues(track).every(isRest) && (curve.interpolation !== 'CUBICSPLINE' || curve.times.every(isFlat));
}

/**
 * Siblings with the same rest pose and the same keyframes move as one. All but the first become its still children,
 * which flattening then removes.
 */
export function nestTwins(level: Level, isKept: NodeTest): void {
  const tracks = tracksByNode(level.document);
  const number = createNumbering();
  const signatureOf = memoize((node: Node): string => {
    const moves = tracks.get(node)!.filter(movesNode);
    const curves = moves.map(({ animation, path, channel }) => {
      const { times, values, interpolation } = readCurve(channel.getSampler()!);
      return [number(animation), path, interpolation, digest(times), digest(values)].join();
    });
    return [node.getTranslation(), node.getRotation(), node.getScale(), curves.sort()].join();
  });
  for (const parent of listSubtree(level.roots)) {
    const movers = parent.listChildren().filter((node) => !isKept(node) && tracks.get(node)?.some(movesNode));
    for (const [first, ...twins] of movers.length > 1 ? groupBy(movers, signatureOf).values() : []) {
      for (const twin of twins) {
        for (const track of tracks.get(twin)!.filter(movesNode)) track.channel.dispose();
        tracks.delete(twin);
        first.addChild(twin.setTranslation([0, 0, 0]).setRotation([0, 0, 0, 1]).setScale([1, 1, 1]));
      }
    }
  }
}

function digest(values: Float32Array): string {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length);
  return [words.length, words.reduce(mix, 1), words.reduce(mix, 2)].join(':');
}

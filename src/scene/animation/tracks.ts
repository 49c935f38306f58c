import type { Animation, AnimationChannel, AnimationSampler, Document, Node } from '@gltf-transform/core';
import { groupBy } from '../../support/collections.js';
import { createAccessor, readFloats } from '../accessors.js';

/** One channel, with the animation that holds it. */
export interface Track {
  animation: Animation;
  channel: AnimationChannel;
  node: Node;
  path: 'translation' | 'rotation' | 'scale' | 'weights';
}

export function listTracksOf(animation: Animation): Track[] {
  return animation.listChannels().flatMap((channel) => {
    const [node, path, sampler] = [channel.getTargetNode(), channel.getTargetPath(), channel.getSampler()];
    return node && path && sampler?.getInput() && sampler.getOutput()
      ? [{ animation, channel, node, path } as Track]
      : [];
  });
}

export function listTracks(document: Document): Track[] {
  return document.getRoot().listAnimations().flatMap(listTracksOf);
}

export const tracksByNode = (document: Document): Map<Node, Track[]> =>
  groupBy(listTracks(document), ({ node }) => node);

export const movesNode = ({ path }: Track): boolean => path !== 'weights';

export const isCubic = (sampler: AnimationSampler): boolean => sampler.getInterpolation() === 'CUBICSPLINE';

/** The value at each key of a track that moves a node, without a spline's tangents. */
export function listKeyValues({ channel }: Track): number[][] {
  const sampler = channel.getSampler()!;
  const output = sampler.getOutput()!;
  const place = (key: number): number => (isCubic(sampler) ? key * 3 + 1 : key);
  return Array.from({ length: sampler.getInput()!.getCount() }, (_, key) => output.getElement(place(key), []));
}

/**
 * Changes every element of a track, in a sampler of its own. `keyValue` is the value of the element's key, and is the
 * element itself unless that is a spline's tangent.
 */
export function mapTrack(
  document: Document,
  track: Track,
  change: (element: number[], keyValue: number[]) => number[],
): void {
  const old = track.channel.getSampler()!;
  const [source, size] = [readFloats(old.getOutput()!), old.getOutput()!.getElementSize()];
  const elementAt = (index: number): number[] => Array.from(source.subarray(index * size, (index + 1) * size));
  const values = new Float32Array(source.length);
  for (let index = 0; index * size < source.length; index++) {
    const element = elementAt(index);
    const isTangent = isCubic(old) && index % 3 !== 1;
    values.set(change(element, isTangent ? elementAt(index - (index % 3) + 1) : element), index * size);
  }
  const sampler = old.clone().setOutput(createAccessor(document, size, values));
  track.animation.addSampler(sampler);
  track.channel.setSampler(sampler);
}

export function copyTrack(document: Document, { animation, channel, path }: Track, node: Node): void {
  animation.addChannel(
    document.createAnimationChannel().setSampler(channel.getSampler()).setTargetPath(path).setTargetNode(node),
  );
}

export function durationOf(samplers: AnimationSampler[]): number {
  return samplers.reduce((most, sampler) => Math.max(most, sampler.getInput()?.getMax([])[0] ?? 0), 0);
}

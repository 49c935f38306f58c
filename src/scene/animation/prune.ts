import type { Animation, AnimationSampler, Document, Node } from '@gltf-transform/core';
import { createAccessor } from '../accessors.js';
import { listLevelNodes } from '../levels.js';
import { hasTargets } from '../submeshes.js';
import { durationOf } from './tracks.js';

/**
 * Removes the channels whose node or morph targets are gone, and the samplers that no channel uses.
 * An animation keeps its length, since a loop must keep its pace. One that is left with nothing to move either holds
 * still, so that its triggers and its index stay, or is removed.
 */
export function pruneAnimations(document: Document, emptied: 'hold' | 'remove' = 'hold'): void {
  let nodes: Node[] | undefined;
  for (const animation of document.getRoot().listAnimations()) {
    const duration = durationOf(animation.listSamplers());
    const used = new Set<AnimationSampler>();
    for (const channel of animation.listChannels()) {
      const [node, sampler] = [channel.getTargetNode(), channel.getSampler()];
      if (node && sampler && (channel.getTargetPath() !== 'weights' || hasTargets(node.getMesh()))) used.add(sampler);
      else channel.dispose();
    }
    for (const sampler of animation.listSamplers()) if (!used.has(sampler)) sampler.dispose();
    if (used.size === 0 && emptied === 'remove') animation.dispose();
    if (animation.isDisposed() || (used.size && durationOf([...used]) >= duration)) continue;
    nodes ??= listLevelNodes(document)[0];
    holdUntil(document, animation, nodes, duration);
  }
}

/** Adds a channel that keeps a node where it is. */
function holdUntil(document: Document, animation: Animation, nodes: Node[], duration: number): void {
  for (const path of ['scale', 'translation'] as const) {
    const rivals = document
      .getRoot()
      .listAnimations()
      .flatMap((other) => other.listChannels());
    const taken = new Set(
      rivals.filter((channel) => channel.getTargetPath() === path).map((channel) => channel.getTargetNode()),
    );
    const own = new Set(animation.listChannels().map((channel) => channel.getTargetNode()));
    // The last node is the least likely to be the root, which later stages may move.
    const node =
      nodes.findLast((free) => !taken.has(free)) ?? nodes.findLast((free) => path === 'translation' && !own.has(free));
    if (!node) continue;
    const value = path === 'scale' ? node.getScale() : node.getTranslation();
    const times = duration > 0 ? [0, duration] : [0];
    const sampler = document
      .createAnimationSampler()
      .setInput(createAccessor(document, 1, new Float32Array(times)))
      .setOutput(createAccessor(document, 3, new Float32Array(times.flatMap(() => value))));
    const channel = document.createAnimationChannel().setSampler(sampler).setTargetNode(node).setTargetPath(path);
    animation.addSampler(sampler).addChannel(channel);
    return;
  }
  // With no node to hold, an empty animation would be invalid.
  if (animation.listChannels().length === 0) animation.dispose();
}

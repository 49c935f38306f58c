/** Samples takes into glTF animations. */
import type { Document, Node } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { dropped, listNames } from '../faults.js';
import { enforceLimit } from '../limits.js';
import { addSampledTrack } from '../motion/sampled-track.js';
import { WEIGHT, weightsOf, type BlendChannel } from './blend-shapes.js';
import { isConstant } from './curves.js';
import type { ModelNode } from './hierarchy.js';
import { placeOf } from './read-takes.js';

import type { Take } from './take.js';
import { TRANSFORM_PROPERTIES } from './transform.js';

export class AnimationBuilder {
  #sampleCount = 0;

  constructor(
    readonly document: Document,
    readonly nodes: ModelNode[],
    /** The nodes that morph, with the channels behind their targets. */
    readonly morphs: Map<Node, BlendChannel[]>,
    readonly report: FindingSink,

    readonly keepsStillTracks: boolean = false,
  ) {}

  /** A take that changes nothing gives no animation: Maya and 3ds Max put one in every file. */
  add(take: Take): void {
    if (take.channels.size === 0) return;
    const animation = this.document.createAnimation(take.name);
    const options = { report: this.report, place: placeOf(take), keepsStillTracks: this.keepsStillTracks };
    for (const own of this.nodes) {
      const channels = own.channelsIn(take);
      if (channels.length === 0) continue;
      const times = this.#count(take.sampleTimes(channels));
      const transforms = times.map((time) => own.transformAt(take.poseAt(time)));
      for (const path of ['translation', 'rotation', 'scale'] as const) {
        const samples = transforms.map((transform) => transform[path]);
        addSampledTrack(
          this.document,
          animation,
          { node: path === 'scale' ? own.scaled : own.node, path, times, samples },
          options,
        );
      }
    }
    for (const [node, blends] of this.morphs) {
      const channels = blends.flatMap(({ object }) => take.channelsOf(object, WEIGHT));
      if (channels.length === 0) continue;
      const times = this.#count(take.sampleTimes(channels), blends.length / 10);
      const samples = times.map((time) =>
        blends.flatMap((blend) => weightsOf(blend, take.valueAt(blend.object, WEIGHT, [blend.percent, 0, 0], time)[0])),
      );
      addSampledTrack(this.document, animation, { node, path: 'weights', times, samples }, options);
    }

    const isEmpty = animation.listChannels().length === 0;
    if (isEmpty) animation.dispose();
    const lost = listLostProperties(take);
    if (lost.length === 0) return;
    const outcome = isEmpty ? 'The take has nothing else, and was left out' : 'Those curves were left out';
    dropped(this.report, placeOf(take), `glTF cannot animate ${listNames(lost)}. ${outcome}`);
  }

  #count(times: number[], share: number = 1): number[] {
    enforceLimit('samples', (this.#sampleCount += times.length * share), 'its takes need at least', 'samples');
    return times;
  }
}

/** `Flash.Visibility`, for each property that changes in the take and has no place in a glTF animation. */
function listLostProperties(take: Take): string[] {
  const lost: string[] = [];
  for (const [object, properties] of take.channels) {
    for (const [property, channels] of properties) {
      if (property === WEIGHT || (object.kind === 'Model' && TRANSFORM_PROPERTIES.includes(property))) continue;
      // Maya repeats the weight of each blend shape as a property of the geometry.
      if (
        object.kind === 'Geometry' ||
        channels.every(({ curves }) => curves.every((curve) => !curve || isConstant(curve)))
      )
        continue;
      lost.push(`${object.name || (object.owners[0]?.object.name ?? '')}.${property}`);
    }
  }
  return lost;
}

/** Samples takes into glTF animations. */
import type { Animation, Document, GLTF, Node } from '@gltf-transform/core';
import { createAccessor } from '../../scene/accessors.js';
import { restValue } from '../../scene/pose.js';
import type { FindingSink } from '../../support/findings.js';
import { dropped, listNames, quoted } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';
import { WEIGHT, weightsOf, type BlendChannel } from './blend-shapes.js';
import { isConstant } from './curves.js';
import type { ModelNode } from './hierarchy.js';
import { placeOf } from './read-takes.js';
import { reduceKeys } from './reduce-keys.js';
import type { Take } from './take.js';
import { TRANSFORM_PROPERTIES } from './transform.js';

/** A key may go if that moves its curve by less than this: of the curve's range, or for a rotation in radians. */
const TOLERANCE = 1e-4;
/** Of a value's size: what rounding to floats can change it by. */
const ROUNDING = 1e-6;

export class AnimationBuilder {
  #sampleCount = 0;

  constructor(
    readonly document: Document,
    readonly nodes: ModelNode[],
    /** The nodes that morph, with the channels behind their targets. */
    readonly morphs: Map<Node, BlendChannel[]>,
    readonly report: FindingSink,
    /** A clip's rest pose need not be that of its model. */
    readonly keepsStillTracks: boolean = false,
  ) {}

  /** A take that changes nothing gives no animation: Maya and 3ds Max put one in every file. */
  add(take: Take): void {
    if (take.channels.size === 0) return;
    const animation = this.document.createAnimation(take.name);
    for (const own of this.nodes) {
      const channels = own.channelsIn(take);
      if (channels.length === 0) continue;
      const times = this.#count(take.sampleTimes(channels));
      const transforms = times.map((time) => own.transformAt(take.poseAt(time)));
      for (const path of ['translation', 'rotation', 'scale'] as const) {
        const samples = transforms.map((transform) => transform[path]);
        this.#addTrack(animation, take, path === 'scale' ? own.scaled : own.node, path, times, samples);
      }
    }
    for (const [node, blends] of this.morphs) {
      const channels = blends.flatMap(({ object }) => take.channelsOf(object, WEIGHT));
      if (channels.length === 0) continue;
      const times = this.#count(take.sampleTimes(channels), blends.length / 10);
      const samples = times.map((time) =>
        blends.flatMap((blend) => weightsOf(blend, take.valueAt(blend.object, WEIGHT, [blend.percent, 0, 0], time)[0])),
      );
      this.#addTrack(animation, take, node, 'weights', times, samples);
    }

    const isEmpty = animation.listChannels().length === 0;
    if (isEmpty) animation.dispose();
    const lost = listLostProperties(take);
    if (lost.length === 0) return;
    const outcome = isEmpty ? 'The take has nothing else, and was left out' : 'Those curves were left out';
    dropped(this.report, placeOf(take), `glTF cannot animate ${listNames(lost)}. ${outcome}`);
  }

  #count(times: number[], share: number = 1): number[] {
    enforceLimit('fbxSamples', (this.#sampleCount += times.length * share), 'its takes need at least', 'samples');
    return times;
  }

  /** Adds nothing where the samples never leave the value at rest. */
  #addTrack(
    animation: Animation,
    take: Take,
    node: Node,
    path: GLTF.AnimationChannelTargetPath,
    sampleTimes: number[],
    samples: number[][],
  ): void {
    const rest = restValue(node, path);
    const { times, values } = toKeys(sampleTimes, samples, path === 'rotation' ? rest : undefined);
    if (!values.every(isModest)) {
      return dropped(
        this.report,
        placeOf(take),
        `the ${path} of ${quoted(node.getName())} is too large, and was left out`,
      );
    }
    let [range, size] = [0, path === 'translation' ? 0.01 : 1];
    for (let at = 0; at < values.length; at++) {
      range = Math.max(range, Math.abs(values[at] - values[at % rest.length]));
      size = Math.max(size, Math.abs(values[at]));
    }
    if (
      !this.keepsStillTracks &&
      values.every((value, at) => Math.abs(value - rest[at % rest.length]) <= ROUNDING * size)
    )
      return;

    const tolerance = path === 'rotation' ? TOLERANCE : Math.max(TOLERANCE * range, (ROUNDING / 4) * size);
    const keys = reduceKeys(times, values, tolerance, path === 'rotation');
    const output = new Float32Array(keys.length * rest.length);
    keys.forEach((key, at) =>
      output.set(values.subarray(key * rest.length, (key + 1) * rest.length), at * rest.length),
    );
    const { document } = this;
    const sampler = document
      .createAnimationSampler()
      .setInput(
        createAccessor(
          document,
          1,
          Float32Array.from(keys, (key) => times[key]),
        ),
      )
      .setOutput(createAccessor(document, path === 'weights' ? 1 : rest.length, output));
    animation.addSampler(sampler);
    animation.addChannel(document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler));
  }
}

/** Times from 0 that still rise once they are floats. Each rotation gets the sign that is nearer to the one before. */
function toKeys(
  sampleTimes: number[],
  samples: number[][],
  restRotation?: number[],
): { times: Float32Array; values: Float32Array } {
  const size = samples[0].length;
  const [times, values] = [new Float32Array(samples.length), new Float32Array(samples.length * size)];
  let [count, previous] = [0, restRotation];
  samples.forEach((sample, at) => {
    const time = Math.fround(sampleTimes[at] - sampleTimes[0]);
    if (count > 0 && time <= times[count - 1]) return;
    if (previous) {
      const isOpposed = previous.reduce((dot, value, axis) => dot + value * sample[axis], 0) < 0;
      previous = isOpposed ? sample.map((value) => -value) : sample;
    }
    values.set(previous ?? sample, count * size);
    times[count++] = time;
  });
  return { times: times.subarray(0, count), values: values.subarray(0, count * size) };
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

/** From a curve that was sampled often to a glTF track with no more keys than it needs. */
import type { Animation, Document, GLTF, Node } from '@gltf-transform/core';
import { createAccessor } from '../../scene/accessors.js';
import { restValue } from '../../scene/pose.js';
import type { FindingSink } from '../../support/findings.js';
import { dropped, quoted } from '../faults.js';
import { isModest } from '../limits.js';
import { reduceKeys } from './reduce-keys.js';

export interface SampledTrack {
  node: Node;
  path: GLTF.AnimationChannelTargetPath;
  /** In seconds. The first becomes 0. */
  times: number[];
  samples: number[][];
}

export interface TrackOptions {
  report: FindingSink;
  place: string;
  /** A clip's rest pose need not be that of its model. */
  keepsStillTracks?: boolean;
}

/** A key may go if that moves its curve by less than this: of the curve's range, or for a rotation in radians. */
const TOLERANCE = 1e-4;
/** Of a value's size: what rounding to floats can change it by. */
const ROUNDING = 1e-6;

/** Adds nothing where the samples never leave the value at rest. */
export function addSampledTrack(
  document: Document,
  animation: Animation,
  { node, path, times: sampleTimes, samples }: SampledTrack,
  { report, place, keepsStillTracks }: TrackOptions,
): void {
  const rest = restValue(node, path);
  const { times, values } = toKeys(sampleTimes, samples, path === 'rotation' ? rest : undefined);
  if (!values.every(isModest)) {
    return dropped(report, place, `the ${path} of ${quoted(node.getName())} is too large, and was left out`);
  }
  let [range, size] = [0, path === 'translation' ? 0.01 : 1];
  for (let at = 0; at < values.length; at++) {
    range = Math.max(range, Math.abs(values[at] - values[at % rest.length]));
    size = Math.max(size, Math.abs(values[at]));
  }
  if (!keepsStillTracks && values.every((value, at) => Math.abs(value - rest[at % rest.length]) <= ROUNDING * size))
    return;

  const tolerance = path === 'rotation' ? TOLERANCE : Math.max(TOLERANCE * range, (ROUNDING / 4) * size);
  const keys = reduceKeys(times, values, tolerance, path === 'rotation');
  const output = new Float32Array(keys.length * rest.length);
  keys.forEach((key, at) => output.set(values.subarray(key * rest.length, (key + 1) * rest.length), at * rest.length));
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

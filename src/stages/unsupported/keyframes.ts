import type { AnimationSampler, Document } from '@gltf-transform/core';
import { listAudioEvents } from '../../extensions/index.js';
import { LIMITS } from '../../targets/home/limits.js';
import { createAccessor } from '../../scene/accessors.js';
import { difference, interpolate, readCurve, type Curve } from '../../scene/animation/curve.js';
import { durationOf } from '../../scene/animation/tracks.js';
import { placeName } from '../../support/text.js';
import type { Changes } from '../changes.js';

/** A change below this share of a curve's range is not seen. */
const UNSEEN = 0.002;

/** Brings every animation inside the limits on keyframes and length. */
export function limitAnimations(document: Document, changes: Changes): void {
  document
    .getRoot()
    .listAnimations()
    .forEach((animation, index) => {
      const samplers = animation.listSamplers().filter((sampler) => sampler.getInput() && sampler.getOutput());
      const errors = samplers
        .filter((sampler) => sampler.getInput()!.getCount() > LIMITS.keyframes)
        .map((sampler) => {
          const curve = readCurve(sampler);
          const { keys, error } = chooseKeys(curve, LIMITS.keyframes);
          writeKeys(document, sampler, curve, keys);
          return error;
        });
      if (errors.length)
        changes.add(errors.some((error) => error > UNSEEN) ? 'FIT_KEYFRAMES_LOST' : 'FIT_KEYFRAMES_RESAMPLED');

      const speed = durationOf(samplers) / LIMITS.animationSeconds;
      if (speed <= 1) return;
      for (const sampler of samplers) speedUp(document, sampler, speed);
      for (const event of listAudioEvents(animation)) event.setTime(event.getTime() / speed);
      changes.add('FIT_ANIMATION_SPED_UP', 1, placeName('animation', animation.getName(), index));
    });
}

/**
 * Takes out the keys that are missed least, in rounds, never two neighbours at once. `error` is an upper bound, as a
 * share of the curve's range: a span carries the error of the keys that it has swallowed.
 */
function chooseKeys(curve: Curve, limit: number): { keys: number[]; error: number } {
  const { times, isRotation } = curve;
  const valueAt = (key: number): number[] => interpolate(curve, key, key, times[key]);
  let keys = Array.from(times.keys());
  const first = valueAt(0);
  const range = keys.reduce((most, key) => Math.max(most, difference(valueAt(key), first, isRotation)), 0) || 1;
  const spanErrors = new Float64Array(times.length);

  while (keys.length > limit) {
    const costs = keys.map((key, at) => {
      if (at === 0 || at === keys.length - 1) return Infinity;
      const without = interpolate(curve, keys[at - 1], keys[at + 1], times[key]);
      return (
        difference(without, valueAt(key), isRotation) / range + Math.max(spanErrors[keys[at - 1]], spanErrors[key]) || 0
      );
    });
    const order = Array.from(keys.keys()).sort((a, b) => costs[a] - costs[b] || a - b);
    const removed = new Uint8Array(keys.length);
    for (const at of order.slice(0, Math.min(keys.length - limit, keys.length >> 1))) {
      if (removed[at - 1] || removed[at + 1]) continue;
      removed[at] = 1;
      spanErrors[keys[at - 1]] = costs[at];
    }
    keys = keys.filter((_, at) => !removed[at]);
  }
  return { keys, error: spanErrors.reduce((most, error) => Math.max(most, error), 0) };
}

function speedUp(document: Document, sampler: AnimationSampler, speed: number): void {
  const curve = readCurve(sampler);
  const times = curve.times.map((time) => Math.min(time / speed, LIMITS.animationSeconds));
  const isTangent = (at: number): boolean =>
    curve.interpolation === 'CUBICSPLINE' && Math.floor(at / curve.size) % 3 !== 1;
  const values = curve.values.map((value, at) => (isTangent(at) ? value * speed : value));
  // Keys that were a hair apart may now round to one time.
  const keys = Array.from(times.keys()).filter((key) => times[key] !== times[key + 1]);
  writeKeys(document, sampler, { ...curve, times, values }, keys);
}

function writeKeys(document: Document, sampler: AnimationSampler, { times, values }: Curve, keys: number[]): void {
  const stride = values.length / times.length;
  const kept = new Float32Array(keys.length * stride);
  keys.forEach((key, at) => kept.set(values.subarray(key * stride, (key + 1) * stride), at * stride));
  sampler.setInput(
    createAccessor(
      document,
      1,
      Float32Array.from(keys, (key) => times[key]),
    ),
  );
  sampler.setOutput(createAccessor(document, sampler.getOutput()!.getElementSize(), kept));
}

import type { AnimationSampler, Document } from '@gltf-transform/core';
import { groupBy } from '../../support/collections.js';
import { readFloats, writeFloats } from '../shared/accessors.js';
import type { Repairs } from './repairs.js';
import { makeUnit, NO_ROTATION } from './unit-length.js';

export function mendAnimations(document: Document, repairs: Repairs): void {
  for (const animation of document.getRoot().listAnimations()) {
    for (const channels of groupBy(animation.listChannels(), (channel) => channel.getTargetNode()).values()) {
      for (const [path, rivals] of groupBy(channels, (channel) => channel.getTargetPath())) {
        const sampler = rivals.pop()!.getSampler();
        for (const overridden of rivals) overridden.dispose();
        repairs.add('CHANNELS_MENDED', rivals.length);
        if (sampler && path === 'rotation') repairs.add('ROTATIONS_MENDED', mendRotations(sampler));
      }
    }
    for (const sampler of animation.listSamplers()) repairs.add('KEYFRAMES_MENDED', mendTimes(sampler));
  }
}

function mendRotations(sampler: AnimationSampler): number {
  const output = sampler.getOutput();
  if (!output) return 0;
  const values = readFloats(output);
  // A spline's tangents, which stand on both sides of each value, may have any length.
  const [first, stride] = sampler.getInterpolation() === 'CUBICSPLINE' ? [4, 12] : [0, 4];
  let mended = 0;
  for (let at = first; at < values.length; at += stride) if (makeUnit(values, at, NO_ROTATION)) mended++;
  if (mended > 0) writeFloats(output, values);
  return mended;
}

/** Exporters write a jump as two keyframes at one time; glTF wants times that start at 0 or later and always rise. */
function mendTimes(sampler: AnimationSampler): number {
  const input = sampler.getInput();
  const times = input ? readFloats(input) : [];
  let mended = 0;
  for (let at = 0; at < times.length; at++) {
    if (at === 0 ? times[at] >= 0 : times[at] > times[at - 1]) continue;
    times[at] = at === 0 ? 0 : times[at - 1] + Math.max(times[at - 1], 1) * 1e-6;
    mended++;
  }
  return mended;
}

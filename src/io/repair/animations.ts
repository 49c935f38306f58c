import type { Animation, AnimationChannel, AnimationSampler, Document, GLTF } from '@gltf-transform/core';
import { listAudioEvents } from '../../extensions/index.js';
import { createAccessor } from '../../scene/accessors.js';
import { shownScene } from '../../scene/nodes.js';
import { groupBy } from '../../support/collections.js';
import { counted, formatCount } from '../../support/text.js';
import { dropped, invalid, label, repaired, quoted } from '../faults.js';
import type { AccessorChecker } from './accessors.js';
import { countTargets } from './meshes.js';

const OUTPUT_TYPES = new Map<string, GLTF.AccessorType>([
  ['translation', 'VEC3'],
  ['rotation', 'VEC4'],
  ['scale', 'VEC3'],
  ['weights', 'SCALAR'],
]);

export function checkAnimations(document: Document, accessors: AccessorChecker): void {
  for (const [index, animation] of document.getRoot().listAnimations().entries()) {
    const place = label('animation', index, animation.getName());
    const rivals = groupBy(animation.listChannels(), (channel) => channel.getTargetNode());
    const pathOfSampler = new Map<AnimationSampler, string>();
    animation.listChannels().forEach((channel, at) => {
      const [node, path, sampler] = [channel.getTargetNode(), channel.getTargetPath()!, channel.getSampler()];
      if (!sampler) throw invalid(`${place}: channel ${at} names a sampler that does not exist`);
      const isOverridden = rivals.get(node)!.findLast((rival) => rival.getTargetPath() === path) !== channel;
      const flaw = flawOf(channel) ?? (isOverridden ? 'is overridden by a later one' : undefined);
      if (flaw) {
        dropped(accessors.report, place, `channel ${at} ${flaw}, and was left out`);
        return channel.dispose();
      }
      if ((pathOfSampler.get(sampler) ?? path) !== path) {
        animation.addSampler(channel.setSampler(sampler.clone()).getSampler()!);
      }
      checkKeys(channel, !pathOfSampler.has(channel.getSampler()!), `${place}, channel ${at}`, accessors);
      pathOfSampler.set(channel.getSampler()!, path);
    });

    for (const sampler of animation.listSamplers()) if (!pathOfSampler.has(sampler)) sampler.dispose();
    const lastEvent = listAudioEvents(animation).reduce((last, event) => Math.max(last, event.getTime()), -Infinity);
    if (pathOfSampler.size === 0 && lastEvent > -Infinity) holdStill(document, animation, Math.max(lastEvent, 0));
    else if (pathOfSampler.size > 0) repairTimes(animation, place, accessors);
    // `readAsset` removes it, once it has noted the index of each.
    else dropped(accessors.report, place, 'it moves nothing, and was left out');
  }
}

/** An animation that only plays sounds still needs a channel, as glTF allows none without. */
function holdStill(document: Document, animation: Animation, duration: number): void {
  const node = document.createNode('Sound events');
  shownScene(document)!.addChild(node);
  const times = duration > 0 ? [0, duration] : [0];
  const sampler = document
    .createAnimationSampler()
    .setInput(createAccessor(document, 1, new Float32Array(times)))
    .setOutput(createAccessor(document, 3, new Float32Array(times.length * 3)));
  const channel = document.createAnimationChannel().setSampler(sampler).setTargetNode(node);
  animation.addSampler(sampler).addChannel(channel.setTargetPath('translation'));
}

function flawOf(channel: AnimationChannel): string | undefined {
  const [node, path] = [channel.getTargetNode(), channel.getTargetPath()!];
  if (!OUTPUT_TYPES.has(path)) return `animates ${quoted(path)}, which is not supported`;
  if (!node) return 'has no target node';
  if (path === 'weights' && countTargets(node.getMesh()) === 0) return 'morphs a node that has no morph targets';
  return channel.getSampler()!.getInput()!.getCount() === 0 ? 'has no keyframes' : undefined;
}

function checkKeys(channel: AnimationChannel, isFirstUse: boolean, place: string, accessors: AccessorChecker): void {
  const [sampler, path] = [channel.getSampler()!, channel.getTargetPath()!];
  if (isFirstUse) {
    const fractions = path === 'rotation' || path === 'weights';
    const output = { role: `${path} keys`, types: [OUTPUT_TYPES.get(path)!], fractions };
    sampler.setInput(accessors.use(sampler.getInput()!, { role: 'key times', types: ['SCALAR'] }, place));
    sampler.setOutput(accessors.use(sampler.getOutput()!, output, place));
  }
  const [input, output] = [sampler.getInput()!, sampler.getOutput()!];
  if (!(input.getArray() instanceof Float32Array))
    throw invalid(`${place}: the times in ${accessors.nameOf(input)} are not floats`);

  const isCubic = sampler.getInterpolation() === 'CUBICSPLINE';
  const perKey = (path === 'weights' ? countTargets(channel.getTargetNode()!.getMesh()) : 1) * (isCubic ? 3 : 1);
  if (output.getCount() !== input.getCount() * perKey) {
    throw invalid(
      `${place}: ${accessors.nameOf(output)} has ${counted(output.getCount(), 'value')}, ` +
        `but ${formatCount(input.getCount() * perKey)} are needed for ${counted(input.getCount(), 'keyframe')}`,
    );
  }
  // A spline needs two keys; one key is a constant, which lies between its two tangents.
  if (isCubic && input.getCount() === 1) {
    const values = output.getArray()!;
    sampler.setInterpolation('STEP');
    sampler.setOutput(output.clone().setArray(values.slice(values.length / 3, (values.length / 3) * 2)));
  }
}

/** glTF wants times that start at 0 or later and always rise. Exporters keep negative frames, and repeat a time to jump. */
function repairTimes(animation: Animation, place: string, accessors: AccessorChecker): void {
  const inputs = new Set(animation.listSamplers().map((sampler) => sampler.getInput()!));
  const start = [...inputs].reduce((least, input) => Math.min(least, input.getArray()![0]), 0);
  let repeats = 0;
  for (const input of inputs) {
    const source = input.getArray()!;
    const times = Float32Array.from(source);
    const bits = new Int32Array(times.buffer);
    for (let at = 0; at < times.length; at++) {
      times[at] = source[at] - start;
      if (at === 0 || times[at] > times[at - 1]) continue;
      if (source[at] < source[at - 1])
        throw invalid(`${place}: the times in ${accessors.nameOf(input)} run backwards at keyframe ${at}`);
      bits[at] = Math.max(bits[at - 1] + 1, 0x00800000);
      repeats++;
    }
    if (!Number.isFinite(times.at(-1)))
      throw invalid(`${place}: the times in ${accessors.nameOf(input)} are too large`);
    if (times.every((time, at) => time === source[at])) continue;
    // Another animation may share the times, and start elsewhere.
    const own = input.clone().setArray(times);
    for (const sampler of animation.listSamplers()) if (sampler.getInput() === input) sampler.setInput(own);
  }
  for (const event of listAudioEvents(animation)) event.setTime(Math.max(event.getTime() - start, 0));
  if (start < 0) repaired(accessors.report, place, `it started at ${start.toPrecision(3)} s; moved to start at 0`);
  if (repeats > 0) repaired(accessors.report, place, `moved apart ${counted(repeats, 'keyframe')} that shared a time`);
}

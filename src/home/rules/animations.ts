import { EXT_ANIMATION_MAP, type AnimationMap } from '../../extensions/index.js';
import type { Finding } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { LIMITS, TRIGGERS } from '../limits.js';
import type { Target } from '../target.js';
import { firstOf, overLimit, type Subject } from './rule.js';

export function* checkAnimations({ document }: Subject, target: Target): Iterable<Finding> {
  const root = document.getRoot();
  const bindings = root.getExtension<AnimationMap>(EXT_ANIMATION_MAP)?.listBindings() ?? [];
  const known = bindings.filter((binding) => TRIGGERS.some((trigger) => trigger === binding.getSemantic()));
  const triggered = new Set(known.flatMap((binding) => binding.listAnimations()));
  const idle: { place: string; index: number }[] = [];

  for (const [index, animation] of root.listAnimations().entries()) {
    const place = placeName('animation', animation.getName(), index);
    const inputs = animation.listSamplers().flatMap((sampler) => sampler.getInput() ?? []);
    const keyframes = inputs.reduce((most, input) => Math.max(most, input.getCount()), 0);
    const seconds = inputs.reduce((most, input) => Math.max(most, input.getScalar(input.getCount() - 1)), 0);
    yield* overLimit('KEYFRAME_LIMIT', place, keyframes, 'keyframes', LIMITS.keyframes);
    yield* overLimit('DURATION_LIMIT', place, Math.ceil(seconds), 'seconds', LIMITS.animationSeconds);
    if (!triggered.has(animation)) idle.push({ place, index });
  }

  if (idle.length > 0) {
    yield {
      code: 'ANIMATION_NOT_TRIGGERED',
      severity: 'warning',
      place: firstOf(idle.map(({ place }) => place)),
      message: 'nothing triggers it, so it will never play',
      remedy: `convert with -trigger always=${idle[0].index}`,
    };
  }
  for (const binding of bindings.filter((candidate) => !known.includes(candidate))) {
    yield {
      code: 'TRIGGER_UNKNOWN',
      severity: 'warning',
      place: `trigger "${binding.getSemantic()}"`,
      message: `the home knows only ${TRIGGERS.join(', ')}`,
      remedy: 'convert with -trigger',
    };
  }
  if (triggered.size > 0 && target.minVersion === '1709') {
    yield {
      code: 'ANIMATION_VERSION',
      severity: 'warning',
      place: 'animations',
      message: 'they play from Windows 1803; on 1709 the model loads and stands still',
      remedy: 'use -min-version 1803 if you do not need 1709',
    };
  }
}

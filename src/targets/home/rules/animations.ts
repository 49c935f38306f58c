import type { Animation } from '@gltf-transform/core';
import { EXT_ANIMATION_MAP, type AnimationMap } from '../../../extensions/index.js';
import type { Finding } from '../../../support/findings.js';
import { placeName } from '../../../support/text.js';
import { LIMITS, TRIGGERS } from '../limits.js';
import { firstOf, overLimit } from '../../rules/rule.js';
import type { Subject, Target } from '../../target.js';
import { oldestVersion } from '../headset.js';

export function* checkAnimations({ document, animations = [] }: Subject, target: Target): Iterable<Finding> {
  const root = document.getRoot();
  const bindings = root.getExtension<AnimationMap>(EXT_ANIMATION_MAP)?.listBindings() ?? [];
  const known = bindings.filter((binding) => TRIGGERS.some((trigger) => trigger === binding.getSemantic()));
  const triggered = new Set(known.flatMap((binding) => binding.listAnimations()));
  const numbered = [...new Set([...animations, ...root.listAnimations()])];
  const placeOf = (animation: Animation): string =>
    placeName('animation', animation.getName(), numbered.indexOf(animation));
  // `-trigger` takes a name before an index, and an exporter may have named an animation "1".
  const wordFor = (animation: Animation): string => {
    let word = String(numbered.indexOf(animation));
    while (numbered.some((other) => other !== animation && other.getName() === word)) word = `0${word}`;
    return word;
  };
  const triggerRemedy = (unbound: Animation[]): string =>
    `convert with -trigger ${unbound.map((animation) => `always=${wordFor(animation)}`).join(' ')}`;

  for (const animation of root.listAnimations()) {
    const place = placeOf(animation);
    const inputs = animation.listSamplers().flatMap((sampler) => sampler.getInput() ?? []);
    const keyframes = inputs.reduce((most, input) => Math.max(most, input.getCount()), 0);
    const seconds = inputs.reduce((most, input) => Math.max(most, input.getScalar(input.getCount() - 1)), 0);
    yield* overLimit('KEYFRAME_LIMIT', place, keyframes, 'keyframes', LIMITS.keyframes);
    yield* overLimit('DURATION_LIMIT', place, Math.ceil(seconds), 'seconds', LIMITS.animationSeconds);
  }

  const idle = root.listAnimations().filter((animation) => !triggered.has(animation));
  if (idle.length > 0) {
    yield {
      code: 'ANIMATION_NOT_TRIGGERED',
      severity: 'warning',
      place: firstOf(idle.map(placeOf)),
      message: 'nothing triggers it, so it will never play',
      remedy: triggerRemedy(idle),
    };
  }
  for (const binding of bindings.filter((other) => !known.includes(other) && other.listAnimations().length > 0)) {
    yield {
      code: 'TRIGGER_UNKNOWN',
      severity: 'warning',
      place: `trigger "${binding.getSemantic()}"`,
      message: `the home knows only ${TRIGGERS.join(', ')}`,
      remedy: triggerRemedy(binding.listAnimations()),
    };
  }
  if (triggered.size > 0 && oldestVersion(target.record) === '1709') {
    yield {
      code: 'ANIMATION_VERSION',
      severity: 'warning',
      place: 'animations',
      message: 'they play from Windows 1803; on 1709 the model loads and stands still',
      remedy: 'convert with -min-version 1803 if you do not need 1709',
    };
  }
}

import type { Animation, Transform } from '@gltf-transform/core';
import { EXT_ANIMATION_MAP, EXTAnimationMap, type AnimationMap } from '../extensions/index.js';
import type { Trigger } from '../home/limits.js';
import { ConvertError } from '../support/errors.js';

/** For each trigger, the animations that it plays, by name or index. */
export type Triggers = Partial<Record<Lowercase<Trigger>, (string | number)[]>>;

/**
 * Adds bindings to `EXT_animation_map`, without which the home plays no animation. Existing bindings stay.
 *
 * ```ts
 * await document.transform(bindTriggers({ gaze: ['Wave'], always: [0] }));
 * ```
 */
export function bindTriggers(triggers: Triggers): Transform {
  return (document) => {
    const root = document.getRoot();
    for (const [trigger, names] of Object.entries(triggers)) {
      const animations = names.map((name) => findAnimation(root.listAnimations(), name, trigger));
      if (animations.length === 0) continue;
      const extension = document.createExtension(EXTAnimationMap);
      const map = root.getExtension<AnimationMap>(EXT_ANIMATION_MAP) ?? extension.createMap();
      root.setExtension(EXT_ANIMATION_MAP, map);

      const semantic = trigger.toUpperCase();
      let binding = map.listBindings().find((existing) => existing.getSemantic() === semantic);
      if (!binding) map.addBinding((binding = extension.createBinding().setSemantic(semantic)));
      for (const animation of animations) binding.addAnimation(animation);
    }
  };
}

function findAnimation(animations: Animation[], wanted: string | number, trigger: string): Animation {
  const text = String(wanted);
  const found =
    animations.find((animation) => animation.getName() === wanted) ??
    (/^\d+$/.test(text) ? animations[Number(text)] : undefined) ??
    animations.find((animation) => animation.getName().toLowerCase() === text.toLowerCase());
  if (found) return found;
  const choices = animations.map((animation, index) =>
    animation.getName() ? `${index} "${animation.getName()}"` : index,
  );
  throw new ConvertError(
    'ANIMATION_NOT_FOUND',
    `-trigger ${trigger}=${text} names no animation of the model. ` +
      (animations.length > 0 ? `Choose from: ${choices.join(', ')}.` : 'It has none: leave the flag out.'),
  );
}

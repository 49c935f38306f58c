import type { Animation, Transform } from '@gltf-transform/core';
import { EXT_ANIMATION_MAP, EXTAnimationMap, type AnimationMap } from '../extensions/index.js';
import { TRIGGERS, type Trigger } from '../targets/home/limits.js';
import { ConvertError } from '../support/errors.js';
import type { FindingSink, StageOptions } from '../support/findings.js';

/** For each trigger, the animations that it plays, by name or index. */
export type Triggers = Partial<Record<Lowercase<Trigger>, (string | number)[]>>;

export interface BindTriggersOptions extends StageOptions {
  /** What an index counts: `readAsset`'s `animations`, which are numbered as in the file. Default: the document's. */
  numbered?: Animation[];
}

/**
 * Adds bindings to `EXT_animation_map`, without which the home plays no animation. Existing bindings stay.
 *
 * ```ts
 * await document.transform(bindTriggers({ gaze: ['Wave'], always: [0] }));
 * ```
 */
export function bindTriggers(triggers: Triggers, { numbered = [], onFinding }: BindTriggersOptions = {}): Transform {
  return (document) => {
    const root = document.getRoot();
    const known = [...new Set([...numbered, ...root.listAnimations()])];
    for (const [trigger, names] of Object.entries(triggers)) {
      const animations = names.map((name) => findAnimation(known, name, trigger));
      if (animations.length === 0) continue;
      const extension = document.createExtension(EXTAnimationMap);
      const map = root.getExtension<AnimationMap>(EXT_ANIMATION_MAP) ?? extension.createMap();
      root.setExtension(EXT_ANIMATION_MAP, map);

      const semantic = trigger.toUpperCase();
      let binding = map.listBindings().find((existing) => existing.getSemantic() === semantic);
      if (!binding) map.addBinding((binding = extension.createBinding().setSemantic(semantic)));
      for (const animation of animations) binding.addAnimation(animation);
      unbindUnknownTriggers(map, animations, onFinding);
    }
  };
}

/** A trigger that the home does not know never fires, so the new one takes its place. */
function unbindUnknownTriggers(map: AnimationMap, animations: Animation[], onFinding?: FindingSink): void {
  for (const binding of map.listBindings().filter((each) => !TRIGGERS.some((known) => known === each.getSemantic()))) {
    if (!animations.some((animation) => binding.listAnimations().includes(animation))) continue;
    for (const animation of animations) binding.removeAnimation(animation);
    const message = 'the home does not know it, so its animation now plays on the trigger that was given';
    onFinding?.({ code: 'TRIGGER_REPLACED', severity: 'info', place: `trigger "${binding.getSemantic()}"`, message });
    if (binding.listAnimations().length === 0) binding.dispose();
  }
}

function findAnimation(animations: Animation[], wanted: string | number, trigger: string): Animation {
  const text = String(wanted);
  const found =
    animations.find((animation) => animation.getName() === wanted) ??
    (/^\d+$/.test(text) ? animations[Number(text)] : undefined) ??
    animations.find((animation) => animation.getName().toLowerCase() === text.toLowerCase());
  if (found && !found.isDisposed()) return found;
  const choices = animations.flatMap((animation, index) =>
    animation.isDisposed() ? [] : animation.getName() ? `${index} "${animation.getName()}"` : index,
  );
  throw new ConvertError(
    'ANIMATION_NOT_FOUND',
    `-trigger ${trigger}=${text} names ${found ? 'an animation that had to be left out' : 'no animation of the model'}. ` +
      (choices.length > 0 ? `Choose from: ${choices.join(', ')}.` : 'It has none: leave the flag out.'),
  );
}

/** The animations that the preview offers. */
import type { Animation, Document } from '@gltf-transform/core';
import { EXT_ANIMATION_MAP, type AnimationMap } from '../extensions/index.js';

/** One entry of the page's list. */
export interface AnimationChoice {
  label: string;
  /** The indices of the animations that it plays, in the result and in the source. */
  result: number[];
  source: number[];
  /** It plays as the page opens. */
  isAutomatic: boolean;
}

/** With `hasTriggers`, each label ends in them: `Wave (gaze, held)`. */
export function listAnimationChoices(
  result: Document,
  source: Document | undefined,
  hasTriggers: boolean,
): AnimationChoice[] {
  const root = result.getRoot();
  const bindings = root.getExtension<AnimationMap>(EXT_ANIMATION_MAP)?.listBindings() ?? [];
  const animations = root.listAnimations();
  const twins = findTwins(animations, source?.getRoot().listAnimations() ?? []);
  const choices = animations.map((animation, index): AnimationChoice => {
    const triggers = bindings
      .filter((binding) => binding.listAnimations().includes(animation))
      .map((binding) => binding.getSemantic().toLowerCase());
    const name = animation.getName() || `Animation ${index}`;
    return {
      label: hasTriggers ? `${name} (${triggers.join(', ') || 'no trigger'})` : name,
      result: [index],
      source: twins[index] < 0 ? [] : [twins[index]],
      isAutomatic: triggers.includes('always'),
    };
  });

  const automatic = choices.filter(({ isAutomatic }) => isAutomatic);
  if (automatic.length < 2) return choices;
  const together = {
    label: `All ${automatic.length} that play always`,
    result: automatic.flatMap((choice) => choice.result),
    source: automatic.flatMap((choice) => choice.source),
    isAutomatic: true,
  };
  return [together, ...choices.map((choice) => ({ ...choice, isAutomatic: false }))];
}

/** For each animation, the index of the source's next one of that name, or -1. */
function findTwins(animations: Animation[], originals: Animation[]): number[] {
  const names: (string | undefined)[] = originals.map((original) => original.getName());
  return animations.map((animation) => {
    const index = names.indexOf(animation.getName());
    if (index >= 0) names[index] = undefined;
    return index;
  });
}

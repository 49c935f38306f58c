import type { Finding } from '../../support/findings.js';
import type { Target } from '../target.js';
import { checkAnimations } from './animations.js';
import { checkAudio } from './audio.js';
import { checkAccessors, checkContainer, checkExtensions } from './container.js';
import { checkArrival } from './environment.js';
import { checkBudgets, checkFeatures, checkLevels } from './geometry.js';
import { checkPlacement } from './placement.js';
import { CONVERT, type Rule, type Subject } from './rule.js';
import { checkTextures } from './textures.js';

const RULES: Rule[] = [
  checkContainer,
  checkBudgets,
  checkLevels,
  checkFeatures,
  checkTextures,
  checkAnimations,
  checkAudio,
  checkExtensions,
  checkAccessors,
  checkPlacement,
  checkArrival,
];

/** Every rule of the home that the file breaks, and every piece of advice that it goes against. */
export function applyRules(subject: Subject, target: Target): Finding[] {
  return RULES.flatMap((rule) => [...rule(subject, target)]).map((finding) =>
    finding.remedy ? { ...finding, remedy: keepingTarget(finding.remedy, target) } : finding,
  );
}

/** Followed as printed, a remedy would otherwise make a launcher of a room, or a desktop file of one for HoloLens. */
function keepingTarget(remedy: string, { platform, profile }: Target): string {
  if (remedy !== CONVERT && !remedy.startsWith('convert with -')) return remedy;
  const flags = [
    ...(platform === 'desktop' ? [] : [` -platform ${platform}`]),
    ...(profile === 'launcher' ? [] : [` -profile ${profile}`]),
  ];
  return remedy.replace(/(?=, | if |$)/, flags.filter((flag) => !remedy.includes(flag)).join(''));
}

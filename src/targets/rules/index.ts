import type { Finding } from '../../support/findings.js';
import { PROFILE_TABLE } from '../profiles.js';
import type { Target } from '../target.js';
import { checkAnimations } from '../home/rules/animations.js';
import { checkAudio } from '../home/rules/audio.js';
import { checkAccessors, checkContainer, checkExtensions } from '../home/rules/container.js';
import { checkArrival } from '../home/rules/environment.js';
import { checkFileSize } from './file-size.js';
import { checkBudgets, checkFeatures, checkLevels } from '../home/rules/geometry.js';
import { checkPlacement } from '../home/rules/placement.js';
import { CONVERT, type Rule, type Subject } from './rule.js';
import { checkTextures } from '../home/rules/textures.js';
import { checkWebBudgets, checkWebExtensions } from '../web/rules.js';

const WEB_RULES: Rule[] = [checkFileSize, checkWebBudgets, checkWebExtensions];

const HOME_RULES: Rule[] = [
  checkContainer,
  checkFileSize,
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

/** Every rule of the target that the file breaks, and every piece of advice that it goes against. */
export function applyRules(subject: Subject, target: Target): Finding[] {
  const rules = PROFILE_TABLE[target.profile].isHome ? HOME_RULES : WEB_RULES;
  return rules
    .flatMap((rule) => [...rule(subject, target)])
    .map((finding) => (finding.remedy ? { ...finding, remedy: keepingTarget(finding.remedy, target) } : finding));
}

/** Followed as printed, a remedy would otherwise make a launcher of a room, or a desktop file of one for HoloLens. */
function keepingTarget(remedy: string, { platform, profile, maxFileSize }: Target): string {
  if (remedy !== CONVERT && !remedy.startsWith('convert with -')) return remedy;
  const flags = [
    ...(platform === 'desktop' ? [] : [` -platform ${platform}`]),
    ...(profile === 'launcher' ? [] : [` -profile ${profile}`]),
    ...(maxFileSize ? [` -max-file-size ${maxFileSize}`] : []),
  ];
  return remedy.replace(/(?=, | if |$)/, flags.filter((flag) => !remedy.includes(flag)).join(''));
}

import type { Finding } from '../../support/findings.js';
import type { Subject, Target } from '../target.js';
import { CONVERT } from './rule.js';

/** Every rule of the target that the file breaks, and every piece of advice that it goes against. */
export function applyRules(subject: Subject, target: Target): Finding[] {
  return target.rules
    .flatMap((rule) => [...rule(subject, target)])
    .map((finding) => (finding.remedy ? { ...finding, remedy: keepingTarget(finding.remedy, target) } : finding));
}

/** Followed as printed, a remedy would otherwise make a launcher of a room, or a desktop file of one for HoloLens. */
function keepingTarget(remedy: string, { words, record: { maxFileSize } }: Target): string {
  if (remedy !== CONVERT && !remedy.startsWith('convert with -')) return remedy;
  const flags = [...words.flags, ...(maxFileSize ? [`-max-file-size ${maxFileSize}`] : [])].map((flag) => ` ${flag}`);
  return remedy.replace(/(?=, | if |$)/, flags.filter((flag) => !remedy.includes(flag)).join(''));
}

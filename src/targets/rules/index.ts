import type { Finding } from '../../support/findings.js';
import { flagName } from '../../support/text.js';
import { BUDGETS } from '../choice.js';
import type { Subject, Target } from '../target.js';
import { CONVERT, FIT } from './rule.js';

/** Every rule of the target that the file breaks, and every piece of advice that it goes against. */
export function applyRules(subject: Subject, target: Target): Finding[] {
  return target.rules
    .flatMap((rule) => [...rule(subject, target)])
    .map((finding) => (finding.remedy ? { ...finding, remedy: keepingTarget(finding.remedy, target) } : finding));
}

/** Followed as printed, a remedy would otherwise make a launcher of a room, or a desktop file of one for HoloLens. */
function keepingTarget(remedy: string, { words, record }: Target): string {
  if (remedy !== CONVERT && !remedy.startsWith('convert with -')) return remedy;
  // Without -fit, a budget of triangles is refused.
  const budgets = BUDGETS.filter((name) => record[name] && (name !== 'maxTriangles' || remedy.startsWith(FIT)));
  const flags = [...words.flags, ...budgets.map((name) => `-${flagName(name)} ${record[name]}`)].map(
    (flag) => ` ${flag}`,
  );
  return remedy.replace(/(?=, | if |$)/, flags.filter((flag) => !remedy.includes(flag)).join(''));
}

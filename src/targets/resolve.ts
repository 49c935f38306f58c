import type { Profile, Choice } from './choice.js';
import { environment } from './home/environment.js';
import { launcher } from './home/launcher.js';
import type { Target } from './target.js';
import { ar } from './web/ar.js';
import { web } from './web/web.js';

const TARGETS: Record<Profile, (choice: Choice) => Target> = { launcher, environment, web, ar };

/** The one way from options, or from a report, to a target. */
export function resolveTarget(choice: Choice = {}): Target {
  return TARGETS[choice.profile ?? 'launcher'](choice);
}

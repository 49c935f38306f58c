import { measureLevels } from '../../scene/level-stats.js';
import type { Finding } from '../../support/findings.js';
import type { Subject, Target } from '../target.js';
import { overLimit } from './rule.js';

/** The user's budget. The home's own limit on submeshes has a rule of its own. */
export function* checkDrawCalls({ document }: Subject, { record: { maxDrawCalls } }: Target): Iterable<Finding> {
  if (!maxDrawCalls) return;
  for (const [level, { submeshes }] of measureLevels(document).entries())
    yield* overLimit('DRAW_CALL_LIMIT', `level ${level}`, submeshes, 'draw calls', maxDrawCalls);
}

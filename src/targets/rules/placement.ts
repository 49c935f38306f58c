import type { bbox } from '@gltf-transform/core';
import { measureBounds } from '../../scene/bounds.js';
import { listLevelNodes } from '../../scene/levels.js';
import type { Finding } from '../../support/findings.js';
import { formatMetres } from '../../support/text.js';
import type { Rule } from '../target.js';

export interface Placement {
  /** Beyond this length, the unit is most likely not the metre. */
  mostMetres: number;
  /** Why the size matters. */
  reason: string;
  /** Whether the model should stand near the origin, or also have its lowest point at the origin's height. */
  stands?: 'near' | 'on';
}

const LEAST_METRES = 0.01;
/** As shares of the longest side: how far the origin may lie outside the model's box, and above or below its foot. */
const SLACK = { near: 0.25, on: 0.02 };

export function checkPlacement(placement: Placement): Rule {
  return function* ({ document }) {
    const bounds = measureBounds(listLevelNodes(document)[0]);
    if (!bounds) return;
    const longest = Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis]));
    yield* doubtSize(longest, placement);
    if (placement.stands) yield* doubtPlace(bounds, longest, placement.stands);
  };
}

const WARNING = { severity: 'warning', place: 'scene' } as const;

function* doubtSize(longest: number, { mostMetres, reason }: Placement): Iterable<Finding> {
  if (longest >= LEAST_METRES && longest <= mostMetres) return;
  yield {
    ...WARNING,
    code: 'SIZE_UNLIKELY',
    message: `${formatMetres(longest)} long; ${reason}`,
    value: longest,
    // No unit of `-units` is longer than a metre.
    remedy: `convert with ${longest > mostMetres ? '-units <unit>, or with ' : ''}-size <metres>`,
  };
}

function* doubtPlace({ min, max }: bbox, longest: number, stands: 'near' | 'on'): Iterable<Finding> {
  const offOrigin = (value: number, where: string): Finding => {
    const message = `${formatMetres(value)} ${where}, on which it should stand`;
    return { ...WARNING, code: 'OFF_ORIGIN', message, value, remedy: 'convert with -center' };
  };
  const distance = Math.hypot(...min.map((low, axis) => Math.max(low, -max[axis], 0)));
  const foot = min[1];
  if (distance > longest * SLACK.near) yield offOrigin(distance, 'away from the origin');
  else if (stands === 'on' && Math.abs(foot) > longest * SLACK.on)
    yield offOrigin(Math.abs(foot), `${foot > 0 ? 'above' : 'below'} the ground`);
}

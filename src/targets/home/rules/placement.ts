import { measureBounds } from '../../../scene/bounds.js';
import { listLevelNodes } from '../../../scene/levels.js';
import type { Finding } from '../../../support/findings.js';
import { formatMetres } from '../../../support/text.js';
import type { Subject } from '../../target.js';

/** Microsoft asks for metres and gives no size. Outside these, the unit is most likely another. */
const [LEAST_METRES, MOST_METRES] = [0.01, 50];

/** How far the origin may lie outside the model's box, as a share of its longest side. */
const ORIGIN_SLACK = 0.25;

export function* checkPlacement({ document }: Subject): Iterable<Finding> {
  const bounds = measureBounds(listLevelNodes(document)[0]);
  if (!bounds) return;
  const { min, max } = bounds;
  const longest = Math.max(...max.map((high, axis) => high - min[axis]));
  const distance = Math.hypot(...min.map((low, axis) => Math.max(low, -max[axis], 0)));
  const warning = { severity: 'warning', place: 'scene' } as const;

  if (longest < LEAST_METRES || longest > MOST_METRES) {
    const message = `${formatMetres(longest)} long; the home takes units as metres`;
    yield {
      ...warning,
      code: 'SIZE_UNLIKELY',
      message,
      value: longest,
      // No unit of `-units` is longer than a metre.
      remedy: `convert with ${longest > MOST_METRES ? '-units <unit>, or with ' : ''}-size <metres>`,
    };
  }
  if (distance > longest * ORIGIN_SLACK) {
    const message = `${formatMetres(distance)} away from the origin, on which it should stand`;
    yield { ...warning, code: 'OFF_ORIGIN', message, value: distance, remedy: 'convert with -center' };
  }
}

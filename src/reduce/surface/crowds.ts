/** Finds the components that are one of many close together, as the bricks of a wall and the leaves of a tree are. */
import { length, subtract } from '../../support/matrix.js';
import { TUNING } from '../tuning.js';
import type { Component } from './components.js';

/** Those of `members` around which others of about their size would cover a disc. The pickets of a fence do not. */
export function findCrowded(components: Component[], members: number[]): Set<number> {
  const { reach, cover, alike } = TUNING.crowds;
  const sorted = members
    .map((n) => ({ n, area: components[n].area, center: components[n].box.center }))
    .sort((a, b) => a.center[0] - b.center[0]);
  const isCrowded = ({ n, area, center }: (typeof sorted)[number], at: number): boolean => {
    const radius = reach * components[n].box.diagonal;
    let lacking = cover * Math.PI * radius ** 2;
    for (const step of [-1, 1]) {
      for (let k = at + step; lacking > 0 && Math.abs(sorted[k]?.center[0] - center[0]) < radius; k += step)
        if (
          Math.max(sorted[k].area / area, area / sorted[k].area) < alike &&
          length(subtract(sorted[k].center, center)) < radius
        )
          lacking -= sorted[k].area;
    }
    return lacking <= 0;
  };
  return new Set(sorted.filter(isCrowded).map(({ n }) => n));
}

import type { Transform } from '@gltf-transform/core';
import { SCREEN_COVERAGE } from '../extensions/index.js';
import { defaultScreenCoverage, listLowerLevels } from '../scene/levels.js';
import { ConvertError } from '../support/errors.js';
import { counted } from '../support/text.js';

/**
 * Sets the share of the screen down to which each level is shown. Without values, it gives the default ones to levels
 * that have none or a wrong count.
 *
 * ```ts
 * await document.transform(setScreenCoverage([0.4, 0.1, 0.005]));
 * ```
 */
export function setScreenCoverage(values?: number[]): Transform {
  return (document) => {
    const owners = document
      .getRoot()
      .listNodes()
      .map((node) => ({ node, count: listLowerLevels(node).length + 1 }))
      .filter(({ count }) => count > 1);
    if (values) assertCoverageCount(values, Math.max(1, ...new Set(owners.map(({ count }) => count))));

    for (const { node, count } of owners) {
      const present = node.getExtras()[SCREEN_COVERAGE];
      if (!values && Array.isArray(present) && present.length === count) continue;
      node.setExtras({
        ...node.getExtras(),
        [SCREEN_COVERAGE]: values?.slice(0, count) ?? defaultScreenCoverage(count),
      });
    }
  };
}

export function assertCoverageCount(values: number[], levelCount: number): void {
  if (values.length === levelCount) return;
  throw new ConvertError(
    'BAD_OPTION',
    `-screen-coverage has ${counted(values.length, 'value')} for ${counted(levelCount, 'level')}. ` +
      `Give one a level, the main asset included, such as ${defaultScreenCoverage(levelCount).join(' ')}.`,
  );
}

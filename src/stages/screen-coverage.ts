import type { Transform } from '@gltf-transform/core';
import { isFallingCoverage } from '../targets/home/rules/geometry.js';
import { defaultScreenCoverage, listLowerLevels, readCoverage, writeCoverage } from '../scene/levels.js';
import { ConvertError } from '../support/errors.js';
import type { FindingSink } from '../support/findings.js';
import { counted } from '../support/text.js';

/**
 * Sets the share of the screen down to which each level is shown. Without values, it gives the default ones to levels
 * that have none, a wrong count, or values that do not fall.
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
      const present = readCoverage(node);
      writeCoverage(
        node,
        values?.slice(0, count) ?? (present && isFallingCoverage(present) ? present : defaultScreenCoverage(count)),
      );
    }
  };
}

/**
 * Values for as many levels as there are, with a warning where the count was another: Microsoft's converter does not
 * count them, so build scripts pass any number. Missing ones fall on in even ratio, to the default's last.
 */
export function adaptCoverage(values: number[], levelCount: number, onFinding: FindingSink): number[] | undefined {
  if (values.length === levelCount) return levelCount > 1 ? values : undefined;
  const adapted = values.slice(0, levelCount);
  const [given, lacking] = [adapted.at(-1)!, levelCount - adapted.length];
  const last = Math.min(defaultScreenCoverage(levelCount).at(-1)!, given / 2 ** lacking);
  for (let step = 1; step <= lacking; step++)
    adapted.push(Number((given * (last / given) ** (step / lacking)).toPrecision(3)));
  const used = levelCount === 1 ? undefined : isFallingCoverage(adapted) ? adapted : defaultScreenCoverage(levelCount);
  onFinding({
    code: 'SCREEN_COVERAGE_COUNT',
    severity: 'warning',
    message: `-screen-coverage has ${counted(values.length, 'value')} for ${counted(levelCount, 'level')}; ${used ? `used ${used.join(' ')}` : 'not used'}`,
    remedy: used ? 'give one a level, the main asset included' : 'add levels with -lod or -auto-lod, or leave it out',
  });
  return used;
}

function assertCoverageCount(values: number[], levelCount: number): void {
  if (values.length === levelCount) return;
  throw new ConvertError(
    'BAD_OPTION',
    `-screen-coverage has ${counted(values.length, 'value')} for ${counted(levelCount, 'level')}. ` +
      `Give one a level, the main asset included, such as ${defaultScreenCoverage(levelCount).join(' ')}.`,
  );
}

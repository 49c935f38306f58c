import type { LodGroup } from '../../scene/level-sets.js';
import type { FbxObject } from './objects.js';

/** Where a LodGroup changes level, if it says. */
export function readThresholds(model: FbxObject, metresAUnit: number): LodGroup {
  const [attribute = model] = model.inputsOf('NodeAttribute');
  const thresholds: number[] = [];
  for (let value; (value = attribute.number(`Thresholds|Level${thresholds.length}`));) thresholds.push(value);
  if (thresholds.length === 0) return true;
  return attribute.number('ThresholdsUsedAsPercentage')
    ? { shares: thresholds.map((percent) => percent / 100) }
    : { metres: thresholds.map((distance) => distance * metresAUnit) };
}

/** The thresholds of an FBX LodGroup, as screen coverage. */
import { isFallingCoverage } from '../../targets/home/rules/geometry.js';
import { measureBounds } from '../../scene/bounds.js';
import { listMembers, readLodGroup, type LevelSet } from '../../scene/level-sets.js';
import { defaultScreenCoverage } from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';

/** The height of the view at a distance of 1, for a field of view of 60°. */
const VIEW_HEIGHT = 2 * Math.tan(Math.PI / 6);

/** For each level but the last, the share of the screen at which it gives way. The first group that states any decides. */
export function readSwitches(sets: LevelSet[]): number[] {
  for (const [best] of sets.map(listMembers)) {
    const group = best.getParentNode() && readLodGroup(best.getParentNode()!);
    if (!group || group === true) continue;
    const bounds = measureBounds(listSubtree([best]));
    const size = bounds ? Math.hypot(...bounds.max.map((high, axis) => high - bounds.min[axis])) : 0;
    return group.shares ?? group.metres!.map((distance) => size / (VIEW_HEIGHT * distance));
  }
  return [];
}

/** One value for each of the levels that are kept. Undefined where the file's are of no use. */
export function toCoverage(switches: number[], kept: number[]): number[] | undefined {
  const given = kept
    .slice(1)
    .map((next, at) => (next === kept[at] ? switches[next - 1] / 2 : Math.min(switches[next - 1], 1)));
  const values = [...given, Math.min(defaultScreenCoverage(kept.length).at(-1)!, given.at(-1)! / 2)].map((value) =>
    Number(value.toPrecision(3)),
  );
  return values.every(Number.isFinite) && isFallingCoverage(values) ? values : undefined;
}

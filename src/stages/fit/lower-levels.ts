import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../../home/limits.js';
import { copyLevel } from '../../scene/copy-nodes.js';
import { countMorphVertices, countSubmeshTriangles, type Level } from '../../scene/submeshes.js';
import type { StageOptions } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import {
  isMostlyCopies,
  simplifySubmeshes,
  simplifyWithMorphs,
  type Reference,
  type Simplified,
} from './triangles/simplify.js';

/** A level may keep more than its share, up to this many triangles, where the share would wreck its shape. */
const FEW_TRIANGLES = 100;
const WRECKED = 0.1;

export interface LevelOptions extends StageOptions {
  /**
   * Called for each level that is simplified or made, with its geometric error as a share of the model's diagonal, and
   * how different it looks from the source: 0 is identical.
   */
  onLevel?: (level: number, error: number, difference?: number) => void;
}

export interface LowerLevelPlan {
  /** The triangles of which each level gets its share. */
  triangles: number;
  /** No level may have more, whatever that does to its shape. */
  ceiling?: number;
  /** The model that the last level was simplified from. */
  reference?: Reference;
}

/** Adds levels until there are three, each simplified from the last one given. */
export async function addLowerLevels(levels: Level[], plan: LowerLevelPlan, options: LevelOptions): Promise<void> {
  const source = levels.at(-1)!;
  const sourceShare = LEVEL_TRIANGLE_SHARES[levels.length - 1];
  const before = countSubmeshTriangles(source.submeshes);
  const morphVertices = countMorphVertices(source.submeshes);
  const keepsMorphLimit = morphVertices > 0 && morphVertices <= LIMITS.morphVertices;
  let { reference } = plan;
  while (levels.length < LEVEL_COUNT) {
    const share = LEVEL_TRIANGLE_SHARES[levels.length];
    const ceiling = Math.min(FEW_TRIANGLES, (plan.ceiling ?? Infinity) * share);
    let budget = Math.max(Math.floor(Math.min(plan.triangles, before / sourceShare) * share), 1);
    const level = copyLevel(source);
    const simplify = (): Promise<Simplified> =>
      keepsMorphLimit
        ? simplifyWithMorphs(level, budget, { reference })
        : simplifySubmeshes(level, budget, { reference, share: isMostlyCopies(level) });
    let result = await simplify();
    while (result.error > WRECKED && budget < Math.min(before, Math.floor(ceiling))) {
      budget = Math.min(Math.ceil(budget * 1.25), Math.floor(ceiling));
      result = await simplify();
    }
    if (budget < before) level.submeshes = result.submeshes;
    reference = result.reference;
    reportLevel(levels.push(level) - 1, 'FIT_LEVEL_MADE', before, result, options);
  }
}

export function reportLevel(
  level: number,
  code: 'FIT_SIMPLIFIED' | 'FIT_LEVEL_MADE',
  before: number,
  { submeshes, error, droppedParts }: Simplified,
  { onFinding, onLevel }: LevelOptions,
): void {
  const place = `level ${level}`;
  const after = countSubmeshTriangles(submeshes);
  const change =
    code === 'FIT_SIMPLIFIED'
      ? `simplified ${counted(before, 'triangle')} to ${formatCount(after)}`
      : `made a level of ${counted(after, 'triangle')}`;
  const message = `${change}, with an error of ${(error * 100).toFixed(2)}% of the model's diagonal`;
  onFinding?.({ code, severity: code === 'FIT_SIMPLIFIED' ? 'warning' : 'info', place, message });
  if (droppedParts) {
    const dropped = `dropped ${counted(droppedParts, 'small part')} to reach the triangle budget`;
    onFinding?.({ code: 'FIT_PARTS_DROPPED', severity: 'warning', place, message: dropped });
  }
  onLevel?.(level, error);
}

import type { LevelStats } from '../../../scene/level-stats.js';
import { COVERED, MAX_ATLASES, type Allowance } from '../../../reduce/bake/budget.js';
import { needsOwnMaterial } from '../../../scene/materials/describe.js';
import { drawStateOf, isRigid, type Level, type Submesh } from '../../../scene/submeshes.js';
import { groupBy, sum } from '../../../support/collections.js';
import type { Fitting } from '../fitting.js';
import { countAtlasesWithin, measureTexelNeeds, rebake } from '../rebake.js';
import { joinByMaterial } from './join.js';
import { combinePlainMaterials, isPlain } from './palette.js';
import { skinRigidSubmeshes } from './rigid-skin.js';

/** The steps that change how submeshes are drawn. They come after simplifying, which may have dropped enough. */
export async function combineSubmeshes(
  level: Level,
  index: number,
  limits: LevelStats,
  fitting: Fitting,
): Promise<void> {
  const { changes, isKept } = fitting;
  const isOver = (): boolean => level.submeshes.length > limits.submeshes;
  const predict = (skinned: boolean): number => {
    const holders = groupBy(level.submeshes, (submesh) =>
      skinned && isRigid(submesh) && !isKept(submesh.node) ? null : submesh.node,
    );

    return sum(
      holders.values(),
      (submeshes) =>
        new Set(submeshes.map((submesh) => (isPlain(submesh) ? drawStateOf(submesh) : submesh.material))).size,
    );
  };
  if (isOver() && predict(false) > limits.submeshes && predict(true) < predict(false)) {
    skinRigidSubmeshes(level, limits.nodes, changes, isKept);
    joinByMaterial(level, changes);
  }
  if (!isOver()) return;
  combinePlainMaterials(level, fitting);
  joinByMaterial(level, changes);
  if (isOver() && fitting.bake !== 'never') await shareAtlases(level, index, limits, fitting);
}

/** Bakes no more materials than it must, those that need the fewest texels first. */
async function shareAtlases(level: Level, index: number, limits: LevelStats, fitting: Fitting): Promise<void> {
  const allowance = fitting.atlasBudget.allowanceFor(index);
  const bakeable = level.submeshes.filter(
    ({ node, source, material }) => !fitting.isNamed(node) && !needsOwnMaterial(source.primitive, material),
  );
  if (bakeable.length === 0) return;
  const byMaterial = groupBy(bakeable, ({ material }) => material);
  const chosen: Submesh[] = [];
  let [texels, atlases] = [0, 0];
  for (const [material, needed] of measureTexelNeeds(level, bakeable, fitting)) {
    chosen.push(...byMaterial.get(material)!);
    texels += needed;
    atlases = countAtlasesWithin(limits.submeshes, level, chosen);
    if (atlases >= countAtlasesFor(texels, allowance)) break;
  }
  // Baking would cost sharpness, and still not meet the limit.
  if (atlases < 1) return;
  if (await rebake(level, chosen, { ...allowance, atlases: Math.min(atlases, allowance.atlases) }, fitting))
    fitting.changes.add('FIT_ATLAS', new Set(chosen.map(({ material }) => material)).size);
}

/** How many atlases these texels would fill, as far as there may be that many. */
export const countAtlasesFor = (texels: number, { size }: Allowance): number =>
  Math.min(Math.max(Math.ceil(texels / COVERED / size ** 2), 1), MAX_ATLASES);

import { LIMITS } from '../../../home/limits.js';
import { isRigid, type Level } from '../../../scene/submeshes.js';
import { groupBy, sum } from '../../../support/collections.js';
import type { Changes } from '../../changes.js';
import type { NodeTest } from '../nodes/kept.js';
import { combineMaterials, countCombined } from './atlas/atlas.js';
import { joinByMaterial } from './join.js';
import { skinRigidSubmeshes } from './rigid-skin.js';

/** The steps that change how submeshes are drawn. They come after simplifying, which may have dropped enough. */
export async function combineSubmeshes(
  level: Level,
  nodeLimit: number,
  maxTextureSize: number,
  changes: Changes,
  isKept: NodeTest,
): Promise<void> {
  if (level.submeshes.length <= LIMITS.submeshes) return;
  const predict = (skinned: boolean, plainOnly: boolean): number => {
    const holders = groupBy(level.submeshes, (submesh) =>
      skinned && isRigid(submesh) && !isKept(submesh.node) ? null : submesh.node,
    );
    return sum(holders.values(), (submeshes) => countCombined(submeshes, plainOnly));
  };
  if (predict(false, false) > LIMITS.submeshes && predict(true, false) < predict(false, false)) {
    skinRigidSubmeshes(level, nodeLimit, changes, isKept);
    joinByMaterial(level, changes);
  }
  if (level.submeshes.length <= LIMITS.submeshes) return;
  await combineMaterials(level, LIMITS.submeshes, maxTextureSize, changes);
  joinByMaterial(level, changes);
}

/** The steps that bring levels inside their limits, for launchers, rooms and `autoLod` alike. */
import type { LevelStats } from '../../scene/level-stats.js';
import { LEVEL_TRIANGLE_SHARES } from '../../targets/home/limits.js';
import type { LevelOrder } from '../../reduce/levels.js';
import { countSubmeshTriangles, hasManyMorphVertices, writeLevel, type Level } from '../../scene/submeshes.js';
import { addBlankMaps } from './blank-map.js';
import type { Fitting } from './fitting.js';
import { hasLightmaps, keepBakedLight } from './light/baked-light.js';
import { lighten } from './lighten.js';
import { flattenAndJoin } from './nodes/flatten-and-join.js';
import { reduceLevel } from './reduce-level.js';
import { combineSubmeshes } from './submeshes/combine.js';
import { shedMorphVertices } from './submeshes/morphs.js';
import { joinByRegion } from './submeshes/regions.js';

export interface LevelPlan {
  /** One for each level that there is to be. Those beyond the given levels are made from the last of them. */
  limits: LevelStats[];
  /** For lightmaps, which the home does not read: the share of the triangles to hold back. Undefined leaves them alone. */
  lightShare?: number;
  /** Joins what lies within cubes of this side, in the document's units. */
  regionSide?: number;
}

/** Returns the given levels, changed, and those that it has made. */
export async function fitLevels(
  given: Level[],
  { limits, lightShare, regionSide }: LevelPlan,
  options: Fitting,
): Promise<Level[]> {
  const steps = limits.length + 1;
  const fitting: Fitting = { ...options, onLevelDone: (level) => options.onProgress?.(level + 1, steps) };
  fitting.onProgress?.(0, steps);

  const levels = [...given];
  for (const [index, level] of given.entries()) {
    const { triangles, morphVertices } = limits[index];
    const before = countSubmeshTriangles(level.submeshes);
    const error = before > triangles ? await lighten(level, triangles, fitting.pool) : 0;
    shedMorphVertices(level, morphVertices, fitting.changes);
    flattenAndJoin(level, limits[index], fitting);

    const isOver = before > triangles || hasManyMorphVertices(level, morphVertices);
    const own = {
      level: index,
      triangles: triangles * (lightShare && hasLightmaps(level) ? 1 - lightShare : 1),
    };
    const orders = [...(isOver ? [own] : []), ...(level === given.at(-1) ? orderLowerLevels(given, limits) : [])];
    if (orders.length > 0)
      levels.push(...(await reduceLevel(level, orders, limits[index], { before, error }, fitting)));
  }

  for (const [index, level] of levels.entries()) {
    // Parts may have gone and freed their nodes, and atlases may have added submeshes.
    flattenAndJoin(level, limits[index], fitting);
    if (lightShare !== undefined) await keepBakedLight(level, index, limits[index], fitting);
    await combineSubmeshes(level, index, limits[index], fitting);
    if (regionSide) joinByRegion(level, regionSide, fitting);
  }
  addBlankMaps(levels, fitting);
  for (const level of levels) await writeLevel(level);
  fitting.onProgress?.(steps, steps);
  return levels;
}

/** Each is to have half the triangles of the one before it. */
function orderLowerLevels(given: Level[], limits: LevelStats[]): LevelOrder[] {
  const [best, last] = [given[0], given.at(-1)!].map(({ submeshes }) => countSubmeshTriangles(submeshes));
  const basis = Math.min(best, last / LEVEL_TRIANGLE_SHARES[given.length - 1]);
  return limits
    .map(({ triangles: ceiling }, level) => ({
      level,
      triangles: Math.min(basis * LEVEL_TRIANGLE_SHARES[level], ceiling),
      ceiling,
    }))
    .slice(given.length);
}

/** Makes an environment cheap to draw. It has no limits but a budget of triangles, where one is given. */
import type { Document, Scene } from '@gltf-transform/core';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES } from '../../home/limits.js';
import { countSubmeshTriangles, writeLevel, type Level } from '../../scene/submeshes.js';
import { sum } from '../../support/collections.js';
import { hangLevels, separateLevels } from '../levels/lod-tree.js';
import { markBackFaces } from '../unsupported/double-sided.js';
import { expandInstancesToNodes } from '../unsupported/instancing.js';
import { bakeNegativeScale } from '../unsupported/negative-scale.js';
import { findLightmap, keepBakedLight } from './light/baked-light.js';
import { applyReduced, reduceLevel, type Fitting } from './reduce-level.js';
import { adoptSparedBacks, withoutUnseenBacks } from './hidden-backs.js';
import { joinByRegion } from './submeshes/regions.js';
import { lighten } from './lighten.js';
import { removeUnshown } from './unshown.js';

/** What vertex colours may add to a room without a budget. */
export const LIGHT_TRIANGLES = 100_000;

export async function fitRoom(
  document: Document,
  scene: Scene,
  maxTriangles: number | undefined,
  fitting: Fitting,
): Promise<void> {
  const { changes } = fitting;
  expandInstancesToNodes(document, changes);
  const tree = separateLevels(document, scene);
  removeUnshown(document, scene, tree.levels, changes);
  markBackFaces(document, tree.levels, changes);
  for (const [index, level] of tree.levels.entries()) {
    await fitRoomLevel(
      level,
      index,
      (maxTriangles ?? Infinity) * LEVEL_TRIANGLE_SHARES[Math.min(index, LEVEL_COUNT - 1)],
      fitting,
    );
    await writeLevel(level);
  }
  hangLevels(scene, tree);
}

async function fitRoomLevel(level: Level, index: number, budget: number, fitting: Fitting): Promise<void> {
  const { changes } = fitting;
  bakeNegativeScale(level, changes);

  const count = (): number => countSubmeshTriangles(level.submeshes);
  if (sum(level.submeshes, ({ geometry }) => geometry.indices.length / 3) <= budget)
    adoptSparedBacks(level, await withoutUnseenBacks(level, fitting), changes);
  const before = count();
  if (before > budget) {
    const thinned = await lighten(level, budget, fitting.pool);
    // Vertex colours need some triangles of their own.
    const triangles = (): number => budget * (level.submeshes.some(({ material }) => findLightmap(material)) ? 0.8 : 1);
    const orders = [{ index, triangles, isNew: false, ceiling: 0 }];
    const [result] = await reduceLevel({ ...level, submeshes: thinned.submeshes }, orders, Infinity, fitting);
    applyReduced(level, orders, [{ ...result, error: result.error + thinned.error }], before, fitting);
  }
  await keepBakedLight(
    level,
    index,
    { spareTriangles: Math.min(budget - count(), LIGHT_TRIANGLES), submeshes: Infinity },
    fitting,
  );
  joinByRegion(level, fitting);
}

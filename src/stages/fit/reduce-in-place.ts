/** For a viewer that draws all of glTF: the nodes and materials stay, and only triangles go, unless draw calls must too. */
import type { Document, Scene } from '@gltf-transform/core';
import { measureLevels, type LevelStats } from '../../scene/level-stats.js';
import { countSubmeshTriangles, readLevel, writeLevel } from '../../scene/submeshes.js';
import { NODE_VISIBILITY } from '../../scene/visibility.js';
import type { Fitting } from './fitting.js';
import { expandInstancesToReduce } from './instances.js';
import { hasLightmaps } from './light/baked-light.js';
import { lighten } from './lighten.js';
import { mergeDraws } from './merge-draws.js';
import { reduceLevel } from './reduce-level.js';

export async function reduceInPlace(
  document: Document,
  scene: Scene,
  limits: LevelStats,
  given: Fitting,
): Promise<void> {
  const fitting: Fitting = {
    ...given,
    // What a viewer may hide or show is in nobody's way.
    isKept: (node) => given.isKept(node) || node.getExtension(NODE_VISIBILITY) !== null,
  };
  const levels = measureLevels(document);
  if (levels.length > 1 || levels[0].submeshes > limits.submeshes) return mergeDraws(document, scene, limits, fitting);
  const level = readLevel(document, scene.listChildren());
  const before = countSubmeshTriangles(level.submeshes);
  fitting.onProgress?.(0, 1);
  const error = await lighten(level, limits.triangles, fitting.pool);
  await expandInstancesToReduce(level, limits.triangles, fitting.changes);
  const triangles = limits.triangles * (hasLightmaps(level) ? 1 - fitting.target.lightShare : 1);
  await reduceLevel(level, [{ level: 0, triangles }], limits, { before, error }, fitting);
  await writeLevel(level);
  fitting.onProgress?.(1, 1);
}

/** Has src/reduce/ make levels from one source level, and says what was done. */
import { makeLevels, type LevelOrder } from '../../reduce/levels.js';
import { reduceSurface } from '../../reduce/reduce.js';
import type { LevelStats } from '../../scene/level-stats.js';
import { copyLevel } from '../../scene/copy-nodes.js';
import { isInstanced } from '../../scene/instances.js';
import { countSubmeshTriangles, joinSubmeshes, type Level } from '../../scene/submeshes.js';
import { describeHiddenParts, describeReduced, type Reduced } from './findings.js';
import { effortOf, type Fitting } from './fitting.js';
import { isMostlyCopies, SHARED_UP_TO, simplifyLevelCopies } from './lighten.js';
import { withPoses } from './surface/poses.js';
import { placeEntrance, readSurface } from './surface/read.js';
import { writeMeshes } from './surface/write.js';

/** What was already done to a level to make it lighter. */
export interface Lightened {
  /** Its triangles before that. */
  before: number;
  error: number;
}

/** An order without a ceiling changes the source. For each of the others, it returns a new level. */
export async function reduceLevel(
  source: Level,
  orders: LevelOrder[],
  limits: LevelStats,
  lightened: Lightened,
  fitting: Fitting,
): Promise<Level[]> {
  const { submeshes } = source;
  const count = countSubmeshTriangles(submeshes);
  const staysShared =
    submeshes.some(({ node }) => isInstanced(node)) ||
    (isMostlyCopies(source) && count <= SHARED_UP_TO * orders[0].triangles);
  const results = staysShared
    ? await makeLevels(orders, count, (_, triangles) => simplifyLevelCopies(source, triangles, 0))
    : await reduceAsOne(source, orders, limits, fitting);

  return orders.flatMap(({ level: index, ceiling }, n) => {
    const made = results[n] ?? { submeshes, error: 0, difference: 0, holes: 0 };
    const [result, isNew] = [{ ...made, error: made.error + lightened.error } as Reduced, ceiling !== undefined];
    const level = isNew
      ? copyLevel({ ...source, submeshes: result.submeshes })
      : Object.assign(source, { submeshes: result.submeshes });
    if (result.atlases?.length) joinSubmeshes(level, ({ material }) => material);
    for (const finding of describeReduced(result, index, isNew ? undefined : lightened.before, fitting))
      fitting.onFinding?.(finding);
    const [difference, holes] = [result.difference, result.holes].map((figure) => figure && Number(figure.toFixed(2)));
    fitting.onLevel?.(index, result.error, difference, holes);
    return isNew ? [level] : [];
  });
}

async function reduceAsOne(
  source: Level,
  orders: LevelOrder[],
  limits: LevelStats,
  fitting: Fitting,
): Promise<(Reduced | undefined)[]> {
  const [{ document }, read] = [source, readSurface(source, fitting)];
  const { levels, hidden } = await reduceSurface(withPoses(document, read), orders, {
    ...limits,
    bake: fitting.bake ?? 'auto',
    effort: effortOf(fitting),
    // Where no occlusion map is read, the stage puts the shade into colour afterwards.
    occlusion: fitting.occlusion && fitting.target.draws.occlusionMap,
    // Where the structure stays, lightmaps are moved afterwards, and are no reason to bake all.
    readsEveryUvSet: fitting.target.keepsStructure,
    atlasBudget: fitting.atlasBudget,
    pool: fitting.pool,
    entrance: placeEntrance(fitting.entrance, read.frame),
    onLevelDone: (level) => fitting.onLevelDone?.(level),
  });
  const first = orders.find((_, n) => levels[n]);
  if (first && hidden.count > 0) fitting.onFinding?.(describeHiddenParts(read.submeshes, hidden, first));
  return levels.map((made, n) => {
    const name = orders[n].level ? `Baked LOD${orders[n].level}` : 'Baked';
    return made && { ...made, submeshes: writeMeshes(document, read, made, name) };
  });
}

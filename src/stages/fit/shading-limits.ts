/** For a target that keeps the node tree, but reads one UV set, and only so many materials and joints. */
import type { Document, Material } from '@gltf-transform/core';
import { countJoints, countMaterials, type LevelStats } from '../../scene/level-stats.js';
import { listSubtree, shownScene } from '../../scene/nodes.js';
import { alphaModeOf, drawStateOf, readLevel, writeLevel, type Level, type Submesh } from '../../scene/submeshes.js';
import { groupBy } from '../../support/collections.js';
import { createAtlasBudget, type Fitting } from './fitting.js';
import { hasLightmaps, keepBakedLight } from './light/baked-light.js';
import { flattenAndJoin } from './nodes/flatten-and-join.js';
import { measureTexelNeeds, rebake } from './rebake.js';
import { countAtlasesFor } from './submeshes/combine.js';
import { mergeEqualMaterials } from './submeshes/equal-materials.js';
import { combinePlainMaterials } from './submeshes/palette.js';

export async function meetShadingLimits(document: Document, limits: LevelStats, given: Fitting): Promise<void> {
  const { draws, maxMaterials, maxJoints } = given.target;
  const scene = shownScene(document);
  if (!scene || (draws.secondUvSet && Math.min(maxMaterials, maxJoints) === Infinity)) return;
  const fitting = { ...given, atlasBudget: createAtlasBudget(given.target, false) };
  const nodes = listSubtree(scene.listChildren());
  const level = readLevel(document, scene.listChildren());
  const losesLightmaps = !draws.secondUvSet && hasLightmaps(level);
  const hasManyJoints = countJoints(nodes) > maxJoints;
  if (!losesLightmaps && !hasManyJoints && countMaterials(nodes) <= maxMaterials) return;

  if (hasManyJoints) flattenAndJoin(level, { ...limits, nodes: maxJoints }, fitting);
  if (losesLightmaps) await keepBakedLight(level, 0, limits, fitting);
  const isOver = (): boolean => listMaterials(level.submeshes).size > maxMaterials;
  if (isOver()) mergeEqualMaterials(level, fitting);
  if (isOver()) combinePlainMaterials(level, fitting);
  if (isOver() && fitting.bake !== 'never') await shareAtlases(level, maxMaterials, fitting);
  await writeLevel(level);
  for (const root of level.roots) scene.addChild(root);
}

const listMaterials = (submeshes: Submesh[]): Set<Material | null> =>
  new Set(submeshes.map(({ material }) => material));

/** Bakes no more materials than it must, those that need the fewest texels first. */
async function shareAtlases(level: Level, limit: number, fitting: Fitting): Promise<void> {
  // Lightmaps may have used up the atlases that the level is allowed.
  const allowance = createAtlasBudget(fitting.target, false).allowanceFor(0);
  const free = level.submeshes.filter(({ node }) => !fitting.isNamed(node));
  // A material can share an atlas only with others that are drawn as it is.
  const bakeable = [...groupBy(free, drawStateOf).values()].filter((alike) => listMaterials(alike).size > 1).flat();
  if (bakeable.length === 0) return;
  const byMaterial = groupBy(bakeable, ({ material }) => material);
  const chosen = new Set<Submesh>();
  let texels = 0;
  let atlases = 0;
  for (const [material, needed] of measureTexelNeeds(level, bakeable, fitting)) {
    for (const submesh of byMaterial.get(material)!) chosen.add(submesh);
    texels += needed;
    const others = listMaterials(level.submeshes.filter((submesh) => !chosen.has(submesh))).size;
    atlases = countAtlasesWithin(limit - others, [...chosen]);
    if (atlases >= countAtlasesFor(texels, allowance)) break;
  }
  if (atlases < 1) return;
  const count = listMaterials([...chosen]).size;
  if (await rebake(level, [...chosen], { ...allowance, atlases: Math.min(atlases, allowance.atlases) }, fitting))
    fitting.changes.add('FIT_ATLAS', count);
}

/** An atlas has a material for each way in which it is drawn, and what is see-through has one atlas of its own. */
function countAtlasesWithin(materials: number, submeshes: Submesh[]): number {
  const countStates = (isOpaque: boolean): number =>
    new Set(submeshes.filter((submesh) => (alphaModeOf(submesh) === 'OPAQUE') === isOpaque).map(drawStateOf)).size;
  const opaque = countStates(true);
  const clear = countStates(false);
  if (opaque + clear > materials) return 0;
  return opaque > 0 ? Math.floor((materials - clear) / opaque) + Math.min(clear, 1) : Math.floor(materials / clear);
}

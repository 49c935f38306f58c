/** Takes the shown scene's levels of detail apart into trees of their own, and hangs such trees on one root. */
import type { Document, Node, Scene } from '@gltf-transform/core';
import { MSFT_LOD, MSFTLod, SCREEN_COVERAGE } from '../../extensions/index.js';
import { copyTree } from '../../scene/copy-nodes.js';
import { defaultScreenCoverage, listLevelNodes, listLowerLevels } from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';
import { readLevel, type Level } from '../../scene/submeshes.js';

export interface LodTree {
  levels: Level[];
  /** One value a level, where the document had them. */
  coverage?: number[];
}

export function separateLevels(document: Document, scene: Scene): LodTree {
  const roots = scene.listChildren();
  const drawn = listLevelNodes(document);
  const owners = [...new Set(drawn.flat())].filter((node) => listLowerLevels(node).length);
  const stated = owners
    .map((node) => node.getExtras()[SCREEN_COVERAGE])
    .find((values) => isCoverage(values, drawn.length));

  let trees = [roots];
  if (owners.length === 1 && roots.length === 1 && owners[0] === roots[0] && areIndependent(drawn)) {
    trees = drawn.map(([root]) => [root]);
    const extras = { ...roots[0].getExtras() };
    delete extras[SCREEN_COVERAGE];
    roots[0].setExtras(extras).getExtension(MSFT_LOD)?.dispose();
  } else if (owners.length) {
    trees = drawn.map((_, level) => copyTree(document, roots, level).roots);
    for (const node of new Set(drawn.flat())) node.dispose();
    for (const node of owners) node.getExtension(MSFT_LOD)?.dispose();
    for (const root of trees[0]) scene.addChild(root);
  }
  return { levels: trees.map((tree) => readLevel(document, tree)), coverage: stated as number[] | undefined };
}

export function isCoverage(values: unknown, count: number): boolean {
  return Array.isArray(values) && values.length === count && values.every((value) => typeof value === 'number');
}

/** No level shares a node with another, or borrows its joints. */
function areIndependent(levels: Node[][]): boolean {
  if (new Set(levels.flat()).size !== levels.flat().length) return false;
  return levels.every((nodes) => {
    const own = new Set(nodes);
    const skins = new Set(nodes.map((node) => node.getSkin()));
    return [...skins].every((skin) => skin?.listJoints().every((joint) => own.has(joint)) ?? true);
  });
}

/** The level's one root, added if it has several. */
export function ensureRoot(level: Level): Node {
  if (level.roots.length !== 1) {
    const root = level.document.createNode('Root');
    for (const child of level.roots) root.addChild(child);
    level.roots = [root];
  }
  return level.roots[0];
}

export function hangLevels(scene: Scene, { levels, coverage }: LodTree): void {
  const [best, ...lower] = levels;
  if (lower.length) {
    const lod = best.document.createExtension(MSFTLod).createLod();
    for (const level of lower) lod.addLevel(ensureRoot(level));
    const root = ensureRoot(best).setExtension(MSFT_LOD, lod);
    root.setExtras({ ...root.getExtras(), [SCREEN_COVERAGE]: completeCoverage(coverage, levels.length) });
  }
  for (const root of best.roots) scene.addChild(root);
}

/** The last value is where the model vanishes, so a third level takes it over and the second ends halfway, in ratio. */
function completeCoverage(stated: number[] | undefined, count: number): number[] {
  if (stated?.length === count) return stated;
  if (stated?.length !== 2 || stated.join() === defaultScreenCoverage(2).join()) return defaultScreenCoverage(count);
  const [first, last] = stated;
  return [first, Number((last > 0 ? Math.sqrt(first * last) : first * 0.4).toPrecision(3)), last];
}

export function disposeTree(roots: Node[]): void {
  for (const node of listSubtree(roots)) node.dispose();
}

/** Splits the shown scene into one node tree for each level of detail, and joins such trees again with MSFT_lod. */
import type { Document, Node, Scene } from '@gltf-transform/core';
import { copyTree } from '../../scene/copy-nodes.js';
import {
  attachLevels,
  defaultScreenCoverage,
  detachLevels,
  listLevelNodes,
  listLowerLevels,
  readCoverage,
} from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';
import { readLevel, type Level } from '../../scene/submeshes.js';
import { attachEachRoot, hasNoRoomForRoot } from './paired-roots.js';

export interface LodTree {
  levels: Level[];
  /** One value a level, where the document had them. */
  coverage?: number[];
}

export function separateLevels(document: Document, scene: Scene): LodTree {
  const roots = scene.listChildren();
  const drawn = listLevelNodes(document);
  const owners = [...new Set(drawn.flat())].filter((node) => listLowerLevels(node).length);
  const coverage = owners.map((node) => readCoverage(node, drawn.length)).find(Boolean);

  let trees = [roots];
  if (owners.length === 1 && roots.length === 1 && owners[0] === roots[0] && areIndependent(drawn)) {
    trees = drawn.map(([root]) => [root]);
    detachLevels(roots[0]);
  } else if (owners.length) {
    trees = drawn.map((_, level) => copyTree(document, roots, level).roots);
    owners.forEach(detachLevels);
    for (const node of new Set(drawn.flat())) node.dispose();
    for (const root of trees[0]) scene.addChild(root);
  }
  return { levels: trees.map((tree) => readLevel(document, tree)), coverage };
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
  const [{ document }] = levels;
  const values = completeCoverage(coverage, levels.length);
  const roots = levels.map((level) => level.roots);
  if (levels.length > 1 && hasNoRoomForRoot(roots)) attachEachRoot(document, roots, values);
  else if (levels.length > 1) attachLevels(document, ensureRoot(levels[0]), levels.slice(1).map(ensureRoot), values);
  for (const root of levels[0].roots) scene.addChild(root);
}

/** A model vanishes below its last value. So a third level keeps that one, and the second gets the geometric mean. */
function completeCoverage(stated: number[] | undefined, count: number): number[] {
  if (stated?.length === count) return stated;
  if (stated?.length !== 2 || stated.join() === defaultScreenCoverage(2).join()) return defaultScreenCoverage(count);
  const [first, last] = stated;
  return [first, Number((last > 0 ? Math.sqrt(first * last) : first * 0.4).toPrecision(3)), last];
}

export function disposeTree(roots: Node[]): void {
  for (const node of listSubtree(roots)) node.dispose();
}

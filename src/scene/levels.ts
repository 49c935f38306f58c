import type { Document, Node } from '@gltf-transform/core';
import { MSFT_LOD, type Lod } from '../extensions/index.js';
import { MSFTLod, SCREEN_COVERAGE } from '../extensions/msft-lod.js';
import { shownScene } from './nodes.js';

export function listLowerLevels(node: Node): Node[] {
  return node.getExtension<Lod>(MSFT_LOD)?.listLevels() ?? [];
}

/** The node that is drawn in a node's place at a level. Past its own levels, the last stays. */
export function nodeAtLevel(node: Node, level: number): Node {
  return listLowerLevels(node).slice(0, level).at(-1) ?? node;
}

/** Makes `lower`, which must be in no scene, the lower levels of `best`. `coverage` has one value a level. */
export function attachLevels(
  document: Document,
  best: Node,
  lower: Node[],
  coverage: number[] = defaultScreenCoverage(lower.length + 1),
): void {
  const lod = document.createExtension(MSFTLod).createLod();
  for (const node of lower) lod.addLevel(node);
  writeCoverage(best.setExtension(MSFT_LOD, lod), coverage);
}

/** The lower levels stay in the document, with nothing that leads to them. */
export function detachLevels(node: Node): void {
  node.getExtension(MSFT_LOD)?.dispose();
  writeCoverage(node, undefined);
}

/** A node's screen coverage, if it has a number for each of that many levels. */
export function readCoverage(node: Node, levelCount: number = listLowerLevels(node).length + 1): number[] | undefined {
  const values = node.getExtras()[SCREEN_COVERAGE];
  const isWhole = Array.isArray(values) && values.length === levelCount;
  return isWhole && values.every((value) => typeof value === 'number') ? values : undefined;
}

export function writeCoverage(node: Node, values: number[] | undefined): void {
  const extras: Record<string, unknown> = { ...node.getExtras(), [SCREEN_COVERAGE]: values };
  if (!values) delete extras[SCREEN_COVERAGE];
  node.setExtras(extras);
}

/** For each level of detail of the shown scene, the nodes it draws, parents first. */
export function listLevelNodes(document: Document): Node[][] {
  const roots = shownScene(document)?.listChildren() ?? [];
  const best = listDrawnNodes(roots, 0);
  const lowerCount = best.placed.reduce((most, node) => Math.max(most, listLowerLevels(node).length), 0);
  return [best.drawn, ...Array.from({ length: lowerCount }, (_, index) => listDrawnNodes(roots, index + 1).drawn)];
}

/** No recursion, and each node once: a file may hold a very long chain, or levels that loop. */
function listDrawnNodes(roots: Node[], level: number): { placed: Node[]; drawn: Node[] } {
  const placed = new Set(roots);
  const drawn: Node[] = [];
  for (const node of placed) {
    const shown = nodeAtLevel(node, level);
    drawn.push(shown);
    for (const child of shown.listChildren()) placed.add(child);
  }
  return { placed: [...placed], drawn };
}

/** 0.5, 0.2, 0.01 for three levels, as Microsoft's converter has it; other counts fall evenly in ratio. */
export function defaultScreenCoverage(levelCount: number): number[] {
  if (levelCount === 3) return [0.5, 0.2, 0.01];
  return Array.from({ length: levelCount }, (_, level) =>
    Number((0.5 * 0.02 ** (level / Math.max(levelCount - 1, 1))).toPrecision(3)),
  );
}

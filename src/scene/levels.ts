import type { Document, Node } from '@gltf-transform/core';
import { MSFT_LOD, type Lod } from '../extensions/index.js';
import { shownScene } from './nodes.js';

export function listLowerLevels(node: Node): Node[] {
  return node.getExtension<Lod>(MSFT_LOD)?.listLevels() ?? [];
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
    const chain = [node, ...listLowerLevels(node)];
    const shown = chain[Math.min(level, chain.length - 1)];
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

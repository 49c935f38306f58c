import type { Document, Node } from '@gltf-transform/core';
import { LIMITS } from '../../targets/home/limits.js';
import { attachLevels } from '../../scene/levels.js';
import { listSubtree } from '../../scene/nodes.js';

/** Levels with several roots either go under one new root each, or pair their roots up, each with its own MSFT_lod. */

export function haveEqualRootCounts(levels: Node[][]): boolean {
  return levels.every((roots) => roots.length > 0 && roots.length === levels[0].length);
}

/** Whether the roots can pair up, and one more node would take a level that is at the home's limit over it. */
export function hasNoRoomForRoot(levels: Node[][]): boolean {
  return haveEqualRootCounts(levels) && levels.some((roots) => listSubtree(roots).length === LIMITS.nodes);
}

/** Each root changes level by its own size on screen, so a mesh could be left on the joints of another level. */
export function hasSkinAcrossRoots(roots: Node[]): boolean {
  return roots.some((root) => {
    const own = new Set(listSubtree([root]));
    return [...own].some((node) =>
      node
        .getSkin()
        ?.listJoints()
        .some((joint) => !own.has(joint)),
    );
  });
}

export function attachEachRoot(document: Document, [best, ...lower]: Node[][], coverage?: number[]): void {
  best.forEach((root, at) =>
    attachLevels(
      document,
      root,
      lower.map((roots) => roots[at]),
      coverage,
    ),
  );
}

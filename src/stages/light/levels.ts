/** Goes through the levels of the shown scene for a bake. */
import type { Document, Node } from '@gltf-transform/core';
import { countInstances, INSTANCING, isInstanced } from '../../scene/instances.js';
import { removeExtension } from '../../scene/prune.js';
import { listLevelNodes } from '../../scene/levels.js';
import {
  countSubmeshTriangles,
  joinByPrimitive,
  listInstanceCopies,
  readEveryNode,
  writeLevel,
  type Level,
  type Submesh,
} from '../../scene/submeshes.js';
import { createVisibilityTest } from '../../scene/visibility.js';
import { groupBy } from '../../support/collections.js';
import type { Changes } from '../changes.js';

/** Each takes about 600 bytes while it is baked, and has to have texels of its own. */
export const MOST_BAKED_TRIANGLES = 3_000_000;

export interface LevelToBake {
  level: Level;
  index: number;
  count: number;
  /** All that it draws or shines with. */
  nodes: Node[];
  /** False for a submesh that a better level draws too, and has dealt with. */
  isOwn: (submesh: Submesh) => boolean;
}

export function listBestSubmeshes(document: Document): Submesh[] {
  const drawn = new Set(listLevelNodes(document)[0]);
  return readEveryNode(document).submeshes.filter(({ node }) => drawn.has(node));
}

export const countBakedTriangles = (document: Document): number => countSubmeshTriangles(listBestSubmeshes(document));

/** `bake` may change the level's submeshes, which are then written. Each copy of a mesh stands in a light of its own. */
export async function bakeLevels(
  document: Document,
  changes: Changes,
  bake: (level: LevelToBake) => Promise<void>,
): Promise<void> {
  const all = readEveryNode(document);
  const isHidden = createVisibilityTest();
  const done = new Set<Node>();
  const levels = listLevelNodes(document);
  for (const [index, listed] of levels.entries()) {
    const nodes = listed.filter((node) => !isHidden(node));
    const drawn = new Set(nodes);
    const before = all.submeshes.filter(({ node }) => drawn.has(node));
    const level = { ...all, submeshes: before.flatMap(listInstanceCopies) };
    await bake({ level, index, count: levels.length, nodes, isOwn: ({ node }) => !done.has(node) });
    all.submeshes = [
      ...all.submeshes.filter(({ node }) => !drawn.has(node)),
      ...settleInstances(level, before, changes),
    ];
    for (const node of nodes) done.add(node);
  }
  await writeLevel(all);
  if (!document.getRoot().listNodes().some(isInstanced)) removeExtension(document, INSTANCING);
}

/** A node keeps its GPU instances if the bake has left all of them alone. */
function settleInstances(level: Level, before: Submesh[], changes: Changes): Submesh[] {
  const originals = groupBy(before, ({ node }) => node);
  return [...groupBy(level.submeshes, ({ node }) => node)].flatMap(([node, submeshes]) => {
    if (!isInstanced(node)) return submeshes;
    if (submeshes.every(({ material, source }) => material === source.primitive.getMaterial()))
      return originals.get(node)!;
    changes.add('FIT_INSTANCES_EXPANDED', countInstances(node));
    node.setExtension(INSTANCING, null);
    const own = { ...level, submeshes };
    joinByPrimitive(own);
    return own.submeshes;
  });
}

/** Levels of detail that a file holds side by side, with no MSFT_lod: by their names, or as an FBX LodGroup. */
import type { Node, Scene } from '@gltf-transform/core';
import { getOrCreate, groupBy } from '../support/collections.js';
import { listLowerLevels } from './levels.js';
import { listSubtree } from './nodes.js';

/** In the extras of a node whose children are its levels, the best first, whatever their names. */
export const LOD_GROUP = 'lodGroup';

/** Siblings that show one thing, by the number of their level. */
export type LevelSet = Map<number, Node>;

/** `Chair_LOD1` is level 1 of `Chair`. So are `Chair.lod_1` and, of `Chair.001`, `Chair_LOD1.001`. */
export function parseLevelName(name: string): { stem: string; level: number } | undefined {
  const match = /(?:^|[_ .-])lod_?(\d{1,2})(?=$|[_ .-])/i.exec(name);
  if (!match) return undefined;
  return { stem: name.slice(0, match.index) + name.slice(match.index + match[0].length), level: Number(match[1]) };
}

export function findLevelSets(scene: Scene): LevelSet[] {
  const nodes = listSubtree(scene.listChildren());
  const withMeshes = new Set<Node | null>();
  for (const node of nodes.toReversed()) {
    if (node.getMesh() || withMeshes.has(node)) withMeshes.add(node).add(node.getParentNode());
  }
  const linked = new Set(
    nodes.flatMap((node) => (listLowerLevels(node).length > 0 ? [node, ...listLowerLevels(node)] : [])),
  );
  return [scene, ...nodes]
    .flatMap((parent) => {
      const children = parent.listChildren().filter((child) => withMeshes.has(child) && !linked.has(child));
      return parent.getExtras()[LOD_GROUP] === true ? [new Map(children.entries())] : matchByName(children);
    })
    .filter((set) => set.size > 1);
}

/** A plain `Chair` is level 0 where there is no `Chair_LOD0`. Siblings of one name pair up in their order. */
function matchByName(siblings: Node[]): LevelSet[] {
  const named = siblings.map((node) => ({ node, stem: node.getName(), level: -1, ...parseLevelName(node.getName()) }));
  return [...groupBy(named, ({ stem }) => stem).values()].flatMap((members) => {
    const byLevel = groupBy(members, ({ level }) => level);
    if (byLevel.has(0)) byLevel.delete(-1);
    const sets = new Map<number, LevelSet>();
    for (const [level, own] of byLevel) {
      own.forEach(({ node }, at) => getOrCreate(sets, at, () => new Map()).set(Math.max(level, 0), node));
    }
    return [...sets.values()];
  });
}

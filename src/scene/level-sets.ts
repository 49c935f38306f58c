/** Levels of detail that a file holds side by side, with no MSFT_lod: by their names, or as an FBX LodGroup. */
import type { bbox, Node, Scene } from '@gltf-transform/core';
import { getOrCreate, groupBy, memoize } from '../support/collections.js';
import { measureBounds } from './bounds.js';
import { listLowerLevels } from './levels.js';
import { listSubtree } from './nodes.js';

/** In the extras of a node whose children are its levels, the best first, whatever their names. */
export const LOD_GROUP = 'lodGroup';

/** Its value: where each level gives way to the next, as a share of the screen or as a distance; or `true`. */
export type LodGroup = true | { shares?: number[]; metres?: number[] };

export function readLodGroup(node: Node | Scene): LodGroup | undefined {
  const value = node.getExtras()[LOD_GROUP] as LodGroup | undefined;
  return value === true || (typeof value === 'object' && Array.isArray(value?.shares ?? value?.metres))
    ? value
    : undefined;
}

/** Nodes that show one thing, by the number of their level. Null where a merged part shows it instead. */
export type LevelSet = Map<number, Node | null>;

/** `Chair_LOD1` is level 1 of `Chair`. So are `Chair.lod_1` and, of `Chair.001`, `Chair_LOD1.001`. */
export function parseLevelName(name: string): { stem: string; level: number } | undefined {
  const match = /(?:^|[_ .-])lod_?(\d{1,2})(?=$|[_ .-])/i.exec(name);
  if (!match) return undefined;
  return { stem: name.slice(0, match.index) + name.slice(match.index + match[0].length), level: Number(match[1]) };
}

/** A tool hides all levels of detail but the one that it is showing, so a hidden one among its fellows is still wanted. */
export function hasOtherLevel<Item>(item: Item, siblings: Item[], nameOf: (item: Item) => string): boolean {
  const stem = parseLevelName(nameOf(item))?.stem;
  const stemOf = (other: Item): string => parseLevelName(nameOf(other))?.stem ?? nameOf(other);
  return stem !== undefined && siblings.some((other) => other !== item && stemOf(other) === stem);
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
  const nested = findNestedSets(nodes, (node) => withMeshes.has(node) && !linked.has(node));
  const taken = new Set([...linked, ...nested.flatMap(listMembers)]);
  const isPart = (node: Node): boolean => withMeshes.has(node) && !taken.has(node);
  const ofSiblings = [scene, ...nodes]
    .flatMap((parent) => {
      const children = parent.listChildren().filter(isPart);
      return readLodGroup(parent) ? [new Map(children.entries())] : matchByName(children);
    })
    .filter((set) => set.size > 1);

  // What is left may have its levels under other parents. A part of a level is no level itself.
  const placed = new Set(listSubtree(ofSiblings.flatMap((set) => listMembers(set))));
  const others = nodes.filter((node) => {
    if (placed.has(node) || !isPart(node) || !parseLevelName(node.getName())) return false;
    for (const below of listSubtree([node])) placed.add(below);
    return true;
  });
  return linkMergedParts([...nested, ...ofSiblings, ...matchByName(others)]).filter((set) => set.size > 1);
}

/** An artist may hang the lower levels under the best one, or each under the one before, so that they move with it. */
function findNestedSets(nodes: Node[], isPart: (node: Node) => boolean): LevelSet[] {
  const sets = new Map<Node, LevelSet>();
  for (const node of nodes.filter(isPart)) {
    const parent = node.getParentNode();
    const own = parseLevelName(node.getName());
    if (!parent || !own || !isPart(parent) || readLodGroup(parent)) continue;
    const { stem, level = 0 } = parseLevelName(parent.getName()) ?? { stem: parent.getName() };
    if (stem !== own.stem || level === own.level) continue;
    // A plain name is a level only with a mesh of its own, and with no other for level 0. Else it is their group.
    const isGroup = (): boolean =>
      !parent.getMesh() || parent.listChildren().some((child) => parseLevelName(child.getName())?.level === 0);
    if (!parseLevelName(parent.getName()) && isGroup()) continue;
    const set = getOrCreate(sets, parent, () => new Map([[level, parent]]));
    if (!set.has(own.level)) sets.set(node, set.set(own.level, node));
  }
  return [...new Set(sets.values())];
}

/**
 * The nodes that go when a member does not show. One that holds other levels stays for their sake, and loses only its mesh.
 * Its other children are then parts of their own, unless it has no mesh but theirs.
 */
export function listContent(set: LevelSet, member: Node): { subtrees: Node[]; holder?: Node } {
  const members = listMembers(set);
  const children = member.listChildren().filter((child) => !members.includes(child));
  if (children.length === member.listChildren().length) return { subtrees: [member] };
  const isOwn = (child: Node): boolean => !member.getMesh() || child.getName() === member.getName();
  return { subtrees: children.filter(isOwn), holder: member };
}

export const listMembers = (set: LevelSet): Node[] => [...set.values()].filter((node) => node !== null);

/** `Car_LOD2` may stand for `Body_LOD1` and `Wheel_LOD1` together. It takes the place of the parts that end before it, and lie in it. */
function linkMergedParts(sets: LevelSet[]): LevelSet[] {
  const first = Math.min(...sets.map((set) => Math.min(...set.keys())));
  const boundsOf = memoize((set: LevelSet) => measureBounds(listSubtree(listMembers(set).slice(0, 1))));
  const lastOf = (set: LevelSet): number => Math.max(...set.keys());
  for (const merged of sets.filter((set) => !set.has(first)).sort((a, b) => lastOf(a) - lastOf(b))) {
    const level = Math.min(...merged.keys());
    const replaced = sets.filter((set) => lastOf(set) < level && overlap(boundsOf(set), boundsOf(merged)));
    // Two lone nodes of different names, such as Box_LOD0 and Lid_LOD1, may just as well be two parts.
    if (replaced.length === 0 || (replaced.length === 1 && replaced[0].size + merged.size === 2)) continue;
    for (const set of replaced) set.set(level, null);
    merged.set(first, null);
  }
  return sets;
}

/** To within a tenth of the first one's size. What has no bounds lies nowhere. */
export function overlap(a: bbox | undefined, b: bbox | undefined): boolean {
  if (!a || !b) return false;
  const slack = 0.1 * Math.max(...a.max.map((high, axis) => high - a.min[axis]));
  return a.min.every((low, axis) => low - slack <= b.max[axis] && b.min[axis] <= a.max[axis] + slack);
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

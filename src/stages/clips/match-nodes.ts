/** Finds the nodes of a model that those of a clip stand for: by name, then by the names above them, then by order. */
import type { Document, Node } from '@gltf-transform/core';
import { parseLevelName } from '../../scene/level-sets.js';
import { listLevelNodes } from '../../scene/levels.js';
import { getOrCreate, groupBy } from '../../support/collections.js';

export interface NodeMatches {
  /** For a node of the clip: one node in each of the model's levels of detail. No node is there twice. */
  targets: Map<Node, Node[]>;
  /** The clip's nodes whose name repeats, and not equally often in the model. */
  doubtful: Set<Node>;
}

/** A node, and the one of its ancestors that is being compared. */
interface Climb {
  node: Node;
  at: Node | null;
}

/** `mixamorig:Hips` → `Hips`. */
const withoutNamespace = (node: Node): string => node.getName().replace(/^.*[:|]/, '');

export function matchNodes(clip: Document, model: Document): NodeMatches {
  const matches: NodeMatches = { targets: new Map(), doubtful: new Set() };
  const [sources] = listNamedNodes(clip);
  const taken = new Set<Node>();
  const pair = (source: Node, target: Node, isDoubtful: boolean): void => {
    if (taken.has(target)) return;
    taken.add(target);
    getOrCreate(matches.targets, source, () => []).push(target);
    if (isDoubtful) matches.doubtful.add(source);
  };
  for (const level of listNamedNodes(model)) {
    const names = new Set(level.map((node) => node.getName()));
    const strangers = sources.filter((node) => !names.has(node.getName()));
    for (const [own, others] of zipGroups(sources, level, (node) => node.getName())) matchByPath(own, others, pair);
    const free = level.filter((node) => !taken.has(node));
    for (const [own, others] of zipGroups(strangers, free, withoutNamespace)) matchByPath(own, others, pair);
  }
  return matches;
}

/** Those of each level. The nodes that are in none count with the first. */
function listNamedNodes(document: Document): Node[][] {
  const [best, ...lower] = listLevelNodes(document);
  const drawn = new Set([best, ...lower].flat());
  const others = document
    .getRoot()
    .listNodes()
    .filter((node) => !drawn.has(node));
  return [[...best, ...others], ...lower].map((nodes) => nodes.filter((node) => node.getName()));
}

/** The groups of one key that both lists have. */
function zipGroups<Item>(first: Item[], second: Item[], keyOf: (item: Item) => string | null): [Item[], Item[]][] {
  const groups = groupBy(second, keyOf);
  return [...groupBy(first, keyOf)].flatMap(([key, own]): [Item[], Item[]][] =>
    key !== null && groups.has(key) ? [[own, groups.get(key)!]] : [],
  );
}

type Pair = (source: Node, target: Node, isDoubtful: boolean) => void;

/** Splits nodes of one name by their parents' names, and so on upwards, for as long as both sides agree. */
function matchByPath(sources: Node[], targets: Node[], pair: Pair): void {
  const start = (nodes: Node[]): Climb[] => nodes.map((node) => ({ node, at: node }));
  const keyOf = ({ at }: Climb): string | null =>
    at && (parseLevelName(withoutNamespace(at))?.stem ?? withoutNamespace(at));
  const pending = [[start(sources), start(targets)]];
  for (const [own, others] of pending) {
    const isSettled = own.length === 1 && others.length === 1;
    for (const climb of [...own, ...others]) climb.at = climb.at!.getParentNode();
    const alike = isSettled ? [] : zipGroups(own, others, keyOf);
    for (const groups of alike) pending.push(groups);
    const deferred = new Set(alike.flat(2));
    const rest = (climbs: Climb[]): Node[] => climbs.filter((each) => !deferred.has(each)).map(({ node }) => node);
    matchByOrder(rest(own), rest(others), pair);
  }
}

function matchByOrder(allSources: Node[], allTargets: Node[], pair: Pair): void {
  // An FBX model with several meshes has children of its own name, which a clip without meshes lacks.
  const isWanted = (node: Node): boolean =>
    allSources.length >= allTargets.length || node.getParentNode()?.getName() !== node.getName();
  const targets = allTargets.filter(isWanted);
  const count = allSources.length;
  // The model may hold the whole family several times, as with a skeleton for each of its named levels.
  const isRepeated =
    targets.length % count === 0 &&
    targets.every((node, at) => at < count || node.getParentNode() !== targets[at - count].getParentNode());
  targets.forEach((target, at) => {
    if (at < count || isRepeated) pair(allSources[at % count], target, !isRepeated);
  });
}

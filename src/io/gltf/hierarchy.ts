/** Makes the nodes of a glTF a forest under a default scene, working on the JSON and without recursion. */
import type { GLTF } from '@gltf-transform/core';
import { groupBy } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { invalid, label, repaired } from '../faults.js';
import { enforceLimit } from '../limits.js';

type Named = GLTF.IChildRootProperty;

export function checkHierarchy(json: GLTF.IGLTF, report: FindingSink): void {
  const nodes = (json.nodes ??= []);
  for (const node of nodes) node.children &&= [...new Set(node.children)];
  const checkNodeGraph = (): void => checkGraph('node', nodes, (node) => [...(node.children ?? []), ...levelsOf(node)]);
  checkNodeGraph();
  checkGraph('material', json.materials ?? [], levelsOf);

  const parents = new Map<number, number>();
  nodes.forEach(({ children = [] }, parent) => {
    for (const child of children) {
      const other = parents.get(child);
      if (other !== undefined) {
        throw invalid(`${label('node', child, nodes[child].name)} is a child of both node ${other} and node ${parent}`);
      }
      parents.set(child, parent);
    }
  });

  repairScenes(json, parents, report);
  const count = nodes.length;
  const users = groupBy([...nodes.keys()], (node) => nodes[node].skin);
  json.skins?.forEach((skin, index) => {
    repairJoints(json, skin, users.get(index) ?? [], label('skin', index, skin.name), parents, report);
  });
  // A new root can join a node to one of its own levels.
  if (nodes.length > count) checkNodeGraph();
}

function levelsOf(def: Named): number[] {
  return (def.extensions?.MSFT_lod as { ids?: number[] } | undefined)?.ids ?? [];
}

/** Refuses a loop, a chain that is too deep, and levels that multiply when they are followed. */
function checkGraph<Def extends Named>(kind: string, defs: Def[], linksOf: (def: Def) => number[]): void {
  const links = defs.map(linksOf);
  const followed = new Uint32Array(defs.length);
  const isOpen = new Uint8Array(defs.length);
  const heights = new Uint32Array(defs.length);
  const sizes = new Float64Array(defs.length);
  const nameOf = (index: number): string => label(kind, index, defs[index].name);

  for (let start = 0; start < defs.length; start++) {
    for (const stack = heights[start] ? [] : [start]; stack.length > 0;) {
      const at = stack.at(-1)!;
      isOpen[at] = 1;
      const next = links[at][followed[at]++];
      if (next === undefined) {
        isOpen[stack.pop()!] = 0;
        heights[at] = 1 + links[at].reduce((most, link) => Math.max(most, heights[link]), 0);
        sizes[at] = links[at].reduce((sum, link) => sum + sizes[link], 1);
      } else if (isOpen[next]) {
        const byLevels = stack.slice(stack.indexOf(next)).some((index) => levelsOf(defs[index]).length > 0);
        const through = byLevels ? 'its levels of detail (MSFT_lod)' : 'its children';
        throw invalid(`${nameOf(next)} is part of a cycle: ${through} lead back to it`);
      } else if (!heights[next]) stack.push(next);
    }
    if (links[start].length === 0) continue;
    enforceLimit('nodeDepth', heights[start], `${nameOf(start)} starts a chain of`, `nested ${kind}s`);
    enforceLimit('listLength', sizes[start], `${nameOf(start)} leads to`, `${kind}s`);
  }
}

function ancestorsOf(node: number, parents: Map<number, number>): number[] {
  const ancestors = [];
  for (let at = parents.get(node); at !== undefined; at = parents.get(at)) ancestors.push(at);
  return ancestors;
}

function repairScenes(json: GLTF.IGLTF, parents: Map<number, number>, report: FindingSink): void {
  const nodes = json.nodes!;
  const scenes = (json.scenes ??= []);
  if (!scenes.some((scene) => scene.nodes?.length)) {
    if (nodes.length === 0) json.meshes?.forEach(({ name }, mesh) => nodes.push({ name, mesh }));
    const levels = new Set(nodes.flatMap(levelsOf));
    const roots = [...nodes.keys()].filter((index) => !parents.has(index) && !levels.has(index));
    scenes.splice(0, scenes.length, { ...scenes[0], nodes: roots });
    json.scene = 0;
    repaired(report, 'scene 0', 'the file has no scene with nodes; made one of all that it holds');
  }
  if (!scenes[json.scene ?? -1]?.nodes?.length)
    json.scene = Math.max(
      scenes.findIndex((scene) => scene.nodes?.length),
      0,
    );

  scenes.forEach((scene, index) => {
    const listed = new Set(scene.nodes);
    const place = label('scene', index, scene.name);
    scene.nodes = [...listed].filter((node) => {
      if (!parents.has(node)) return true;
      // Reading would take the node from its parent, which only the scene that is converted may do.
      const stays = index === json.scene && !ancestorsOf(node, parents).some((ancestor) => listed.has(ancestor));
      if (stays) {
        const parent = nodes[parents.get(node)!];
        parent.children = parent.children!.filter((child) => child !== node);
        parents.delete(node);
      }
      const outcome = stays ? 'made it one' : 'it stays under its parent';
      repaired(report, place, `${label('node', node, nodes[node].name)} is listed but is no root; ${outcome}`);
      return stays;
    });
  });
}

/** glTF wants a skin's joints to differ, to share a root, and to be in the scene. */
function repairJoints(
  json: GLTF.IGLTF,
  skin: GLTF.ISkin,
  users: number[],
  place: string,
  parents: Map<number, number>,
  report: FindingSink,
): void {
  const nodes = json.nodes!;
  if (skin.joints.length === 0) throw invalid(`${place} has no joints`);
  const seen = new Set<number>();
  skin.joints = skin.joints.map((joint) => {
    if (seen.size < seen.add(joint).size) return joint;
    const twin = nodes.push({ name: nodes[joint].name }) - 1;
    (nodes[joint].children ??= []).push(twin);
    parents.set(twin, joint);
    repaired(report, place, `node ${joint} is a joint twice; the second is now a child that moves with it`);
    return twin;
  });

  const lines = skin.joints.map((joint) => [joint, ...ancestorsOf(joint, parents)]);
  if (skin.skeleton !== undefined && !lines.every((line) => line.includes(skin.skeleton!))) {
    repaired(report, place, `its skeleton, node ${skin.skeleton}, is not above all its joints; no longer named`);
    delete skin.skeleton;
  }
  // The joints of a lower level are in that level, not in the scene.
  const roots = new Set(lines.map((line) => line.at(-1)!));
  const userRoots = new Set(users.map((user) => ancestorsOf(user, parents).at(-1) ?? user));
  for (const scene of json.scenes!) {
    if (scene.nodes!.some((node) => userRoots.has(node))) scene.nodes = [...new Set([...scene.nodes!, ...roots])];
  }
  if (roots.size === 1) return;

  const common = nodes.push({ name: 'Skeleton', children: [...roots] }) - 1;
  for (const root of roots) parents.set(root, common);
  const lifted = (list: number[]): number[] => [...new Set(list.map((node) => (roots.has(node) ? common : node)))];
  for (const scene of json.scenes!) scene.nodes = lifted(scene.nodes!);
  for (const node of nodes.filter((each) => levelsOf(each).length > 0))
    node.extensions!.MSFT_lod = { ids: lifted(levelsOf(node)) };
  repaired(report, place, 'its joints had no common root; put them under a new node');
}

import { Primitive, type Document, type Node, type Scene, type vec3, type vec4 } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';
import { MSFT_LOD, type Lod } from '../extensions/index.js';

/** The scene that the home shows. */
export function shownScene(document: Document): Scene | undefined {
  const root = document.getRoot();
  return root.getDefaultScene() ?? root.listScenes()[0];
}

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

/** The nodes and all their descendants, parents first, without recursion. */
export function listSubtree(roots: Node[]): Node[] {
  const nodes = new Set(roots);
  for (const node of nodes) for (const child of node.listChildren()) nodes.add(child);
  return [...nodes];
}

export function countTriangles(primitive: Primitive): number {
  const corners = (primitive.getIndices() ?? primitive.getAttribute('POSITION'))?.getCount() ?? 0;
  const mode = primitive.getMode();
  if (mode === Primitive.Mode.TRIANGLES) return Math.floor(corners / 3);
  return mode > Primitive.Mode.TRIANGLES ? Math.max(corners - 2, 0) : 0;
}

/** How many times a node draws its mesh. */
export function countInstances(node: Node): number {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  return instancing?.listAttributes()[0]?.getCount() ?? 1;
}

/** The translation, rotation and scale of each instance. */
export function listInstances(node: Node): [vec3, vec4, vec3][] {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  const read = (semantic: string, at: number): number[] | undefined =>
    instancing?.getAttribute(semantic)?.getElement(at, []);
  return Array.from({ length: countInstances(node) }, (_, at) => {
    // Quantised rotations are not quite of unit length.
    const rotation = read('ROTATION', at) ?? [0, 0, 0, 1];
    return [
      (read('TRANSLATION', at) ?? [0, 0, 0]) as vec3,
      rotation.map((value) => value / (Math.hypot(...rotation) || 1)) as vec4,
      (read('SCALE', at) ?? [1, 1, 1]) as vec3,
    ];
  });
}

/** What the home counts in one level. */
export interface LevelStats {
  triangles: number;
  nodes: number;
  submeshes: number;
  morphVertices: number;
}

export function measureLevel(nodes: Node[]): LevelStats {
  const stats: LevelStats = { triangles: 0, nodes: nodes.length, submeshes: 0, morphVertices: 0 };
  for (const node of nodes) {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      stats.submeshes++;
      stats.triangles += countTriangles(primitive) * countInstances(node);
      if (primitive.listTargets().length) stats.morphVertices += primitive.getAttribute('POSITION')?.getCount() ?? 0;
    }
  }
  return stats;
}

export function measureLevels(document: Document): LevelStats[] {
  return listLevelNodes(document).map(measureLevel);
}

/** 0.5, 0.2, 0.01 for three levels, as Microsoft's converter has it; other counts fall evenly in ratio. */
export function defaultScreenCoverage(levelCount: number): number[] {
  if (levelCount === 3) return [0.5, 0.2, 0.01];
  return Array.from({ length: levelCount }, (_, level) =>
    Number((0.5 * 0.02 ** (level / Math.max(levelCount - 1, 1))).toPrecision(3)),
  );
}

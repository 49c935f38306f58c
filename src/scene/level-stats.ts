import type { Document, Node } from '@gltf-transform/core';
import { countTriangles } from './accessors.js';
import { countInstances } from './instances.js';
import { listLevelNodes } from './levels.js';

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

/** The default material counts as one. */
export function countMaterials(nodes: Node[]): number {
  const primitives = nodes.flatMap((node) => node.getMesh()?.listPrimitives() ?? []);
  return new Set(primitives.map((primitive) => primitive.getMaterial())).size;
}

export function countJoints(nodes: Node[]): number {
  const skins = new Set(nodes.map((node) => node.getSkin()));
  return new Set([...skins].flatMap((skin) => skin?.listJoints() ?? [])).size;
}

import type { Document, Node, Scene } from '@gltf-transform/core';
import { INSTANCING } from './instances.js';

/** The scene that the home shows. */
export function shownScene(document: Document): Scene | undefined {
  const root = document.getRoot();
  return root.getDefaultScene() ?? root.listScenes()[0];
}

/** The nodes and all their descendants, parents first, without recursion. */
export function listSubtree(roots: Node[]): Node[] {
  const nodes = new Set(roots);
  for (const node of nodes) for (const child of node.listChildren()) nodes.add(child);
  return [...nodes];
}

/** Takes a node's mesh off, with all that only means something beside one. */
export function removeMesh(node: Node): Node {
  return node.setMesh(null).setSkin(null).setWeights([]).setExtension(INSTANCING, null);
}

import type { Document, Node, Scene } from '@gltf-transform/core';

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

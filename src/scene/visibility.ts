import type { Node } from '@gltf-transform/core';
import type { Visibility } from '@gltf-transform/extensions';

export const NODE_VISIBILITY = 'KHR_node_visibility';

/** A function that tells whether `KHR_node_visibility` hides a node, or one above it. */
export function createVisibilityTest(): (node: Node) => boolean {
  const known = new Map<Node | null, boolean>([[null, false]]);
  return (node) => {
    const path: Node[] = [];
    let at: Node | null = node;
    for (; !known.has(at); at = at!.getParentNode()) path.push(at!);
    let isHidden = known.get(at)!;
    for (const below of path.reverse()) {
      isHidden ||= below.getExtension<Visibility>(NODE_VISIBILITY)?.getVisible() === false;
      known.set(below, isHidden);
    }
    return isHidden;
  };
}

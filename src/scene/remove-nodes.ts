import type { Node } from '@gltf-transform/core';
import { removeMesh } from './nodes.js';

/**
 * Disposes of the unwanted among `nodes`. Those stay, drawing nothing, that are kept, are the joints of a mesh that
 * remains, or lie above either.
 */
export function removeNodes(nodes: Node[], unwanted: Set<Node>, isKept: (node: Node) => boolean = () => false): void {
  const skins = new Set(nodes.map((node) => (unwanted.has(node) ? null : node.getSkin())));
  const needed = new Set([...skins].flatMap((skin) => skin?.listJoints() ?? []));
  for (const node of unwanted) if (isKept(node)) needed.add(node);
  for (const node of needed) if (node.getParentNode()) needed.add(node.getParentNode()!);
  for (const node of unwanted) {
    if (needed.has(node)) removeMesh(node).setExtension('KHR_lights_punctual', null);
    else node.dispose();
  }
}

import type { Document, Node } from '@gltf-transform/core';
import { groupBy, memoize } from '../../support/collections.js';

/** `mixamorig:Hips` → `Hips`. */
const withoutNamespace = (node: Node): string => node.getName().replace(/^.*[:|]/, '');

/** A function that gives the nodes of a document which stand for a node of another: one in each level of detail. */
export function createNodeMatcher(document: Document): (other: Node) => Node[] {
  // An FBX model with several meshes has children of its own name.
  const nodes = document
    .getRoot()
    .listNodes()
    .filter((node) => node.getName() && node.getParentNode()?.getName() !== node.getName());
  const [byName, byShortName] = [groupBy(nodes, (node) => node.getName()), groupBy(nodes, withoutNamespace)];
  const parentNameOf = (node: Node): string | null => node.getParentNode() && withoutNamespace(node.getParentNode()!);
  return memoize((other) => {
    const named = byName.get(other.getName()) ?? byShortName.get(withoutNamespace(other)) ?? [];
    const alike = named.filter((node) => parentNameOf(node) === parentNameOf(other));
    return alike.length > 0 ? alike : named;
  });
}

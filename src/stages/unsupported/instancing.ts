import type { Document, Node } from '@gltf-transform/core';
import { copyTrack, movesNode, tracksByNode } from '../../scene/animation/tracks.js';
import { countInstances, INSTANCING, isInstanced, listInstances } from '../../scene/instances.js';
import { listSubtree, removeMesh } from '../../scene/nodes.js';
import { listInstanceCopies, type Level } from '../../scene/submeshes.js';
import type { Changes } from '../changes.js';

/** Gives each instance a node; they go on sharing the mesh. */
export function expandInstancesToNodes(document: Document, changes: Changes): void {
  const tracks = tracksByNode(document);
  for (const node of document.getRoot().listNodes().filter(isInstanced)) {
    for (const [translation, rotation, scale] of node.getMesh() ? listInstances(node) : []) {
      const instance = document.createNode().setTranslation(translation).setRotation(rotation).setScale(scale);
      node.addChild(instance.setMesh(node.getMesh()).setSkin(node.getSkin()).setWeights(node.getWeights()));
      for (const track of tracks.get(node) ?? []) if (!movesNode(track)) copyTrack(document, track, instance);
    }
    changes.add('FIT_INSTANCES_EXPANDED', countInstances(node));
    removeMesh(node);
  }
}

/** Gives each instance a submesh, which costs no node. */
export function expandInstancesToSubmeshes(
  level: Level,
  changes: Changes,
  isChosen: (node: Node) => boolean = () => true,
): void {
  const nodes = new Set(listSubtree(level.roots).filter((node) => isInstanced(node) && isChosen(node)));
  level.submeshes = level.submeshes.flatMap((submesh) =>
    nodes.has(submesh.node) ? listInstanceCopies(submesh) : [submesh],
  );
  for (const node of nodes) {
    changes.add('FIT_INSTANCES_EXPANDED', countInstances(node));
    node.setExtension(INSTANCING, null);
  }
}

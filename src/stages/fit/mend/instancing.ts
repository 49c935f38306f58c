import type { Document, Node } from '@gltf-transform/core';
import { countInstances, listInstances, listSubtree } from '../../../home/levels.js';
import type { Changes } from '../changes.js';
import { memoize } from '../../../support/collections.js';
import { multiply } from '../../../support/matrix.js';
import { copyTrack, movesNode, tracksByNode } from '../scene/animation.js';
import type { Level } from '../scene/level.js';
import { compose } from '../scene/pose.js';

export const INSTANCING = 'EXT_mesh_gpu_instancing';

export const isInstanced = (node: Node): boolean => node.getExtension(INSTANCING) !== null;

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
    node.setMesh(null).setSkin(null).setWeights([]).setExtension(INSTANCING, null);
  }
}

/** Gives each instance a part, which costs no node. */
export function expandInstancesToParts(level: Level, changes: Changes): void {
  const matricesOf = memoize((node: Node) => listInstances(node).map((instance) => compose(...instance)));
  level.parts = level.parts.flatMap((part) =>
    isInstanced(part.node)
      ? matricesOf(part.node).map((matrix) => ({ ...part, matrix: multiply(matrix, part.matrix) }))
      : [part],
  );
  for (const node of listSubtree(level.roots).filter(isInstanced)) {
    changes.add('FIT_INSTANCES_EXPANDED', countInstances(node));
    node.setExtension(INSTANCING, null);
  }
}

import type { Document, Node, Skin } from '@gltf-transform/core';
import { MSFT_LOD } from '../extensions/index.js';
import { memoize } from '../support/collections.js';
import { copyTrack, listTracks } from './animation/tracks.js';
import { nodeAtLevel, writeCoverage } from './levels.js';
import { removeMesh } from './nodes.js';
import type { Level } from './submeshes.js';

export interface TreeCopy {
  roots: Node[];
  copies: Map<Node, Node>;
}

/**
 * Copies the nodes that `roots` draw at one level of detail, with skins and animation channels of their own.
 * Meshes stay shared. Joints that lie outside those nodes are copied too, with their ancestors.
 */
export function copyTree(document: Document, roots: Node[], level: number = 0): TreeCopy {
  const copies = new Map<Node, Node>();
  const copiedRoots: Node[] = [];
  const place = (node: Node, parent?: Node): Node => {
    const copy = copyNode(document, node);
    copies.set(node, copy);
    if (parent) parent.addChild(copy);
    else copiedRoots.push(copy);
    return copy;
  };

  const queue: [Node, Node?][] = roots.map((root) => [root]);
  for (const [node, parent] of queue) {
    const shown = nodeAtLevel(node, level);
    if (copies.has(shown)) continue;
    const copy = place(shown, parent);
    for (const child of shown.listChildren()) queue.push([child, copy]);
  }

  const copyJoint = (joint: Node): Node => {
    const missing: Node[] = [];
    let node: Node | null = joint;
    for (; node && !copies.has(node); node = node.getParentNode()) missing.push(node);
    let parent = node ? copies.get(node) : undefined;
    for (const outside of missing.reverse()) parent = removeMesh(place(outside, parent));
    return copies.get(joint)!;
  };
  const copySkin = memoize((skin: Skin) => {
    const copy = document.createSkin(skin.getName()).setInverseBindMatrices(skin.getInverseBindMatrices());
    for (const joint of skin.listJoints()) copy.addJoint(copyJoint(joint));
    return copy.setSkeleton(copies.get(skin.getSkeleton()!) ?? null);
  });
  for (const copy of [...copies.values()]) if (copy.getSkin()) copy.setSkin(copySkin(copy.getSkin()!));

  for (const track of listTracks(document))
    if (copies.has(track.node)) copyTrack(document, track, copies.get(track.node)!);
  return { roots: copiedRoots, copies };
}

/** The same submeshes on new nodes. Cameras and lights are left to the original: a viewer would list them once a level. */
export function copyLevel({ document, roots, submeshes }: Level): Level {
  const { roots: copiedRoots, copies } = copyTree(document, roots);
  for (const copy of copies.values()) copy.setCamera(null).setExtension('KHR_lights_punctual', null);
  return {
    document,
    roots: copiedRoots,
    submeshes: submeshes.map((submesh) => ({ ...submesh, node: copies.get(submesh.node)! })),
  };
}

function copyNode(document: Document, node: Node): Node {
  const copy = document
    .createNode(node.getName())
    .setTranslation([...node.getTranslation()])
    .setRotation([...node.getRotation()])
    .setScale([...node.getScale()])
    .setWeights([...node.getWeights()])
    .setMesh(node.getMesh())
    .setSkin(node.getSkin())
    .setCamera(node.getCamera())
    .setExtras(node.getExtras());
  writeCoverage(copy, undefined);
  for (const extension of node.listExtensions()) {
    if (extension.extensionName !== MSFT_LOD) copy.setExtension(extension.extensionName, extension);
  }
  return copy;
}

/** Nodes for the formats whose objects hold copies of each other: 3MF, COLLADA and STEP. */
import type { Document, Node } from '@gltf-transform/core';
import { toTrs } from '../../scene/pose.js';
import { sum } from '../../support/collections.js';
import { axesOf, dot, length, type mat4 } from '../../support/matrix.js';
import { splitStretch } from '../../support/stretch.js';
import { invalid, quoted } from '../faults.js';
import { enforceLimit, isModest } from '../limits.js';

/** Ten objects that each hold ten copies of the one before are a small file. So the copies are counted before any is made. Returns the count. */
export function checkExpansion<Item>(
  roots: Item[],
  childrenOf: (item: Item) => Item[],
  nameOf: (item: Item) => string,
): number {
  const sizes = new Map<Item, { count: number; depth: number } | 'open'>();
  const measure = (item: Item, above: number): { count: number; depth: number } => {
    let size = sizes.get(item);
    if (size === 'open') throw invalid(`${quoted(nameOf(item))} holds itself`);
    enforceLimit('nodeDepth', above + (size?.depth ?? 1), 'its nodes are nested at least', 'levels deep');
    if (size) return size;
    sizes.set(item, 'open');
    const below = childrenOf(item).map((child) => measure(child, above + 1));
    size = {
      count: 1 + sum(below, ({ count }) => count),
      depth: 1 + below.reduce((most, { depth }) => Math.max(most, depth), 0),
    };
    sizes.set(item, size);
    return size;
  };
  const count = sum(roots, (root) => measure(root, 0).count);
  enforceLimit('placedCopies', count, 'its parts and their copies come to', 'nodes');
  return count;
}

/**
 * Gives a node a matrix, and returns the node that holds the contents. That is a second one where the matrix shears,
 * which no single glTF node can.
 */
export function setTransform(document: Document, node: Node, matrix: mat4): Node {
  if (!matrix.every(isModest)) throw invalid(`node ${quoted(node.getName())} has a transform that is not finite`);
  const axes = axesOf(matrix);
  const isSheared = axes.some(
    (axis, at) => Math.abs(dot(axis, axes[(at + 1) % 3])) > 1e-3 * length(axis) * length(axes[(at + 1) % 3]),
  );
  if (!isSheared) return setRigid(node, matrix);
  const [outer, inner] = splitStretch(matrix);
  const holder = setRigid(document.createNode(node.getName()), inner);
  setRigid(node, outer).addChild(holder);
  return holder;
}

function setRigid(node: Node, matrix: mat4): Node {
  const [translation, rotation, scale] = toTrs(matrix);
  return node.setTranslation(translation).setRotation(rotation).setScale(scale);
}

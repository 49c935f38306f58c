import type { bbox, Document, mat4, Node, Primitive } from '@gltf-transform/core';
import { Box } from '../mesh/box.js';
import { memoize } from '../support/collections.js';
import { axesOf, IDENTITY, length, multiply, subtract, type vec3 } from '../support/matrix.js';
import { isInstanced, listInstances } from './instances.js';
import { listLevelNodes } from './levels.js';
import { compose, Pose, type Drawing } from './pose.js';
import { readUsedVertices } from './primitives.js';
import { createVisibilityTest } from './visibility.js';

/**
 * The box around what the nodes draw, with skins, morph weights, instances and visibility applied, none of which
 * glTF-Transform's `getBounds` does. Undefined if they draw nothing.
 */
export function measureBounds(nodes: Node[], pose: Pose = new Pose()): bbox | undefined {
  const usedVerticesOf = memoize(readUsedVertices);
  const drawings = listDrawnPrimitives(nodes).map((drawn) => ({ ...drawn, geometry: usedVerticesOf(drawn.primitive) }));
  const { min, max } = boxAround(drawings, pose);
  return min[0] <= max[0] ? { min, max } : undefined;
}

/** The width, height and depth of the best level at rest. */
export function measureSize(document: Document): vec3 | undefined {
  const bounds = measureBounds(listLevelNodes(document)[0]);
  return bounds && (subtract(bounds.max, bounds.min).map((metres) => Number(metres.toPrecision(6))) as vec3);
}

/** Each primitive of the nodes that show, once for each instance. */
export function listDrawnPrimitives(nodes: Node[]): { node: Node; matrix: mat4; primitive: Primitive }[] {
  const isHidden = createVisibilityTest();
  return nodes.flatMap((node) => {
    const primitives = isHidden(node) ? [] : (node.getMesh()?.listPrimitives() ?? []);
    const matrices =
      isInstanced(node) && !node.getSkin() ? listInstances(node).map((trs) => compose(...trs)) : [IDENTITY];
    return primitives
      .filter((primitive) => primitive.getAttribute('POSITION'))
      .flatMap((primitive) => matrices.map((matrix) => ({ node, matrix, primitive })));
  });
}

export function boxAround(drawings: Drawing[], pose: Pose): Box {
  const box = new Box();
  for (const drawing of drawings) {
    const points = pose.positionsOf(drawing);
    for (let at = 0; at < points.length; at += 3) box.include(points, at);
  }
  return box;
}

/** The most that a drawing's lengths are stretched on their way to the world. */
export function measureScale(pose: Pose, { node, matrix }: Drawing): number {
  return Math.max(...axesOf(multiply(pose.worldOf(node), matrix)).map(length));
}

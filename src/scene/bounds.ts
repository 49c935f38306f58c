import { MathUtils, type bbox, type mat4, type Node, type Primitive, type vec3 } from '@gltf-transform/core';
import { IDENTITY, multiply } from '../support/matrix.js';
import { listInstances } from './instances.js';

/**
 * The box around what the nodes draw at rest, with skins, default morph weights and instances applied, none of which
 * glTF-Transform's `getBounds` does. Undefined if they draw nothing.
 */
export function measureBounds(nodes: Node[]): bbox | undefined {
  const bounds: bbox = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  const worldOf = worldMatrices();
  for (const node of nodes) {
    const mesh = node.getMesh();
    if (!mesh) continue;
    const weights = node.getWeights().length > 0 ? node.getWeights() : mesh.getWeights();
    const skin = node.getSkin();
    const joints = skin?.listJoints().map((joint, index) => {
      const bind = skin.getInverseBindMatrices()?.getElement(index, [] as unknown as mat4);
      return multiply(worldOf(joint), bind ?? IDENTITY);
    });
    const instances = listInstances(node).map((instance) => MathUtils.compose(...instance, [...IDENTITY]));
    for (const matrix of joints ? [IDENTITY] : instances) {
      const world = multiply(worldOf(node), matrix);
      for (const primitive of mesh.listPrimitives()) includePrimitive(bounds, primitive, weights, world, joints);
    }
  }
  return bounds.min[0] <= bounds.max[0] ? bounds : undefined;
}

function includePrimitive(bounds: bbox, primitive: Primitive, weights: number[], world: mat4, joints?: mat4[]): void {
  const positions = primitive.getAttribute('POSITION');
  if (!positions) return;
  const morphs = primitive
    .listTargets()
    .map((target, index) => ({ deltas: target.getAttribute('POSITION'), weight: weights[index] }))
    .filter(({ deltas, weight }) => deltas && weight);
  const skinSets = [0, 1]
    .map((set) => [primitive.getAttribute(`JOINTS_${set}`), primitive.getAttribute(`WEIGHTS_${set}`)])
    .filter((pair) => joints && pair.every(Boolean));
  const indices = primitive.getIndices()?.getArray();
  const [point, delta, placed]: vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  const [jointIndices, shares]: number[][] = [[], []];
  const seen = new Uint8Array(positions.getCount());

  for (let corner = 0; corner < (indices ?? seen).length; corner++) {
    const vertex = indices ? indices[corner] : corner;
    if (seen[vertex]) continue;
    seen[vertex] = 1;
    positions.getElement(vertex, point);
    for (const { deltas, weight } of morphs) {
      deltas!.getElement(vertex, delta).forEach((value, axis) => (point[axis] += value * weight));
    }
    placed.fill(0);
    if (skinSets.length === 0) addTransformed(placed, world, point, 1);
    for (const [jointSet, weightSet] of skinSets) {
      jointSet!.getElement(vertex, jointIndices);
      weightSet!.getElement(vertex, shares);
      shares.forEach((share, slot) => addTransformed(placed, joints![jointIndices[slot]] ?? IDENTITY, point, share));
    }
    for (let axis = 0; axis < 3; axis++) {
      bounds.min[axis] = Math.min(bounds.min[axis], placed[axis]);
      bounds.max[axis] = Math.max(bounds.max[axis], placed[axis]);
    }
  }
}

/** `Node.getWorldMatrix` walks to the root on every call, which is quadratic on a long chain. */
function worldMatrices(): (node: Node) => mat4 {
  const known = new Map<Node | null, mat4>([[null, IDENTITY]]);
  return (node) => {
    const path: Node[] = [];
    for (let at: Node | null = node; !known.has(at); at = at!.getParentNode()) path.push(at!);
    for (const at of path.reverse()) known.set(at, multiply(known.get(at.getParentNode())!, at.getMatrix()));
    return known.get(node)!;
  };
}

function addTransformed(sum: vec3, matrix: mat4, [x, y, z]: vec3, weight: number): void {
  for (let axis = 0; axis < 3; axis++) {
    sum[axis] += weight * (matrix[axis] * x + matrix[axis + 4] * y + matrix[axis + 8] * z + matrix[axis + 12]);
  }
}

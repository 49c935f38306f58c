/** How finely each primitive's positions must be stored, so that the stated error holds and no crack opens where two meet. */
import type { Node, Primitive } from '@gltf-transform/core';
import { Box } from '../../mesh/box.js';
import { countVertices, lookUp, pickValues, positionsOf, sequence, type Geometry } from '../../mesh/geometry.js';
import { DisjointSets, findOpenVertices } from '../../mesh/topology.js';
import { moveVectors } from '../../mesh/transform.js';
import { findEqualVertices } from '../../mesh/weld.js';
import { Pose } from '../pose.js';
import { hasTriangles, readUsedVertices } from '../primitives.js';
import { memoize, sum } from '../../support/collections.js';
import type { Extremes } from './extremes.js';
import { stepWithin } from './grid.js';

export interface PositionBits {
  /** Of the longest side of a primitive. */
  usual: number;
  /** For primitives that meet under different transforms, and so cannot share a grid. Default: as usual. */
  atSeams?: number;
}

/** Over this many vertices in all the places where they are drawn, any open mesh is taken to meet another. */
const MAX_PLACED_VERTICES = 2_000_000;

/** Powers of two, for morph targets too. Primitives that have a position in common get the same one. */
export function choosePositionSteps(
  primitives: Primitive[],
  extremes: Extremes,
  bits: PositionBits,
): Map<Primitive, number> {
  const geometryOf = memoize(readUsedVertices);
  const positions = primitives.map((primitive) => positionsOf(geometryOf(primitive)));
  const borderOf = memoize((primitive: Primitive) => listBorder(geometryOf(primitive)));
  const placedAtSeams = bits.atSeams ? findPlacedSeams(extremes.nodes, borderOf) : undefined;
  const magnifications = measureMagnifications(extremes);
  const steps = primitives.map((primitive, n) => {
    const { min, max } = Box.around(positions[n]);
    const side = Math.max(...max.map((value, axis) => value - min[axis]));
    const bySize = side > 0 ? side / 2 ** (placedAtSeams?.has(primitive) ? bits.atSeams! : bits.usual) : Infinity;
    // Rounding on three axes moves a point by less than one step.
    const magnification = magnifications.get(primitive);
    return stepWithin(Math.min(bySize, magnification ? extremes.allowedError('positions') / magnification : Infinity));
  });

  const groups = new DisjointSets(primitives.length);
  forEachMeeting(positions, (a, b) => groups.unite(a, b));
  const finest = new Map<number, number>();
  steps.forEach((step, n) => finest.set(groups.find(n), Math.min(finest.get(groups.find(n)) ?? Infinity, step)));
  // 0 leaves them as they are.
  return new Map(primitives.map((primitive, n) => [primitive, finest.get(groups.find(n))! % Infinity || 0]));
}

/** For each primitive that is drawn, the most that an error in its positions and morph targets grows on its way to the world. */
function measureMagnifications(extremes: Extremes): Map<Primitive, number> {
  const magnifications = new Map<Primitive, number>();
  for (const node of extremes.nodes.filter((each) => each.getMesh())) {
    const magnification = extremes.meshStretchOf(node) * (1 + extremes.largest(node, 'weights'));
    for (const primitive of node.getMesh()!.listPrimitives())
      magnifications.set(primitive, Math.max(magnifications.get(primitive) ?? 0, magnification));
  }
  return magnifications;
}

/** Calls `meet` with the numbers of two lists that have a point in common, at least once for each such point. */
function forEachMeeting(lists: Float32Array[], meet: (a: number, b: number) => void): void {
  const values = new Float32Array(sum(lists, ({ length }) => length));
  const listOf = new Uint32Array(values.length / 3);
  let end = 0;
  lists.forEach((list, n) => {
    values.set(list, end);
    listOf.fill(n, end / 3, (end += list.length) / 3);
  });
  findEqualVertices([{ size: 3, values }], listOf.length).forEach(
    (first, point) => listOf[first] !== listOf[point] && meet(listOf[first], listOf[point]),
  );
}

function listBorder(geometry: Geometry): Float32Array {
  const points = findEqualVertices([geometry.attributes.get('POSITION')!], countVertices(geometry));
  const open = findOpenVertices(lookUp(geometry.indices, points), points.length);
  return pickValues(
    positionsOf(geometry),
    3,
    sequence(points.length).filter((point) => open[point] !== 0),
  );
}

/** The primitives whose open borders meet those of another in the world, under another transform. */
function findPlacedSeams(nodes: Node[], borderOf: (primitive: Primitive) => Float32Array): Set<Primitive> {
  const pose = new Pose();
  const drawings = nodes
    .flatMap((node) =>
      (node.getMesh()?.listPrimitives() ?? [])
        .filter(hasTriangles)
        .map((primitive) => ({ primitive, world: pose.worldOf(node) })),
    )
    .filter(({ primitive }) => borderOf(primitive).length > 0);
  if (sum(drawings, ({ primitive }) => borderOf(primitive).length / 3) > MAX_PLACED_VERTICES)
    return new Set(drawings.map(({ primitive }) => primitive));

  const placed = drawings.map(({ primitive, world }) => {
    const values = borderOf(primitive).slice();
    moveVectors({ size: 3, values }, [], () => world, 'POSITION');
    return values;
  });
  // Transforms leave rounding errors, so points meet where they round alike.
  const box = new Box();
  for (const values of placed) for (let at = 0; at < values.length; at += 3) box.include(values, at);
  const cell = box.diagonal / 2 ** 16 || 1;
  const found = new Set<Primitive>();
  forEachMeeting(
    placed.map((values) => values.map((value) => Math.round(value / cell))),
    (a, b) => {
      if (drawings[a].world.some((value, at) => value !== drawings[b].world[at]))
        found.add(drawings[a].primitive).add(drawings[b].primitive);
    },
  );
  return found;
}

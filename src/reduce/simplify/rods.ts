/**
 * A thin rod is never further from nothing than its radius, so the simplifier drops it early, though it is missed along
 * all its length. The largest straight ones therefore become three-sided tubes of the same area, which then stay.
 */
import { concatenate, filterTriangles, nextCorner, triangleAreas } from '../../mesh/geometry.js';
import { perpendicular } from '../../mesh/shading.js';
import { DisjointSets } from '../../mesh/topology.js';
import { getOrCreate, groupBy, maxBy, sum } from '../../support/collections.js';
import {
  add,
  cross,
  dot,
  faceVector,
  length,
  normalize,
  scale,
  subtract,
  vectorAt,
  type vec3,
} from '../../support/matrix.js';
import { DEFORMING, type Topology } from '../surface/components.js';
import type { Surface } from '../surface/surface.js';
import { TUNING } from '../tuning.js';
import type { Exposure } from '../visibility/exposure.js';

/** The corners of a tube's triangles. Its vertices 0 to 2 are at one end, and 3 to 5 at the other. */
const TUBE = [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 2, 0, 3, 2, 3, 5];
/** A triangle with this radius has the perimeter of a unit circle, and so its mean width. */
const WIDENING = (2 * Math.PI) / (3 * Math.sqrt(3));

export interface WithTubes {
  indices: Uint32Array;

  pinned: number[];
}

type Analysed = Topology & { surface: Surface; exposure: Exposure };

/** Of the given triangles of a surface, those of rods are replaced, with at most `most` in all. Their vertices move in `places`. */
export function replaceRods(source: Analysed, indices: Uint32Array, most: number, places: Float32Array): WithTubes {
  const pinned: number[] = [];
  const isReplaced = new Uint8Array(indices.length);

  const areas = triangleAreas(places, indices);
  const rods = listRods(source, indices, areas).map((starts) => ({ starts, area: sum(starts, (at) => areas[at / 3]) }));
  for (const { starts, area } of rods.sort((a, b) => b.area - a.area)) {
    const tube = pinned.length + TUBE.length <= 3 * most && fitTube(source, indices, starts, area);
    if (!tube) continue;
    for (const { vertex, place } of tube) places.set(place, 3 * source.points[vertex]);
    pinned.push(...TUBE.map((corner) => tube[corner].vertex));
    for (const at of starts) isReplaced[at] = 1;
  }
  return {
    indices: concatenate([filterTriangles(indices, (at) => !isReplaced[at]), Uint32Array.from(pinned)]),
    pinned,
  };
}

/** What may be rods, as the first corners of their triangles: slender components, and bundles of long slivers in others. */
function listRods(
  { surface: { positions }, components, componentOf, points, exposure }: Analysed,
  indices: Uint32Array,
  areas: Float32Array,
): number[][] {
  const { shortest, thickest, leastExposure } = TUNING.rods;
  const standsFree = components.map(
    ({ area, group, isKept }, n) => exposure.weights[n] > leastExposure * area && group !== DEFORMING && !isKept,
  );
  const isSlender = components.map(
    ({ box: { diagonal }, area }) => diagonal > shortest && area < 2 * Math.PI * thickest * diagonal,
  );
  const squareOf = (a: number, b: number): number =>
    (positions[3 * a] - positions[3 * b]) ** 2 +
    (positions[3 * a + 1] - positions[3 * b + 1]) ** 2 +
    (positions[3 * a + 2] - positions[3 * b + 2]) ** 2;
  const starts: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const n = componentOf[indices[at]];
    const square = squareOf(indices[at], indices[at + 1]) + squareOf(indices[at], indices[at + 2]);
    if (standsFree[n] && (isSlender[n] || (square > shortest ** 2 && areas[at / 3] < thickest * Math.sqrt(square))))
      starts.push(at);
  }
  // Rods may meet at their ends, so slivers are one bundle only where they lie side by side.
  const bundles = new DisjointSets(starts.length);
  const byEdge = new Map<number, number>();
  starts.forEach((at, k) => {
    for (let corner = at; corner < at + 3; corner++) {
      const a = points[indices[corner]];
      const b = points[indices[nextCorner(corner)]];
      if (isSlender[componentOf[a]] || 4 * squareOf(a, b) > shortest ** 2)
        bundles.unite(
          k,
          getOrCreate(byEdge, Math.min(a, b) * points.length + Math.max(a, b), () => k),
        );
    }
  });
  return [...groupBy(starts.keys(), (k) => bundles.find(k)).values()]
    .filter(({ length: count }) => 3 * count >= TUBE.length)
    .map((bundle) => bundle.map((k) => starts[k]));
}

/** Six vertices of some triangles, for their attributes, and where they go. Undefined if they are no straight rod. */
function fitTube(
  { surface: { positions, pieceOf }, points }: Analysed,
  indices: Uint32Array,
  starts: number[],
  area: number,
): { vertex: number; place: vec3 }[] | undefined {
  const placeOf = (vertex: number): vec3 => vectorAt(positions, vertex);
  const corners = starts.flatMap((at) => [indices[at], indices[at + 1], indices[at + 2]]);
  const furthestFrom = (point: vec3): vec3 =>
    placeOf(maxBy(corners, (vertex) => length(subtract(placeOf(vertex), point))));
  const first = furthestFrom(placeOf(corners[0]));
  const span = subtract(furthestFrom(first), first);
  const axis = normalize(span);
  const radius = area / (2 * Math.PI * length(span));
  const along = (vertex: number): number => dot(subtract(placeOf(vertex), first), axis);
  const offAxis = (vertex: number): vec3 => subtract(subtract(placeOf(vertex), first), scale(axis, along(vertex)));

  const faces = starts.map((at) => faceVector(positions, indices, at));
  // The faces of a ribbon all point one way.
  const isRound = length(faces.reduce(add)) < 0.2 * area;
  const strays = (vertex: number): boolean =>
    length(offAxis(vertex)) > 2.5 * radius + TUNING.rods.bend || pieceOf[vertex] !== pieceOf[corners[0]];
  if (!isRound || radius > TUNING.rods.thickest || corners.some(strays)) return undefined;

  const right = perpendicular([1, 0, 0], axis);
  const sides = [0, 1, 2]
    .map((side) => (2 * Math.PI * side) / 3)
    .map((angle) => add(scale(right, Math.cos(angle)), scale(cross(axis, right), Math.sin(angle))));
  const taken = new Set<number>();
  const tube = [0, length(span)].flatMap((end) => {
    const near = corners.filter((vertex) => Math.abs(along(vertex) - end) < 0.1 * length(span));
    const middle = add(add(first, scale(axis, end)), scale(near.map(offAxis).reduce(add), 1 / near.length));
    return sides.map((side) => {
      // The vertex should be near that end, and on a face that looks that way.
      const corner = maxBy(
        corners.keys(),
        (at) =>
          dot(normalize(faces[Math.floor(at / 3)]), side) -
          (8 * Math.abs(along(corners[at]) - end)) / length(span) -
          (taken.has(points[corners[at]]) ? 100 : 0),
      );
      taken.add(points[corners[corner]]);
      return { vertex: corners[corner], place: add(middle, scale(side, WIDENING * radius)) };
    });
  });
  return taken.size === tube.length ? tube : undefined;
}

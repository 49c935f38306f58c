/** What a user can stand on or bump into: the triangles of the best level, in the world. */
import type { Document, Material, Primitive } from '@gltf-transform/core';
import { Box } from '../../mesh/box.js';
import { compact, reverseWinding, type Geometry } from '../../mesh/geometry.js';
import { boxAround, listDrawnPrimitives } from '../bounds.js';
import { listLevelNodes } from '../levels.js';
import { Pose, type Drawing } from '../pose.js';
import { hasTriangles, readTriangles, readVertices } from '../primitives.js';
import { determinant } from '../../support/matrix.js';

/** One drawing of one primitive. It holds no copy of its vertices, as an environment may have 256 MB of them. */
export interface Surface {
  box: Box;
  isTwoSided: boolean;
  /** Cut out or blended, as leaves and mist are: most of its area may be air. */
  isAiry: boolean;
  forEachTriangle(visit: (triangle: Triangle) => void): void;
}

/** Reused from one visit to the next. */
export interface Triangle {
  /** Three points, counter-clockwise from the front. */
  corners: Float64Array;
  normal: Float64Array;
  area: number;
}

/** The Y of a level triangle's normal. The top facets of a sky dome lean more. */
export const LEVEL = 0.99995;

export function listSurfaces(document: Document, pose: Pose = new Pose()): Surface[] {
  let last: { primitive: Primitive; geometry: Geometry } | undefined;
  // Only the last is remembered, which serves a run of instances.
  const geometryOf = (primitive: Primitive): Geometry => {
    if (last?.primitive !== primitive) last = { primitive, geometry: readShape(primitive) };
    return last.geometry;
  };
  return listDrawnPrimitives(listLevelNodes(document)[0])
    .filter(({ primitive }) => hasTriangles(primitive))
    .map(({ node, matrix, primitive }) =>
      createSurface(() => ({ node, matrix, geometry: geometryOf(primitive) }), primitive.getMaterial(), pose),
    );
}

function readShape(primitive: Primitive): Geometry {
  const vertices = readVertices(primitive, (semantic) => /^(POSITION|JOINTS_|WEIGHTS_)/.test(semantic));
  return compact({ ...vertices, indices: readTriangles(primitive) });
}

function createSurface(read: () => Drawing, material: Material | null, pose: Pose): Surface {
  return {
    box: boxAround([read()], pose),
    isTwoSided: material?.getDoubleSided() ?? false,
    isAiry: (material?.getAlphaMode() ?? 'OPAQUE') !== 'OPAQUE',
    forEachTriangle(visit): void {
      const drawing = read();
      const { indices } = drawing.geometry;
      const isMirrored = determinant(pose.vertexMatrices(drawing)(0)) < 0;
      visitTriangles(pose.positionsOf(drawing), isMirrored ? reverseWinding(indices) : indices, visit);
    },
  };
}

function visitTriangles(points: Float64Array, indices: Uint32Array, visit: (triangle: Triangle) => void): void {
  const triangle = { corners: new Float64Array(9), normal: new Float64Array(3), area: 0 };
  const { corners: c, normal } = triangle;
  for (let at = 0; at < indices.length; at += 3) {
    for (let corner = 0; corner < 3; corner++)
      for (let axis = 0; axis < 3; axis++) c[corner * 3 + axis] = points[indices[at + corner] * 3 + axis];
    normal[0] = (c[4] - c[1]) * (c[8] - c[2]) - (c[5] - c[2]) * (c[7] - c[1]);
    normal[1] = (c[5] - c[2]) * (c[6] - c[0]) - (c[3] - c[0]) * (c[8] - c[2]);
    normal[2] = (c[3] - c[0]) * (c[7] - c[1]) - (c[4] - c[1]) * (c[6] - c[0]);
    const size = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    if (!(size > 0)) continue;
    for (let axis = 0; axis < 3; axis++) normal[axis] /= size;
    triangle.area = size / 2;
    visit(triangle);
  }
}

export function boxAroundSurfaces(surfaces: Surface[]): Box {
  const all = new Box();
  for (const { box } of surfaces) {
    all.include(box.min);
    all.include(box.max);
  }
  return all;
}

export const sidesOf = ({ min, max }: Box): number[] => max.map((high, axis) => high - min[axis]);

/** A sky is at least this high, in metres, and a room is not. */
export const SKY_HEIGHT = 50;

/** Leaves out a box or sphere of sky, whose bottom would pass for the largest floor. */
export function withoutSky(surfaces: Surface[]): Surface[] {
  const all = boxAroundSurfaces(surfaces);
  const sides = sidesOf(all);
  if (!(sides[1] >= SKY_HEIGHT && sides[1] >= 0.9 * Math.max(...sides))) return surfaces;
  const margin = sides[1] / 20;
  const inner = surfaces.filter(({ box }) => box.min[1] > all.min[1] + margin && box.max[1] < all.max[1] - margin);
  // The things in a tall room stand on its floor, and a sky hangs free of what it surrounds.
  const isSky = (surface: Surface): boolean => sidesOf(surface.box).filter((side) => side > sides[1] / 2).length >= 2;
  const isSurrounded = inner.length > 0 && surfaces.filter((surface) => !isSky(surface)).length <= inner.length;
  return isSurrounded ? inner : surfaces;
}

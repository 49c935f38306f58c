/** A shape as glTF primitives, in metres, with a model's geometric transform baked in. */
import type { Document, Primitive } from '@gltf-transform/core';
import { pickValues } from '../../mesh/geometry.js';
import { createAccessor } from '../../scene/accessors.js';
import { sum } from '../../support/collections.js';
import { determinant, normalMatrix, transformVector, vectorAt, type mat4, type vec3 } from '../../support/matrix.js';
import { invalid } from '../faults.js';
import { isModest } from '../limits.js';
import { addInfluences } from '../motion/influences.js';
import { toDirections } from '../polygons/corner-values.js';
import { findOrigin } from '../polygons/origin.js';
import { PrimitiveBuilder } from '../polygons/primitive-builder.js';

import type { Shape } from './shapes.js';

import type { FbxArray } from './tree.js';

/** What a morph target takes in the Document's graph, besides its values. */
const BYTES_A_TARGET = 2000;

export interface ShapePrimitives {
  /** One for each list of faces, with no material yet. */
  primitives: Primitive[];
  /** What was taken off the positions. */
  origin: vec3;
}

export interface BuildOptions {
  /** From the shape's space to its node's. */
  matrix: mat4;
  place: string;
  /** Hears of memory before it is taken, and throws if it is too much. */
  reserve: (bytes: number) => void;
}

export function buildPrimitives(
  document: Document,
  shape: Shape,
  faceLists: Int32Array[],
  { matrix, place, reserve }: BuildOptions,
): ShapePrimitives {
  reserve(4 * shape.polygons.corners.length + 4 * shape.polygons.positions.length * (shape.attributes.size + 1));
  const polygons = { ...shape.polygons, positions: transformAll(matrix, shape.polygons.positions) };
  const attributes = new Map(shape.attributes);
  const turn = normalMatrix(matrix);
  // Most meshes are only brought to metres, which leaves their normals as they are.
  if (turn.some((value, at) => at < 12 && value !== (at % 5 ? 0 : Math.abs(turn[0])))) {
    const normals = attributes.get('NORMAL')!;
    attributes.set('NORMAL', toDirections({ ...normals, values: transformAll(turn, normals.values) }));
  }

  const origin = findOrigin(polygons, faceLists);
  const builder = new PrimitiveBuilder(document, polygons);
  const built = faceLists.map((faces) => builder.build(faces, attributes, origin, determinant(matrix) < 0));
  for (const { primitive } of built) {
    const positions = primitive.getAttribute('POSITION')!.getArray()!;
    if (!origin.every(isModest) || !positions.every(isModest)) throw invalid(`${place}: its points lie too far out`);
  }
  if (shape.skin) for (const each of built) addInfluences(document, each, shape.skin);
  const unitTurn = turn.map((value) => value / Math.cbrt(Math.abs(determinant(turn)))) as mat4;
  const offsets = new Float32Array(shape.blends.length > 0 ? polygons.positions.length : 0);
  for (const blend of shape.blends.flatMap(({ shapes }) => shapes)) {
    const targets = built.map(({ primitive }) => {
      const target = document.createPrimitiveTarget(blend.name);
      primitive.addTarget(target);
      return target;
    });
    for (const [semantic, deltas, by] of [
      ['POSITION', blend.offsets, matrix],
      ['NORMAL', blend.normals, unitTurn],
    ] as const) {
      if (!deltas) continue;
      reserve(sum(built, ({ points }) => 12 * points.length + BYTES_A_TARGET));
      spreadOffsets(blend.points, deltas, by, offsets.fill(0));
      built.forEach(({ points }, at) =>
        targets[at].setAttribute(semantic, createAccessor(document, 3, pickValues(offsets, 3, points))),
      );
    }
  }
  return { primitives: built.map(({ primitive }) => primitive), origin };
}

function transformAll(m: mat4, points: ArrayLike<number>): Float64Array {
  const result = new Float64Array(points.length);
  for (let at = 0; at + 2 < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      result[at + axis] =
        m[axis] * points[at] + m[axis + 4] * points[at + 1] + m[axis + 8] * points[at + 2] + m[axis + 12];
    }
  }
  return result;
}

function spreadOffsets(points: FbxArray, offsets: FbxArray, matrix: mat4, ofPoint: Float32Array): void {
  points.forEach((point, at) => {
    const offset = transformVector(matrix, vectorAt(offsets, at));
    if (offset.every(isModest)) ofPoint.set(offset, point * 3);
  });
}

/** Hands a simplified shape to the ray tracer. */
import { mapTriangles, nextCorner, pickValues, triangleAreas } from '../../mesh/geometry.js';
import { BACK_DRAWN, CLEAR, SOLID, TracedModel } from '../../mesh/tracer/model.js';
import { getOrCreate } from '../../support/collections.js';
import { cross, dot, faceVector, normalize, subtract, vectorAt, type vec3 } from '../../support/matrix.js';
import type { Analysis } from '../analysis.js';
import type { Shape } from '../simplify/collapse.js';
import { DEFORMING } from '../surface/components.js';
import { createBackTest } from '../surface/surface.js';
import { listCorners } from './rays.js';

/** In the workspace's present scope, without its tree. */
export function traceShape({ model, surface, components, componentOf, roles }: Analysis, shape: Shape): TracedModel {
  const { positions, indices, sources } = shape;
  const firsts = mapTriangles(indices, sources);
  const hasBack = createBackTest(surface);
  const kinds = new Uint8Array(firsts.length);
  const groups = new Uint32Array(firsts.length);
  triangleAreas(positions, indices).forEach((area, triangle) => {
    const component = componentOf[firsts[triangle]];
    // One without area may open when it bends.
    if (area > 0 || components[component].group === DEFORMING)
      kinds[triangle] = (roles[component].isSolid ? SOLID : CLEAR) | (hasBack(firsts[triangle]) ? BACK_DRAWN : 0);
    groups[triangle] = components[component].group;
  });
  return new TracedModel(model.workspace, { positions, indices, kinds, groups });
}

/** Each face as a triangle of its own, which has a back only where its material draws one. */
export function traceFaces(analysis: Analysis, shape: Shape, faces: number[]): TracedModel {
  const indices = listCorners(shape.indices, faces);
  const model = traceShape(analysis, { ...shape, indices });
  const { pieces, pieceOf } = analysis.surface;
  const { kinds } = model;
  for (let n = 0; n < faces.length; n++)
    if (!pieces[pieceOf[shape.sources[indices[3 * n]]]].material.isDoubleSided) kinds[n] &= ~BACK_DRAWN;
  return model;
}

/** For each further pose. A vertex's offset from its source turns with a triangle of the source there. */
export function poseShape(analysis: Analysis, shape: Shape): Float32Array[] {
  return getOrCreate(posedShapes, shape, () => turnOffsets(analysis, shape));
}

const posedShapes = new WeakMap<Shape, Float32Array[]>();

function turnOffsets({ surface, cornerOf }: Analysis, { positions, sources }: Shape): Float32Array[] {
  const frameAt = (pose: Float32Array, source: number): vec3[] => {
    const corner = cornerOf[source];
    const up = normalize(faceVector(pose, surface.indices, corner - (corner % 3)));
    const right = normalize(subtract(vectorAt(pose, surface.indices[nextCorner(corner)]), vectorAt(pose, source)));
    return [right, cross(up, right), up];
  };
  const offsets = Array.from(surface.poses.length > 0 ? sources : [], (source, vertex) => {
    const offset = subtract(vectorAt(positions, vertex), vectorAt(surface.positions, source));
    return frameAt(surface.positions, source).map((axis) => dot(axis, offset));
  });
  return surface.poses.map((pose) => {
    const posed = pickValues(pose, 3, sources);
    sources.forEach((source, vertex) => {
      frameAt(pose, source).forEach((axis, k) => {
        for (let c = 0; c < 3; c++) posed[3 * vertex + c] += offsets[vertex][k] * axis[c];
      });
    });
    return posed;
  });
}

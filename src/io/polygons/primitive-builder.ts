/** From faces with values at their corners to glTF's triangles, which have one vertex for each combination of values. */
import type { Document, Primitive } from '@gltf-transform/core';
import { computeFaceNormals, type Polygons } from '../../mesh/normals.js';
import { triangulate } from '../../mesh/triangulate.js';
import { createAccessor } from '../../scene/accessors.js';
import type { vec3 } from '../../support/matrix.js';
import { NONE, type CornerValues } from './corner-values.js';
import { NumberList } from './number-list.js';

/** Bounds the search at the tip of a faceted cone, where one position has thousands of vertices. */
const MAX_CANDIDATES = 64;
/** Faces in one plane differ by this much in their normals, through rounding. */
const NORMAL_TOLERANCE = 2e-4;

export interface BuiltPrimitive {
  primitive: Primitive;
  /** For each vertex, its position's index in the polygons. */
  points: Int32Array;
}

export class PrimitiveBuilder {
  readonly #faceNormals: Float32Array;
  /** The latest vertex at each position, while a primitive is being built. */
  readonly #latest: Int32Array;

  constructor(
    readonly document: Document,
    readonly polygons: Polygons,
  ) {
    const hasOnlyTriangles = polygons.corners.length === (polygons.faceStarts.length - 1) * 3;
    this.#faceNormals = hasOnlyTriangles ? new Float32Array() : computeFaceNormals(polygons);
    this.#latest = new Int32Array(polygons.positions.length / 3).fill(NONE);
  }

  /** `origin` is taken off the positions. `isMirrored` turns the winding. An attribute that no face has is left out. */
  build(
    faces: Iterable<number>,
    attributes: Map<string, CornerValues>,
    origin: vec3,
    isMirrored: boolean = false,
  ): BuiltPrimitive {
    const { document, polygons } = this;
    const { indices, firstCorners } = this.#weld(faces, attributes, isMirrored);
    const points = firstCorners.map((corner) => polygons.corners[corner]);
    for (const point of points) this.#latest[point] = NONE;

    const positions = new Float32Array(points.length * 3);
    for (let vertex = 0; vertex < points.length; vertex++) {
      for (let axis = 0; axis < 3; axis++) {
        positions[vertex * 3 + axis] = polygons.positions[points[vertex] * 3 + axis] - origin[axis];
      }
    }
    const primitive = document.createPrimitive().setAttribute('POSITION', createAccessor(document, 3, positions));
    for (const [semantic, attribute] of attributes) {
      if (attribute.indices && firstCorners.every((corner) => attribute.indices![corner] === NONE)) continue;
      const values = gather(attribute, firstCorners, semantic.startsWith('COLOR') ? 1 : 0);
      primitive.setAttribute(semantic, createAccessor(document, attribute.size, values));
    }
    const narrow = points.length < 0xffff ? new Uint16Array(indices) : new Uint32Array(indices);
    return { primitive: primitive.setIndices(createAccessor(document, 1, narrow)), points };
  }

  #weld(
    faces: Iterable<number>,
    attributes: Map<string, CornerValues>,
    isMirrored: boolean,
  ): { indices: Int32Array; firstCorners: Int32Array } {
    const { corners, faceStarts } = this.polygons;
    const latest = this.#latest;
    const compared = [...attributes.values()];
    const tolerances = [...attributes.keys()].map((semantic) => (semantic === 'NORMAL' ? NORMAL_TOLERANCE : 0));
    // The vertices at one position form a linked list.
    const [indices, firstCorners, earlier] = [0, 1, 2].map(() => new NumberList(Int32Array));

    const vertexOf = (corner: number): number => {
      let vertex = latest[corners[corner]];
      for (let tries = 0; vertex !== NONE && tries < MAX_CANDIDATES; tries++, vertex = earlier.items[vertex]) {
        const other = firstCorners.items[vertex];
        let at = 0;
        while (at < compared.length && agree(compared[at], corner, other, tolerances[at])) at++;
        if (at === compared.length) return vertex;
      }
      earlier.push(latest[corners[corner]]);
      firstCorners.push(corner);
      return (latest[corners[corner]] = firstCorners.length - 1);
    };
    const [second, third] = isMirrored ? [2, 1] : [1, 2];
    for (const face of faces) {
      const start = faceStarts[face];
      const triangles = triangulate(this.polygons, face, this.#faceNormals);
      for (let at = 0; at < triangles.length; at += 3) {
        indices.push(vertexOf(start + triangles[at]));
        indices.push(vertexOf(start + triangles[at + second]));
        indices.push(vertexOf(start + triangles[at + third]));
      }
    }
    return { indices: indices.view(), firstCorners: firstCorners.view() };
  }
}

function agree({ size, values, indices }: CornerValues, corner: number, other: number, tolerance: number): boolean {
  const first = (indices ? indices[corner] : corner) * size;
  const second = (indices ? indices[other] : other) * size;
  if (first === second || first < 0 || second < 0) return first === second;
  for (let at = 0; at < size; at++) if (Math.abs(values[first + at] - values[second + at]) > tolerance) return false;
  return true;
}

function gather({ size, values, indices }: CornerValues, corners: Int32Array, absent: number): Float32Array {
  const gathered = new Float32Array(corners.length * size);
  for (let vertex = 0; vertex < corners.length; vertex++) {
    const from = (indices ? indices[corners[vertex]] : corners[vertex]) * size;
    for (let at = 0; at < size; at++) gathered[vertex * size + at] = from < 0 ? absent : values[from + at];
  }
  return gathered;
}

import { dot, faceVector, subtract, vectorAt } from '../support/matrix.js';
import { Box } from './box.js';
import {
  compact,
  countVertices,
  filterTriangles,
  lookUp,
  pickVertices,
  positionsOf,
  reverseWinding,
  TWO_SIDED,
  unweld,
  withAttribute,
  withoutAttributes,
  type Geometry,
} from './geometry.js';
import { stitch } from './stitch.js';
import { DisjointSets, findOpenVertices } from './topology.js';
import { findEqualVertices, weld } from './weld.js';

export function markTwoSided(geometry: Geometry): Geometry {
  const used = compact(geometry);
  return withAttribute(used, TWO_SIDED, 1, new Float32Array(countVertices(used)).fill(1));
}

/** Takes the mark off closed shells that face outwards: from outside, nobody sees their back faces. */
export function unmarkClosedShells(geometry: Geometry): Geometry {
  const marks = geometry.attributes.get(TWO_SIDED)?.values;
  if (!marks) return geometry;
  const { center, diagonal } = Box.around(positionsOf(geometry));
  const positions = positionsOf(geometry).map((value, at) => (value - center[at % 3]) / diagonal || 0);
  const points = stitch(positions, geometry.indices, new Uint32Array(marks.length), new Float32Array(marks.length));
  const indices = lookUp(geometry.indices, points);
  const shells = new DisjointSets(marks.length).uniteTriangles(indices).label();
  const volumes = new Float64Array(marks.length);
  for (let at = 0; at < indices.length; at += 3) {
    const shell = shells[indices[at]];
    const offset = subtract(vectorAt(positions, indices[at]), vectorAt(positions, shell));
    volumes[shell] += dot(offset, faceVector(positions, indices, at));
  }
  findOpenVertices(indices, marks.length).forEach((open, vertex) => open && (volumes[shells[vertex]] = 0));
  const left = marks.map((mark, vertex) => (volumes[shells[points[vertex]]] > 0 ? 0 : mark));
  return left.some((mark, vertex) => mark !== marks[vertex]) ? withAttribute(geometry, TWO_SIDED, 1, left) : geometry;
}

/** Vertices as they will be written, those of back faces included. */
export function countWrittenVertices(geometry: Geometry): number {
  const marks = geometry.attributes.get(TWO_SIDED)?.values;
  return countVertices(geometry) + (marks?.reduce((count, mark) => count + mark, 0) ?? 0);
}

/** Gives each marked triangle a twin that faces the other way, lit as glTF lights a double-sided material's back. */
export function addBackFaces(geometry: Geometry): Geometry {
  const marks = geometry.attributes.get(TWO_SIDED)?.values;
  if (!marks) return geometry;
  const { indices } = geometry;
  const sources = Array.from(marks.keys());
  const twins = new Uint32Array(marks.length);
  const backs = reverseWinding(filterTriangles(indices, (at) => marks[indices[at]] > 0)).map(
    (vertex) => (twins[vertex] ||= sources.push(vertex) - 1),
  );
  // Backs go first: where the material blends, the far side of a shell is then drawn before the near one.
  const both = new Uint32Array(backs.length + indices.length);
  both.set(backs);
  both.set(indices, backs.length);

  const result = pickVertices(withoutAttributes(geometry, TWO_SIDED), sources, both);
  for (const attributes of [result.attributes, ...result.targets]) {
    for (const [semantic, { size, values }] of attributes) {
      if (semantic !== 'NORMAL' && semantic !== 'TANGENT') continue;
      for (let at = marks.length * size; at < values.length; at++) values[at] = -values[at];
    }
  }
  return result;
}

/** The reverse of `addBackFaces`. The two sides of a sheet are then simplified as one, and its border is seen as such. */
export function foldBackFaces(geometry: Geometry): Geometry {
  const { indices, attributes } = geometry;
  const shared = [...attributes].flatMap(([semantic, attribute]) =>
    /^(NORMAL|TANGENT)$/.test(semantic) ? [] : attribute,
  );
  const points = findEqualVertices(shared, countVertices(geometry));
  const count = indices.length / 3;
  const [corners, turns] = [new Float32Array(indices.length), new Int8Array(count)];
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [points[indices[at]], points[indices[at + 1]], points[indices[at + 2]]];
    const [low, high] = [Math.min(a, b, c), Math.max(a, b, c)];
    [corners[at], corners[at + 1], corners[at + 2]] = [low, a + b + c - low - high, high];
    turns[at / 3] = Math.sign((b - a) * (c - a) * (c - b));
  }

  const isMarked = (triangle: number): number => attributes.get(TWO_SIDED)?.values[indices[triangle * 3]] ?? 0;
  const [isBack, isFront] = [new Uint8Array(count), new Uint8Array(count)];
  findEqualVertices([{ size: 3, values: corners }], count).forEach((first, triangle) => {
    if (turns[first] * turns[triangle] < 0 && !isBack[first] && !isMarked(first)) isBack[first] = isFront[triangle] = 1;
  });
  if (!isBack.includes(1)) return geometry;
  const marks = Float32Array.from(indices, (_, at) => isFront[Math.floor(at / 3)] || isMarked(Math.floor(at / 3)));
  const marked = withAttribute(unweld(geometry), TWO_SIDED, 1, marks);
  return weld({ ...marked, indices: filterTriangles(marked.indices, (at) => !isBack[at / 3]) });
}

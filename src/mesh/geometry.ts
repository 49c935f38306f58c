/** Triangle meshes as plain arrays. A Geometry is never changed once made, so submeshes and levels can share one. */
import { sum } from '../support/collections.js';

export interface Attribute {
  size: number;
  values: Float32Array;
}

export type Attributes = Map<string, Attribute>;

export interface Geometry {
  indices: Uint32Array;
  attributes: Attributes;
  targets: Attributes[];
}

/**
 * An attribute that is 1 where a triangle is also seen from behind. It travels through joining and simplifying,
 * and becomes real back faces when the geometry is written.
 */
export const TWO_SIDED = 'TWO_SIDED';

export const positionsOf = (geometry: Geometry): Float32Array => geometry.attributes.get('POSITION')!.values;

export const countVertices = (geometry: Geometry): number => positionsOf(geometry).length / 3;

/** Triangles as they will be written, back faces included. */
export function countFaces({ indices, attributes }: Geometry): number {
  const twoSided = attributes.get(TWO_SIDED)?.values;
  let count = indices.length / 3;
  if (twoSided) for (let at = 0; at < indices.length; at += 3) count += twoSided[indices[at]];
  return count;
}

export function mapAttributes(
  geometry: Geometry,
  change: (attribute: Attribute, semantic: string, isTarget: boolean) => Attribute | null,
): Geometry {
  const map = (attributes: Attributes, isTarget: boolean): Attributes => {
    const changed: Attributes = new Map();
    for (const [semantic, attribute] of attributes) {
      const result = change(attribute, semantic, isTarget);
      if (result) changed.set(semantic, result);
    }
    return changed;
  };
  const targets = geometry.targets.map((target) => map(target, true));
  return { indices: geometry.indices, attributes: map(geometry.attributes, false), targets };
}

export function withAttribute(geometry: Geometry, semantic: string, size: number, values: Float32Array): Geometry {
  return { ...geometry, attributes: new Map(geometry.attributes).set(semantic, { size, values }) };
}

export function withoutAttributes(geometry: Geometry, ...semantics: string[]): Geometry {
  return mapAttributes(geometry, (attribute, semantic) => (semantics.includes(semantic) ? null : attribute));
}

/** Darkens its vertex colours, which start white where it has none. */
export function multiplyColors(geometry: Geometry, lightAt: (vertex: number) => number): Geometry {
  const { size, values } = geometry.attributes.get('COLOR_0') ?? {
    size: 3,
    values: new Float32Array(3 * countVertices(geometry)).fill(1),
  };
  const colors = values.slice();
  for (let vertex = 0; vertex * size < colors.length; vertex++) {
    const light = Math.min(Math.max(lightAt(vertex), 0), 1);
    for (let channel = 0; channel < 3; channel++) colors[vertex * size + channel] *= light;
  }
  return withAttribute(geometry, 'COLOR_0', size, colors);
}

export function withoutInfluences(geometry: Geometry): Geometry {
  return mapAttributes(geometry, (attribute, semantic) => (/^(JOINTS|WEIGHTS)_/.test(semantic) ? null : attribute));
}

/** A geometry of fresh arrays, whose vertex `n` is vertex `sources[n]` of the given one. */
export function pickVertices(geometry: Geometry, sources: ArrayLike<number>, indices: Uint32Array): Geometry {
  const picked = mapAttributes(geometry, ({ size, values }) => ({ size, values: pickValues(values, size, sources) }));
  return { ...picked, indices };
}

export function pickValues<Values extends { [at: number]: number }>(
  values: Values,
  size: number,
  sources: ArrayLike<number>,
): Values {
  const result = new (values.constructor as new (length: number) => Values)(sources.length * size);
  for (let vertex = 0, to = 0; vertex < sources.length; vertex++) {
    for (let from = sources[vertex] * size, end = to + size; to < end;) result[to++] = values[from++];
  }
  return result;
}

/** Gives every corner a vertex of its own. */
export function unweld(geometry: Geometry): Geometry {
  return pickVertices(geometry, geometry.indices, sequence(geometry.indices.length));
}

/** Leaves out unused vertices. The time goes with the indices, as many primitives may share one vertex buffer. */
export function compact(geometry: Geometry): Geometry {
  const { sources, indices } = renumber(geometry.indices, countVertices(geometry));
  return sources.length === countVertices(geometry) ? geometry : pickVertices(geometry, sources, indices);
}

/** All zero between calls. Many primitives may share one large vertex buffer, and none should pay for its size. */
let places = new Uint32Array(0);

/** Numbers the vertices in order of first use. `sources` has the old number of each. */
export function renumber(old: Uint32Array, vertexCount: number): { sources: Uint32Array; indices: Uint32Array } {
  if (places.length < vertexCount) places = new Uint32Array(vertexCount);
  const [sources, indices] = [new Uint32Array(Math.min(vertexCount, old.length)), new Uint32Array(old.length)];
  const numbers = places;
  let count = 0;
  for (let at = 0; at < old.length; at++) {
    const vertex = old[at];
    if (numbers[vertex] === 0) {
      sources[count] = vertex;
      numbers[vertex] = ++count;
    }
    indices[at] = numbers[vertex] - 1;
  }
  for (let vertex = 0; vertex < count; vertex++) numbers[sources[vertex]] = 0;
  return { sources: sources.subarray(0, count), indices };
}

/** The triangles for which `keep`, given the offset of the first corner, holds. */
export function filterTriangles(indices: Uint32Array, keep: (at: number) => boolean): Uint32Array {
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let at = 0; at < indices.length; at += 3) {
    if (keep(at)) for (let corner = 0; corner < 3; corner++) kept[count++] = indices[at + corner];
  }
  return count === kept.length ? kept : kept.slice(0, count);
}

export function reverseWinding(indices: Uint32Array): Uint32Array {
  const reversed = indices.slice();
  for (let at = 0; at < indices.length; at += 3) {
    reversed[at + 1] = indices[at + 2];
    reversed[at + 2] = indices[at + 1];
  }
  return reversed;
}

/** Each index, looked up in a table. A plain loop is several times faster than a typed array's `map`. */
export function lookUp(indices: Uint32Array, table: Uint32Array): Uint32Array {
  const result = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) result[at] = table[indices[at]];
  return result;
}

export function sequence(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let at = 0; at < count; at++) numbers[at] = at;
  return numbers;
}

/** Each pair of JOINTS_n and WEIGHTS_n. */
export function listInfluences({ attributes }: Geometry): { joints: Float32Array; weights: Float32Array }[] {
  const sets = [];
  for (let set = 0; attributes.has(`JOINTS_${set}`) && attributes.has(`WEIGHTS_${set}`); set++) {
    sets.push({ joints: attributes.get(`JOINTS_${set}`)!.values, weights: attributes.get(`WEIGHTS_${set}`)!.values });
  }
  return sets;
}

export function triangleAreas(positions: Float32Array, indices: Uint32Array): Float32Array {
  const areas = new Float32Array(indices.length / 3);
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3;
    const b = indices[at + 1] * 3;
    const c = indices[at + 2] * 3;
    const bx = positions[b] - positions[a];
    const by = positions[b + 1] - positions[a + 1];
    const bz = positions[b + 2] - positions[a + 2];
    const cx = positions[c] - positions[a];
    const cy = positions[c + 1] - positions[a + 1];
    const cz = positions[c + 2] - positions[a + 2];
    areas[at / 3] = Math.sqrt((by * cz - bz * cy) ** 2 + (bz * cx - bx * cz) ** 2 + (bx * cy - by * cx) ** 2) / 2;
  }
  return areas;
}

/** The area that the triangles cover in an image, counted again where they overlap. */
export function measureUvArea(uvs: Float32Array, indices: Uint32Array): number {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 2;
    const b = indices[at + 1] * 2;
    const c = indices[at + 2] * 2;
    area +=
      Math.abs((uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1])) || 0;
  }
  return area / 2;
}

/** For each triangle, what a table has for its first vertex. */
export function mapTriangles(indices: Uint32Array, table: Uint32Array): Uint32Array {
  const result = new Uint32Array(indices.length / 3);
  for (let triangle = 0; triangle < result.length; triangle++) result[triangle] = table[indices[3 * triangle]];
  return result;
}

/** The corner after this one in its triangle. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** There must be at least one list. */
export function concatenate<List extends Uint32Array | Float32Array | Uint8Array>(lists: List[]): List {
  const joined = new (lists[0].constructor as new (length: number) => List)(sum(lists, ({ length }) => length));
  lists.reduce((at, list) => (joined.set(list, at), at + list.length), 0);
  return joined;
}

/** Vertex colours with an alpha, of 1 where they have none. */
export function toRgba({ size, values }: Attribute): Float32Array {
  if (size === 4) return values;
  const rgba = new Float32Array((values.length / 3) * 4).fill(1);
  for (let at = 0; at < values.length; at++) rgba[at + Math.floor(at / 3)] = values[at];
  return rgba;
}

import { sum } from '../support/collections.js';
import { compact, countVertices, type Attributes, type Geometry } from './geometry.js';
import { addFlatNormals, addTangents } from './shading.js';

/** One geometry that draws them all. An attribute that only some have gets the value that changes nothing. */
export function joinGeometries(sources: Geometry[]): Geometry {
  if (sources.length === 1) return sources[0];
  let geometries = sources.map(compact);
  for (const [semantic, supply] of [
    ['NORMAL', addFlatNormals],
    ['TANGENT', addTangents],
  ] as const) {
    const has = ({ attributes }: Geometry): boolean => attributes.has(semantic) && attributes.has('NORMAL');
    if (geometries.some(has)) geometries = geometries.map((geometry) => (has(geometry) ? geometry : supply(geometry)));
  }

  const counts = geometries.map(countVertices);
  const indices = new Uint32Array(sum(geometries, (geometry) => geometry.indices.length));
  let [at, firstVertex] = [0, 0];
  geometries.forEach((geometry, n) => {
    for (let own = 0; own < geometry.indices.length; own++) indices[at++] = firstVertex + geometry.indices[own];
    firstVertex += counts[n];
  });
  const join = (setOf: (geometry: Geometry) => Attributes | undefined, white: number): Attributes =>
    joinAttributes(
      geometries.map((geometry) => setOf(geometry) ?? new Map()),
      counts,
      white,
    );
  return {
    indices,
    attributes: join((geometry) => geometry.attributes, 1),
    targets: geometries[0].targets.map((_, target) => join((geometry) => geometry.targets[target], 0)),
  };
}

function joinAttributes(sets: Attributes[], counts: number[], white: number): Attributes {
  const sizes = new Map<string, number>();
  for (const set of sets)
    for (const [semantic, { size }] of set) sizes.set(semantic, Math.max(size, sizes.get(semantic) ?? 0));

  const joined: Attributes = new Map();
  for (const [semantic, size] of sizes) {
    const values = new Float32Array(sum(counts, (count) => count) * size).fill(
      semantic.startsWith('COLOR_') ? white : 0,
    );
    let first = 0;
    sets.forEach((set, n) => {
      const from = set.get(semantic);
      if (from?.size === size) values.set(from.values, first * size);
      else
        from?.values.forEach(
          (value, at) => (values[(first + Math.floor(at / from.size)) * size + (at % from.size)] = value),
        );
      first += counts[n];
    });
    joined.set(semantic, { size, values });
  }
  return joined;
}

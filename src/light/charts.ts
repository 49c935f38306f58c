/** Cuts a surface into charts over which light is continuous, and one density serves. */
import { lookUp, mapTriangles, nextCorner } from '../mesh/geometry.js';
import { hashCube, mix } from '../mesh/hash.js';
import { listMaps } from '../mesh/tracer/material.js';
import { findCharts, type Chart } from '../mesh/unwrap/charts.js';
import { findEqualVertices } from '../mesh/weld.js';
import type { Surface } from '../reduce/surface/surface.js';
import { createNumbering, getOrCreate } from '../support/collections.js';
import { add, dot, faceVector, length, normalize, scale, subtract, vectorAt, type vec3 } from '../support/matrix.js';
import { measureFromStart, measureRemoteness, type Audience } from './audience.js';
import { widestChart, type BakeSettings, type Densities } from './density.js';

/** Normals with a lower cosine make a crease. */
const SMOOTH_COSINE = 0.97;

/** Each array has an element for each triangle. */
export interface Triangles {
  areas: Float32Array;
  groups: Uint32Array;
  remoteness: Float32Array;
  /** In metres. */
  fromStart: Float32Array;
}

export function measureDistances(
  { positions, indices }: Surface,
  audience: Audience,
): Pick<Triangles, 'remoteness' | 'fromStart'> {
  const remoteness = new Float32Array(indices.length / 3).fill(1);
  const fromStart = new Float32Array(indices.length / 3);
  // Asking every eye is slow, so small triangles share the answer for their cubic metre.
  const ofCubes = new Map<number, number>();
  for (let triangle = 0; triangle < remoteness.length && audience.eyes.length > 0; triangle++) {
    const a = vectorAt(positions, indices[3 * triangle]);
    const b = vectorAt(positions, indices[3 * triangle + 1]);
    const c = vectorAt(positions, indices[3 * triangle + 2]);
    const middle = scale(add(a, add(b, c)), 1 / 3);
    const radius = Math.max(length(subtract(a, middle)), length(subtract(b, middle)), length(subtract(c, middle)));
    const measure = (): number => measureRemoteness(audience, middle, Math.max(radius, audience.metre / 2));
    remoteness[triangle] =
      radius > audience.metre / 2 ? measure() : getOrCreate(ofCubes, hashCube(middle, 0, audience.metre), measure);
    fromStart[triangle] = measureFromStart(audience, middle, radius);
  }
  return { remoteness, fromStart };
}

/** `densities` has an element for each piece. */
export function cutCharts(
  surface: Surface,
  { areas, groups, remoteness }: Triangles,
  densities: Densities[],
  settings: BakeSettings,
): Chart[] {
  const { pieces, pieceOf, positions, indices } = surface;
  const identity = [
    { size: 3, values: positions },
    { size: 1, values: hashColors(surface, densities) },
  ];
  const points = lookUp(indices, findEqualVertices(identity, pieceOf.length));
  const number = createNumbering();
  const keyOfPieces = pieces.map(({ material, isBakeable }, n) =>
    number([number(material), isBakeable, Math.round(2 * Math.log2(densities[n].smooth))].join()),
  );
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const keys = pieceOfTriangle.map((piece, triangle) =>
    mix(mix(mix(1, keyOfPieces[piece]), groups[triangle]), Math.floor(Math.log2(remoteness[triangle]))),
  );
  const spacing = settings.effort.spacing * settings.audience.metre;
  return findCharts(positions, points, keys, {
    sliver: spacing / 10,
    isSeam: createCreaseTest(surface, areas, spacing),
    radius: (first) => widestChart(densities[pieceOfTriangle[first]], remoteness[first], settings) / 2,
  });
}

/** For each vertex, a number that differs where colour jumps along an edge which no map has texels for. */
function hashColors({ pieces, pieceOf }: Surface, densities: Densities[]): Float32Array {
  const hashes = new Float32Array(pieceOf.length);
  pieces.forEach(({ geometry: { attributes }, material, firstVertex }, n) => {
    const isPalette = densities[n].ofMaps < densities[n].smooth;
    const semantics = ['COLOR_0', ...(isPalette ? listMaps(material).map(({ uvSet }) => `TEXCOORD_${uvSet}`) : [])];
    for (const { size, values } of semantics.flatMap((semantic) => attributes.get(semantic) ?? [])) {
      for (let at = 0; at < values.length; at++) {
        const vertex = firstVertex + Math.floor(at / size);
        hashes[vertex] = mix(hashes[vertex], Math.round(values[at] * 4096)) >>> 8;
      }
    }
  });
  return hashes;
}

/** Light jumps at a crease, so a chart ends there; but facets that are smaller than the spacing stay together. */
function createCreaseTest(
  surface: Surface,
  areas: Float32Array,
  spacing: number,
): (corner: number, other: number) => boolean {
  const { pieces, pieceOf, positions, indices } = surface;
  const isLarge = (corner: number): boolean => areas[Math.floor(corner / 3)] > spacing * spacing;
  const normalAt = (corner: number): vec3 => {
    const { geometry, firstVertex } = pieces[pieceOf[indices[corner]]];
    const normals = geometry.attributes.get('NORMAL');
    if (normals) return vectorAt(normals.values, indices[corner] - firstVertex);
    return normalize(faceVector(positions, indices, corner - (corner % 3)));
  };
  return (corner, other) =>
    (isLarge(corner) || isLarge(other)) && dot(normalAt(corner), normalAt(nextCorner(other))) < SMOOTH_COSINE;
}

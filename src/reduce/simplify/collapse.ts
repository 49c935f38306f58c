/**
 * Simplifies triangles of a surface by quadric edge collapse (Garland and Heckbert 1997): for shape alone where they will
 * be baked, and with their attributes elsewhere.
 */
import { filterTriangles, lookUp, pickValues, renumber } from '../../mesh/geometry.js';
import { scatter } from '../../mesh/hash.js';
import {
  collapseEdges,
  compactMesh,
  LOCKED,
  ON_SEAM,
  ON_SOFT_SEAM,
  type CompactMesh,
  type Simplifier,
  type WeightedMesh,
} from '../../mesh/simplifier.js';
import { ALPHA_MODES, listMaps } from '../../mesh/tracer/material.js';
import { findEqualVertices } from '../../mesh/weld.js';
import type { Topology } from '../surface/components.js';
import { createBackTest, type Surface } from '../surface/surface.js';
import { triangleOf } from '../visibility/rays.js';
import { weighAttributes, type Channel } from './attributes.js';

/** Triangles with vertices of their own, each of which comes from one of a surface. */
export interface Shape {
  positions: Float32Array;
  indices: Uint32Array;
  /** For each vertex, the surface's that it comes from. */
  sources: Uint32Array;
  /** The values of a channel at the vertices' new places. */
  valuesOf(channel: Channel): Float32Array;
}

/** A vertex of the surface that tells which piece and component a face is of. */
export const sourceOfFace = ({ sources, indices }: Shape, face: number): number =>
  sources[indices[3 * triangleOf(face)]];

/** How the components of a surface are to be simplified. */
export interface Treatment extends Topology {
  surface: Surface;
  /** The surface's positions, some of which may have been moved. */
  places: Float32Array;
  isBaked: boolean[];
  /** How many times each one's errors count. */
  emphasis: number[];
  /** Vertices that stay where they are. */
  pinned: number[];
}

/** What meshoptimizer works on. It has no weights for errors, so each component is scaled by its emphasis instead. */
export interface Welded extends WeightedMesh {
  sources: Uint32Array;
  /** The positions before any vertex moved. */
  origins: Float32Array;
  channels: Channel[];
}

/** Merges the vertices that differ in nothing that counts, and flags the seams between the others. */
export function weldTriangles(treatment: Treatment, surfaceIndices: Uint32Array): Welded {
  const { surface, points, componentOf, isBaked, emphasis, pinned, places } = treatment;
  const { pieces, pieceOf } = surface;
  const { sources: used, indices } = renumber(surfaceIndices, points.length);
  const keys = listSeamKeys(treatment, used);
  const { channels, attributes, weights } = weighAttributes(surface, used, (vertex) => isBaked[componentOf[vertex]]);
  const identity = [new Float32Array(lookUp(used, points)), keys].map((values) => ({ size: 1, values }));
  const firsts = findEqualVertices([...identity, { size: weights.length, values: attributes }], used.length);
  const wedges = renumber(lookUp(indices, firsts), used.length);
  const sources = lookUp(wedges.sources, used);

  const positions = new Float32Array(3 * sources.length);
  const pointFlags = new Uint8Array(points.length);
  const lastAtPoint = new Int32Array(points.length).fill(-1);
  const uvsOf = pieces.map(
    ({ material, geometry }) => listMaps(material).length > 0 && geometry.attributes.get('TEXCOORD_0')?.values,
  );
  for (let wedge = 0; wedge < sources.length; wedge++) {
    const vertex = sources[wedge];
    const point = points[vertex];
    // meshoptimizer tells points by their positions, so those that only touch are moved a hair apart.
    for (let axis = 0; axis < 3; axis++)
      positions[3 * wedge + axis] =
        places[3 * point + axis] * emphasis[componentOf[vertex]] + 2e-6 * scatter(point, axis);
    const other = lastAtPoint[point];
    lastAtPoint[point] = wedge;
    if (other < 0) continue;
    if (keys[wedges.sources[other]] !== keys[wedges.sources[wedge]]) pointFlags[point] |= ON_SEAM;
    const uvs = !isBaked[componentOf[vertex]] && uvsOf[pieceOf[vertex]];
    if (!uvs) continue;
    const { firstVertex } = pieces[pieceOf[vertex]];
    const a = 2 * (vertex - firstVertex);
    const b = 2 * (sources[other] - firstVertex);
    if (!(Math.abs(uvs[a] - uvs[b]) + Math.abs(uvs[a + 1] - uvs[b + 1]) < 1e-5)) pointFlags[point] |= ON_SOFT_SEAM;
  }
  for (const vertex of pinned) pointFlags[points[vertex]] |= LOCKED;
  const flags = new Uint8Array(sources.length).map((_, wedge) => pointFlags[points[sources[wedge]]]);
  const corners = lookUp(lookUp(wedges.indices, sources), points);
  const drawn = filterTriangles(
    wedges.indices,
    (at) => corners[at] !== corners[at + 1] && corners[at] !== corners[at + 2] && corners[at + 1] !== corners[at + 2],
  );
  const picked = pickValues(attributes, weights.length, wedges.sources);
  return { positions, origins: positions, indices: drawn, attributes: picked, weights, flags, sources, channels };
}

/** Equal for vertices that can be corners of one triangle. Baking needs them only to be drawn and moved alike. */
function listSeamKeys({ surface, componentOf, isBaked }: Treatment, vertices: Uint32Array): Float32Array {
  const hasBack = createBackTest(surface);
  const bakedKeys = surface.pieces.map(
    ({ holder, material }) => -1 - 3 * holder - ALPHA_MODES.indexOf(material.alphaMode),
  );
  const keys = new Float32Array(vertices.length);
  for (let n = 0; n < vertices.length; n++) {
    const piece = surface.pieceOf[vertices[n]];
    keys[n] = 2 * (isBaked[componentOf[vertices[n]]] ? bakedKeys[piece] : piece) + +hasBack(vertices[n]);
  }
  return keys;
}

/** With `morphTriangles`, the morphed pieces get at most that many, and the others what is left. */
export function collapse(
  simplifier: Simplifier,
  { surface: { pieces, pieceOf } }: Treatment,
  mesh: Welded,
  triangles: number,
  morphTriangles: number = Infinity,
): Welded {
  if (morphTriangles === Infinity)
    return withoutUnusedVertices({ ...mesh, ...collapseEdges(simplifier, mesh, triangles) });
  const morphs = Uint8Array.from(mesh.sources, (vertex) => +(pieces[pieceOf[vertex]].geometry.targets.length > 0));
  const locking = (morphed: number): Uint8Array =>
    mesh.flags.map((flag, vertex) => flag | (morphs[vertex] === morphed ? LOCKED : 0));
  const fixed = filterTriangles(mesh.indices, (at) => !morphs[mesh.indices[at]]).length / 3;
  const first = collapseEdges(simplifier, { ...mesh, flags: locking(0) }, fixed + morphTriangles);
  const second = collapseEdges(simplifier, { ...first, flags: fixed > 0 ? locking(1) : mesh.flags }, triangles);
  return withoutUnusedVertices({ ...mesh, ...second, flags: mesh.flags });
}

function withoutUnusedVertices(mesh: Welded): Welded {
  return takeOver(mesh, compactMesh(mesh));
}

/** A simplified copy of a mesh, with what its vertices remember. */
export function takeOver(mesh: Welded, { vertices, ...simplified }: CompactMesh): Welded {
  return {
    ...mesh,
    ...simplified,
    origins: pickValues(mesh.origins, 3, vertices),
    sources: lookUp(vertices, mesh.sources),
  };
}

export function toShape({ places, points, componentOf, emphasis }: Treatment, mesh: Welded): Shape {
  const { sources, indices, attributes, origins, channels, weights } = mesh;
  const positions = pickValues(places, 3, lookUp(sources, points));
  for (let at = 0; at < positions.length; at++)
    positions[at] += (mesh.positions[at] - origins[at]) / emphasis[componentOf[sources[Math.floor(at / 3)]]] || 0;
  const valuesOf = (channel: Channel): Float32Array => {
    const first = channels.slice(0, channels.indexOf(channel)).reduce((total, { size }) => total + size, 0);
    return new Float32Array(sources.length * channel.size).map(
      (_, at) => attributes[Math.floor(at / channel.size) * weights.length + first + (at % channel.size)],
    );
  };
  return { positions, indices, sources, valuesOf };
}

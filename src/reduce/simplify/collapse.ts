/** Simplifies triangles of a surface: for shape alone where they will be baked, and with their attributes elsewhere. */
import { filterTriangles, lookUp, pickValues, renumber } from '../../mesh/geometry.js';
import { scatter } from '../../mesh/hash.js';
import {
  collapseEdges,
  LOCKED,
  ON_SEAM,
  ON_SOFT_SEAM,
  type Simplifier,
  type WeightedMesh,
} from '../../mesh/simplifier.js';
import { THIN_MESH_TASK } from '../../mesh/thin-task.js';
import { findEqualVertices } from '../../mesh/weld.js';
import { listSlots } from '../../scene/materials/slots.js';
import { isMorphed, isSkinned } from '../../scene/submeshes.js';
import { createNumbering, memoize } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import type { Topology } from '../surface/components.js';
import { alphaModeOf, createBackTest, type Piece, type Surface } from '../surface/surface.js';
import { COLORS, MOTION, NORMALS, UVS, type Channel } from './attributes.js';

/** Triangles with vertices of their own, each of which comes from one of a surface. */
export interface Shape {
  positions: Float32Array;
  indices: Uint32Array;
  /** For each vertex, the surface's that it comes from. */
  sources: Uint32Array;
  /** The values, at the vertices' new places, of the channels that any of them has. */
  channels: Map<Channel, Float32Array>;
}

export interface ComponentTreatment {
  isBaked: boolean;
  /** Its errors count this many times. */
  emphasis: number;
}

/** What meshoptimizer works on. Its positions are scaled by each component's emphasis. */
export interface Welded extends WeightedMesh {
  sources: Uint32Array;
  /** The positions before any vertex moved. */
  origins: Float32Array;
  channels: Channel[];
}

export class Collapser {
  readonly #valuesOf = memoize((channel: Channel) => memoize((piece: Piece) => channel.read(piece, this.surface)));
  /** Vertices that stay where they are. */
  readonly pinned = new Set<number>();

  constructor(
    private readonly simplifier: Simplifier,
    private readonly surface: Surface,
    private readonly topology: Topology,
    readonly treatments: ComponentTreatment[],
  ) {}

  /** Fewer of the surface's triangles on the same vertices, to start later searches from. */
  async thin(indices: Uint32Array, triangles: number, pool: WorkerPool): Promise<Uint32Array> {
    if (indices.length <= 3 * triangles) return indices;
    const { sources, positions, attributes, weights, flags, indices: welded } = this.weld(indices);
    return lookUp(
      await pool.run(THIN_MESH_TASK, { mesh: { positions, attributes, weights, flags, indices: welded }, triangles }),
      sources,
    );
  }

  /** With `morphTriangles`, the morphed pieces get at most that many, and the others what is left. */
  collapse(welded: Welded, triangles: number, morphTriangles: number = Infinity): Welded {
    return {
      ...welded,
      ...(morphTriangles < Infinity
        ? this.#collapseInTurn(welded, triangles, morphTriangles)
        : collapseEdges(this.simplifier, welded, triangles)),
    };
  }

  /** It has the vertices of the mesh, used or not. */
  toShape(mesh: Welded): Shape {
    const { sources, indices, attributes, origins } = mesh;
    const positions = pickValues(this.surface.positions, 3, lookUp(sources, this.topology.points));
    for (let at = 0; at < positions.length; at++) {
      const { emphasis } = this.treatments[this.topology.componentOf[sources[Math.floor(at / 3)]]];
      positions[at] += (mesh.positions[at] - origins[at]) / emphasis || 0;
    }
    const channels = new Map<Channel, Float32Array>();
    let first = 0;
    for (const channel of mesh.channels) {
      const values = new Float32Array(sources.length * channel.size);
      for (let at = 0; at < values.length; at++)
        values[at] = attributes[Math.floor(at / channel.size) * mesh.weights.length + first + (at % channel.size)];
      channels.set(channel, values);
      first += channel.size;
    }
    return { positions, indices, sources, channels };
  }

  #collapseInTurn(welded: Welded, triangles: number, morphTriangles: number): WeightedMesh {
    const { pieces, pieceOf } = this.surface;
    const morphs = Uint8Array.from(welded.sources, (vertex) => +isMorphed(pieces[pieceOf[vertex]]));
    const locking = (morphed: number): Uint8Array =>
      welded.flags.map((flag, vertex) => flag | (morphs[vertex] === morphed ? LOCKED : 0));
    const fixed = filterTriangles(welded.indices, (at) => !morphs[welded.indices[at]]).length / 3;
    const first = collapseEdges(this.simplifier, { ...welded, flags: locking(0) }, fixed + morphTriangles);
    return {
      ...collapseEdges(this.simplifier, { ...first, flags: fixed > 0 ? locking(1) : welded.flags }, triangles),
      flags: welded.flags,
    };
  }

  weld(surfaceIndices: Uint32Array): Welded {
    const { pieces, pieceOf, positions: places } = this.surface;
    const { points, componentOf } = this.topology;
    const { treatments } = this;
    const { sources: used, indices } = renumber(surfaceIndices, points.length);
    const keys = this.#listSeamKeys(used);
    const { channels, attributes, weights } = this.#gatherAttributes(used);
    const identity = [new Float32Array(lookUp(used, points)), keys].map((values) => ({ size: 1, values }));
    const firsts = findEqualVertices([...identity, { size: weights.length, values: attributes }], used.length);
    const wedges = renumber(lookUp(indices, firsts), used.length);
    const sources = lookUp(wedges.sources, used);

    const positions = new Float32Array(3 * sources.length);
    const [pointFlags, lastAtPoint] = [new Uint8Array(points.length), new Int32Array(points.length).fill(-1)];
    const uvsOf = pieces.map(
      (piece) => listSlots(piece.material).length > 0 && piece.geometry.attributes.get('TEXCOORD_0')?.values,
    );
    for (let wedge = 0; wedge < sources.length; wedge++) {
      const vertex = sources[wedge];
      const point = points[vertex];
      const { emphasis, isBaked } = treatments[componentOf[vertex]];
      // meshoptimizer tells points by their positions, so those that only touch are moved a hair apart.
      for (let axis = 0; axis < 3; axis++)
        positions[3 * wedge + axis] = places[3 * point + axis] * emphasis + 2e-6 * scatter(point, axis);
      const other = lastAtPoint[point];
      lastAtPoint[point] = wedge;
      if (other < 0) continue;
      if (keys[wedges.sources[other]] !== keys[wedges.sources[wedge]]) pointFlags[point] |= ON_SEAM;
      const uvs = !isBaked && uvsOf[pieceOf[vertex]];
      if (!uvs) continue;
      const { firstVertex } = pieces[pieceOf[vertex]];
      const a = 2 * (vertex - firstVertex);
      const b = 2 * (sources[other] - firstVertex);
      if (!(Math.abs(uvs[a] - uvs[b]) + Math.abs(uvs[a + 1] - uvs[b + 1]) < 1e-5)) pointFlags[point] |= ON_SOFT_SEAM;
    }
    for (const vertex of this.pinned) pointFlags[points[vertex]] |= LOCKED;
    const flags = new Uint8Array(sources.length).map((_, wedge) => pointFlags[points[sources[wedge]]]);
    const pointIndices = lookUp(lookUp(wedges.indices, sources), points);
    const drawn = filterTriangles(wedges.indices, (at) => {
      const a = pointIndices[at];
      return a !== pointIndices[at + 1] && a !== pointIndices[at + 2] && pointIndices[at + 1] !== pointIndices[at + 2];
    });
    return {
      positions,
      origins: positions,
      indices: drawn,
      attributes: pickValues(attributes, weights.length, wedges.sources),
      weights,
      flags,
      sources,
      channels,
    };
  }

  /** Equal for vertices that can be corners of one triangle. Baking needs them only to be drawn and moved alike. */
  #listSeamKeys(vertices: Uint32Array): Float32Array {
    const { pieces, pieceOf } = this.surface;
    const number = createNumbering();
    const hasBack = createBackTest(this.surface);
    const bakedKeys = pieces.map((piece) =>
      number(
        [number(isMorphed(piece) ? piece.node : isSkinned(piece) && piece.node.getSkin()), alphaModeOf(piece)].join(),
      ),
    );
    const keys = new Float32Array(vertices.length);
    for (let n = 0; n < vertices.length; n++) {
      const piece = pieceOf[vertices[n]];
      keys[n] =
        2 * (this.treatments[this.topology.componentOf[vertices[n]]].isBaked ? -1 - bakedKeys[piece] : piece) +
        +hasBack(vertices[n]);
    }
    return keys;
  }

  #gatherAttributes(vertices: Uint32Array): Pick<Welded, 'channels' | 'attributes' | 'weights'> {
    const { pieces, pieceOf } = this.surface;
    const isBaked = (vertex: number): boolean => this.treatments[this.topology.componentOf[vertex]].isBaked;
    const [isUsed, isUnbaked] = [new Uint8Array(pieces.length), new Uint8Array(pieces.length)];
    for (const vertex of vertices) {
      isUsed[pieceOf[vertex]] = 1;
      if (!isBaked(vertex)) isUnbaked[pieceOf[vertex]] = 1;
    }
    const present = [NORMALS, UVS, COLORS, MOTION]
      .map((channel) => ({
        channel,
        ofPieces: pieces.map((piece, n) =>
          (channel === MOTION ? isUsed : isUnbaked)[n] ? this.#valuesOf(channel)(piece) : undefined,
        ),
      }))
      .filter(({ ofPieces }) => ofPieces.some(Boolean));
    const weights = present.flatMap(({ channel }) => new Array<number>(channel.size).fill(channel.weight));
    const attributes = new Float32Array(vertices.length * weights.length);
    let offset = 0;
    for (const { channel, ofPieces } of present) {
      const { size } = channel;
      for (let n = 0; n < vertices.length; n++) {
        const values = ofPieces[pieceOf[vertices[n]]];
        if (!values || (channel !== MOTION && isBaked(vertices[n]))) continue;
        const from = size * (vertices[n] - pieces[pieceOf[vertices[n]]].firstVertex);
        for (let k = 0; k < size; k++) attributes[n * weights.length + offset + k] = values[from + k] || 0;
      }
      offset += size;
    }
    return { channels: present.map(({ channel }) => channel), attributes, weights };
  }
}

export function withoutUnusedVertices(mesh: Welded): Welded {
  const { sources: used, indices } = renumber(mesh.indices, mesh.sources.length);
  return {
    ...mesh,
    indices,
    positions: pickValues(mesh.positions, 3, used),
    origins: pickValues(mesh.origins, 3, used),
    attributes: pickValues(mesh.attributes, mesh.weights.length, used),
    flags: Uint8Array.from(used, (vertex) => mesh.flags[vertex]),
    sources: lookUp(used, mesh.sources),
  };
}

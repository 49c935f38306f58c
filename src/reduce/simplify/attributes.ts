/** What the simplifier weighs beside the shape: normals, UVs, colours, and how skins and morph targets move a vertex. */
import { countVertices, listInfluences, measureUvArea, toRgba } from '../../mesh/geometry.js';
import { scatter } from '../../mesh/hash.js';
import { isFaceted } from '../../mesh/shading.js';
import { listMaps } from '../../mesh/tracer/material.js';
import { measureArea, type Piece } from '../surface/surface.js';
import { TUNING } from '../tuning.js';

type Weighed = Pick<Piece, 'geometry' | 'material' | 'scale' | 'jointMovers' | 'firstVertex'>;

export interface Channel {
  size: number;
  weight: 'normalWeight' | 'uvWeight' | 'colorWeight' | 'motionWeight';
  /** A piece's values, if it has any that matter. */
  read(piece: Weighed): Float32Array | undefined;
}

export const NORMALS: Channel = {
  size: 3,
  weight: 'normalWeight',
  // The normals of flat faces would tie every edge down, and can be made again.
  read: ({ geometry }) => (isFaceted(geometry) ? undefined : geometry.attributes.get('NORMAL')?.values),
};

const uvChannel = (set: number): Channel => ({
  size: 2,
  weight: 'uvWeight',
  read(piece) {
    const uvs = measureUvs(piece, set);
    return uvs?.values.map((value, at) => (value - uvs.values[at & 1]) * uvs.length || 0);
  },
});

/** The second set is often a lightmap's, with seams of its own. */
export const UV_SETS = [0, 1].map(uvChannel);

/** The UVs of a set that a piece's maps read, and the length on the surface of one unit of them. Tiled maps so weigh no more. */
export function measureUvs(
  { geometry, material }: Weighed,
  set: number,
): { values: Float32Array; length: number } | undefined {
  const values = geometry.attributes.get(`TEXCOORD_${set}`)?.values;
  if (!values || !listMaps(material).some(({ uvSet }) => uvSet === set)) return undefined;
  return {
    values,
    length: Math.min(Math.sqrt(measureArea(geometry) / measureUvArea(values, geometry.indices)) || 1, 4),
  };
}

export const COLORS: Channel = {
  size: 4,
  weight: 'colorWeight',
  read({ geometry }) {
    const colors = geometry.attributes.get('COLOR_0');
    return colors && toRgba(colors);
  },
};

/** Any number of joints and targets, folded into three numbers by a fixed scatter. */
const MOTION: Channel = {
  size: 3,
  weight: 'motionWeight',
  read({ geometry, jointMovers, scale }) {
    if (!jointMovers && geometry.targets.length === 0) return undefined;
    const motion = new Float32Array(3 * countVertices(geometry));
    geometry.targets.forEach((target, n) => {
      const factor = (10 + 20 * scatter(n)) * scale;
      target.get('POSITION')?.values.forEach((delta, at) => (motion[at] += delta * factor || 0));
    });
    for (const { joints, weights } of jointMovers ? listInfluences(geometry) : []) {
      weights.forEach((weight, at) => {
        for (let axis = 0; weight && axis < 3; axis++)
          motion[3 * (at >> 2) + axis] += weight * scatter(joints[at], axis);
      });
    }
    return motion;
  },
};

export interface WeightedAttributes {
  channels: Channel[];
  /** As many numbers a vertex as there are weights. */
  attributes: Float32Array;
  weights: number[];
}

/** For some vertices of a surface. Baking gives a vertex a new look, so then only its motion counts. */
export function weighAttributes(
  { pieces, pieceOf }: { pieces: Weighed[]; pieceOf: Uint32Array },
  vertices: Uint32Array,
  isBaked: (vertex: number) => boolean,
): WeightedAttributes {
  const isUsed = new Uint8Array(pieces.length);
  const isUnbaked = new Uint8Array(pieces.length);
  for (const vertex of vertices) {
    isUsed[pieceOf[vertex]] = 1;
    if (!isBaked(vertex)) isUnbaked[pieceOf[vertex]] = 1;
  }
  const present = [NORMALS, ...UV_SETS, COLORS, MOTION]
    .map((channel) => ({
      channel,
      ofPieces: pieces.map((piece, n) =>
        (channel === MOTION ? isUsed : isUnbaked)[n] ? channel.read(piece) : undefined,
      ),
    }))
    .filter(({ ofPieces }) => ofPieces.some(Boolean));
  const weights = present.flatMap(({ channel }) =>
    new Array<number>(channel.size).fill(TUNING.simplifying[channel.weight]),
  );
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

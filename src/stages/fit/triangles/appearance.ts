/** What the simplifier weighs beside the shape: normals, UVs, colours, and how skins and morph targets move a vertex. */
import type { vec3 } from '@gltf-transform/core';
import { countVertices, listInfluences } from '../../../mesh/geometry.js';
import { scatter } from '../../../mesh/hash.js';
import { sum } from '../../../support/collections.js';
import {
  add,
  faceVector,
  IDENTITY,
  length,
  normalize,
  normalMatrix,
  scale,
  transformVector,
  vectorAt,
} from '../../../support/matrix.js';
import type { Frame, Piece } from './pieces.js';

export interface Appearance {
  values: Float32Array;
  /** One for each number of a vertex. The first three are its normal in the world, or 0 where it has none. */
  weights: number[];
}

interface Channel {
  size: number;
  weight: number;
  /** A function from a vertex of the piece to its value, if the piece has any. */
  open(piece: Piece, positions: Float32Array, frame: Frame): ((vertex: number) => number[]) | undefined;
}

const NORMAL: Channel = {
  size: 3,
  weight: 0.5,
  open({ geometry, matrixAt }) {
    const normals = geometry.attributes.get('NORMAL')?.values;
    let [matrix, forNormals] = [IDENTITY, IDENTITY];
    if (!normals) return undefined;
    return (vertex) => {
      const next = matrixAt(vertex);
      if (next !== matrix) [matrix, forNormals] = [next, normalMatrix(next)];
      return normalize(transformVector(forNormals, vectorAt(normals, vertex)), [0, 0, 0]);
    };
  },
};

/** Measured along the surface, so that a texture which repeats weighs as much as one in an atlas. */
const UV: Channel = {
  size: 2,
  weight: 10,
  open({ geometry: { attributes, indices }, textured }, positions) {
    if (!textured) return undefined;
    const uvs = attributes.get('TEXCOORD_0')!.values;
    let [area, uvArea] = [0, 0];
    for (let at = 0; at < indices.length; at += 3) {
      const [a, b, c] = [indices[at] * 2, indices[at + 1] * 2, indices[at + 2] * 2];
      uvArea +=
        Math.abs((uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1])) || 0;
      area += length(faceVector(positions, indices, at));
    }
    const factor = uvArea > 0 ? Math.min(Math.sqrt(area / uvArea), 4) : 1;
    return (vertex) => [(uvs[vertex * 2] - uvs[0]) * factor, (uvs[vertex * 2 + 1] - uvs[1]) * factor];
  },
};

const COLOR: Channel = {
  size: 3,
  weight: 1,
  open({ geometry }) {
    const colors = geometry.attributes.get('COLOR_0');
    return colors && ((vertex) => vectorAt(colors.values, vertex, colors.size));
  },
};

/** Any number of joints and targets, folded into three numbers by a fixed scatter. */
const MOTION: Channel = {
  size: 3,
  weight: 1,
  open({ geometry, matrixAt }, _, { diagonal }) {
    const influences = listInfluences(geometry);
    const targets = geometry.targets.flatMap((target) => target.get('POSITION')?.values ?? []);
    if (!influences.length && !targets.length) return undefined;
    return (vertex) => {
      let motion: vec3 = [0, 0, 0];
      targets.forEach(
        (deltas, target) => (motion = add(motion, scale(vectorAt(deltas, vertex), 10 + 20 * scatter(target)))),
      );
      if (targets.length) motion = scale(transformVector(matrixAt(vertex), motion), 1 / diagonal);
      for (const { joints, weights } of influences) {
        for (let at = vertex * 4; at < vertex * 4 + 4; at++) {
          for (let axis = 0; axis < 3; axis++) motion[axis] += weights[at] * scatter(joints[at], axis);
        }
      }
      return motion;
    };
  },
};

export function describeAppearance(
  pieces: Piece[],
  firsts: number[],
  positions: Float32Array,
  frame: Frame,
): Appearance {
  const channels = [NORMAL, UV, COLOR, MOTION]
    .map((channel) => ({
      channel,
      readers: pieces.map((piece, n) => channel.open(piece, positions.subarray(firsts[n] * 3), frame)),
    }))
    .filter(({ channel, readers }) => channel === NORMAL || readers.some(Boolean));
  const stride = sum(channels, ({ channel }) => channel.size);
  const values = new Float32Array((positions.length / 3) * stride);
  const weights: number[] = [];
  for (const { channel, readers } of channels) {
    readers.forEach((read, n) => {
      for (let vertex = 0, count = countVertices(pieces[n].geometry); read && vertex < count; vertex++) {
        const [value, at] = [read(vertex), (firsts[n] + vertex) * stride + weights.length];
        for (let k = 0; k < channel.size; k++) values[at + k] = Number.isFinite(value[k]) ? value[k] : 0;
      }
    });
    weights.push(...new Array<number>(channel.size).fill(readers.some(Boolean) ? channel.weight : 0));
  }
  return { values, weights };
}

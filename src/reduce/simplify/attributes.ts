/** What the simplifier weighs beside the shape: normals, UVs, colours, and how skins and morph targets move a vertex. */
import { countVertices, listInfluences, measureUvArea } from '../../mesh/geometry.js';
import { scatter } from '../../mesh/hash.js';
import { isFaceted } from '../../mesh/shading.js';
import { listSlots } from '../../scene/materials/slots.js';
import { isRigid, isSkinned } from '../../scene/submeshes.js';
import { axesOf, length } from '../../support/matrix.js';
import { measureArea, poseDirections, type Piece, type Surface } from '../surface/surface.js';
import { toRgba } from '../surface/trace.js';

export interface Channel {
  size: number;
  weight: number;
  /** A piece's values, if it has any that matter. */
  read(piece: Piece, surface: Surface): Float32Array | undefined;
}

export const NORMALS: Channel = {
  size: 3,
  weight: 0.25,
  // The normals of flat faces would tie every edge down, and can be made again.
  read: (piece) => (isFaceted(piece.geometry) ? undefined : poseDirections(piece, 'NORMAL')),
};

export const UVS: Channel = {
  size: 2,
  weight: 20,
  read(piece, surface) {
    const mapping = measureUvs(piece, surface);
    return mapping?.values.map((value, at) => (value - mapping.values[at & 1]) * mapping.length || 0);
  },
};

/** The UVs that a piece's maps read, and the length on the surface of one unit of them. Tiled maps so weigh no more. */
export function measureUvs(piece: Piece, surface: Surface): { values: Float32Array; length: number } | undefined {
  const { geometry, material } = piece;
  const values = geometry.attributes.get('TEXCOORD_0')?.values;
  if (!values || listSlots(material).length === 0) return undefined;
  const area = measureArea(piece, surface);
  return { values, length: Math.min(Math.sqrt(area / measureUvArea(values, geometry.indices)) || 1, 4) };
}

export const COLORS: Channel = {
  size: 4,
  weight: 1,
  read({ geometry }) {
    const colors = geometry.attributes.get('COLOR_0');
    return colors && toRgba(colors);
  },
};

/** Any number of joints and targets, folded into three numbers by a fixed scatter. */
export const MOTION: Channel = {
  size: 3,
  weight: 1,
  read(piece, { frame }) {
    if (isRigid(piece)) return undefined;
    const { geometry, matrixAt } = piece;
    const motion = new Float32Array(3 * countVertices(geometry));
    const unit = Math.max(...axesOf(matrixAt(0)).map(length)) / frame.diagonal;
    geometry.targets.forEach((target, n) => {
      const factor = (10 + 20 * scatter(n)) * unit;
      target.get('POSITION')?.values.forEach((delta, at) => (motion[at] += delta * factor || 0));
    });
    for (const { joints, weights } of isSkinned(piece) ? listInfluences(geometry) : []) {
      weights.forEach((weight, at) => {
        for (let axis = 0; weight && axis < 3; axis++)
          motion[3 * (at >> 2) + axis] += weight * scatter(joints[at], axis);
      });
    }
    return motion;
  },
};

// Surfaces of a few triangles, about as large as the diagonal of 1 that a real one has.
import { BoxGeometry, PlaneGeometry } from 'three';
import { encodeRaw } from '../../dist/image/formats/raw.js';
import { openImage } from '../../dist/image/source.js';
import { loadSimplifier } from '../../dist/mesh/simplifier.js';
import { DEFAULT_MATERIAL, WRAP } from '../../dist/mesh/tracer/material.js';
import { Workspace } from '../../dist/mesh/tracer/workspace.js';
import { analyse } from '../../dist/reduce/analysis.js';
import { AtlasBudget } from '../../dist/reduce/bake/budget.js';
import { createSurface } from '../../dist/reduce/surface/surface.js';
import { EFFORTS } from '../../dist/reduce/tuning.js';
import { measureExposure } from '../../dist/reduce/visibility/exposure.js';
import { WorkerPool } from '../../dist/support/pool.js';

export const cube = (side, x = 0) => new BoxGeometry(side, side, side).translate(x, 0, 0);
/** It faces +Z. */
export const square = (side, z = 0) => new PlaneGeometry(side, side).translate(0, 0, z);

/** From a three.js geometry. */
export function piece({ index, attributes: { position, normal, uv } }, { material = {}, ...others } = {}) {
  const attribute = ({ itemSize, array }) => ({ size: itemSize, values: Float32Array.from(array) });
  const attributes = new Map([
    ['POSITION', attribute(position)],
    ['NORMAL', attribute(normal)],
    ['TEXCOORD_0', attribute(uv)],
  ]);
  return {
    geometry: { indices: Uint32Array.from(index.array), attributes, targets: [] },
    material: { ...DEFAULT_MATERIAL, metallic: 0, ...material },
    ...{ scale: 1, mover: 0, holder: 0, isKept: false, isBakeable: true },
    ...others,
  };
}

/** Each part is a piece, or a geometry for a plain one. */
export const surfaceOf = (...parts) => createSurface(parts.map((part) => (part.isBufferGeometry ? piece(part) : part)));

/** A map of one value. */
export function evenMap(texel, isColor = false) {
  const data = new Uint8Array(64).map((_, at) => texel[at % 4]);
  const image = openImage(encodeRaw({ width: 4, height: 4, data }), 'map');
  const placement = { uvSet: 0, transform: [1, 0, 0, 1, 0, 0], wrap: [WRAP.repeat, WRAP.repeat] };
  return { image, isColor, readsAlpha: false, isNearest: false, ...placement };
}

/** Runs `work` on what the strategies know of a surface. */
export function withSource(surface, work) {
  const pool = new WorkerPool(1);
  return Workspace.use(pool, async (workspace) => {
    const analysis = await analyse(workspace, surface, undefined, 64);
    const exposure = await measureExposure(analysis);
    return work({ ...analysis, exposure, simplifier: await loadSimplifier(), effort: EFFORTS.normal, pool });
  });
}

/** The surface itself, as if simplifying had changed nothing. */
export const shapeOf = ({ positions, indices, pieceOf }) => ({ positions, indices, sources: pieceOf.map((_, n) => n) });

export const budgetOf = (triangles) => ({
  level: 0,
  triangles,
  submeshes: 32,
  morphVertices: Infinity,
  allowance: new AtlasBudget(64, 1).allowanceFor(0),
});

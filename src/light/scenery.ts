/** Hands a surface to the ray tracer, as light meets it. */
import { Box } from '../mesh/box.js';
import { mapTriangles, positionsOf } from '../mesh/geometry.js';
import { DEFORMING } from '../mesh/tracer/kernel.generated.js';
import { BACK_DRAWN, DECAL, type TracedMesh } from '../mesh/tracer/model.js';
import type { StoredMaps } from '../mesh/tracer/stored-maps.js';
import type { Piece, Surface } from '../reduce/surface/surface.js';
import { describeForTracer } from '../reduce/surface/trace.js';

/** The most that a side of a sky's box may differ from another, as a factor. A dome is half as high as it is wide. */
const MOST_SKY_ASPECT = 2.5;

/** A picture of the sky around everything else. Its colours shine, and the sun shines through it. */
function isBackdrop({ material, geometry }: Piece): boolean {
  if (!material.isUnlit || material.alphaMode !== 'OPAQUE') return false;
  const { min, max, diagonal } = Box.around(positionsOf(geometry));
  const sides = max.map((high, axis) => high - min[axis]);
  return diagonal > 0.8 && Math.max(...sides) < MOST_SKY_ASPECT * Math.min(...sides);
}

function groupOf({ mover, jointMovers, geometry }: Piece): number {
  const bends = jointMovers?.some((joint) => joint !== jointMovers[0]) || geometry.targets.length > 0;
  return bends ? DEFORMING : (jointMovers?.[0] ?? mover);
}

/** A backdrop is in the layer `DECAL`, which shadow rays pass through. */
export function describeScenery(surface: Surface, maps: StoredMaps): Required<Omit<TracedMesh, 'ranks'>> {
  const { pieces, pieceOf, indices } = surface;
  const { positions, kinds, shadings } = describeForTracer(surface, maps);
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const areBackdrops = pieces.map(isBackdrop);
  pieceOfTriangle.forEach((piece, triangle) => {
    if (kinds[triangle] && areBackdrops[piece]) kinds[triangle] = DECAL | (kinds[triangle] & BACK_DRAWN);
  });
  const groups = pieces.map(groupOf);
  return { positions, indices, kinds, shadings: shadings!, groups: pieceOfTriangle.map((piece) => groups[piece]) };
}

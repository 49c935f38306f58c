/** Decides which components a baked candidate bakes, and which keep their own maps. */
import { blockAlignedSize } from '../../image/size.js';
import { measureUvArea } from '../../mesh/geometry.js';
import { listMaps } from '../../mesh/tracer/material.js';
import { memoize, sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { measureArea, type Piece } from '../surface/surface.js';
import { TUNING } from '../tuning.js';
import type { Exposure } from '../visibility/exposure.js';
import { COVERED, type Allowance } from './budget.js';

/** The texels for a unit of length that a piece's finest map has, at `maxSize`. */
export function measureTexelDensity({ geometry, material }: Piece, maxSize: number): number {
  const area = measureArea(geometry);
  const densities = listMaps(material).map(({ image, uvSet, transform: [a, b, c, d] }) => {
    const uvs = geometry.attributes.get(`TEXCOORD_${uvSet}`);
    const { width, height } = blockAlignedSize(image, maxSize);
    const texels = uvs ? measureUvArea(uvs.values, geometry.indices) * Math.abs(a * d - b * c) * width * height : 0;
    return Math.sqrt(texels / area) || 0;
  });
  return Math.max(0, ...densities);
}

/**
 * Solids are baked, with their decals. Glass and cut-outs are baked only where their own maps would be coarser: leaves
 * that all share one image would each need texels of their own.
 */
export function chooseBakedComponents(source: Analysis & { exposure: Exposure }, allowance: Allowance): boolean[] {
  const { surface, components, componentOf, roles, exposure } = source;
  const { worthAnAtlas, manyMaterials } = TUNING.baking;
  const pieceOf: Piece[] = [];
  componentOf.forEach((component, vertex) => (pieceOf[component] ??= surface.pieces[surface.pieceOf[vertex]]));

  const bakedDensity = Math.sqrt((COVERED * allowance.texels) / sum(exposure.visibleAreas, (area) => area));
  const gains = memoize((piece: Piece): boolean => {
    const density = measureTexelDensity(piece, allowance.size);
    return density > 0 && density < bakedDensity;
  });
  const clear = [...components.keys()].filter((n) => !roles[n].isSolid && !roles[n].isDecal);
  const areMany = new Set(clear.map((n) => pieceOf[n].material)).size > manyMaterials;
  const gaining = clear.filter((n) => areMany || gains(pieceOf[n]));
  const weightOf = (n: number): number => exposure.weights[n];
  const baked = new Set(
    areMany || sum(gaining, weightOf) > worthAnAtlas * sum(components.keys(), weightOf) ? gaining : [],
  );

  // A decal could lie on any solid of its group, and would be lost on one that is not baked.
  const unbakeable = new Set(
    components.flatMap(({ group, isBakeable }, n) => (roles[n].isSolid && !isBakeable ? group : [])),
  );
  return components.map(
    ({ group, isBakeable }, n) =>
      isBakeable && (roles[n].isDecal ? !unbakeable.has(group) : roles[n].isSolid || baked.has(n)),
  );
}

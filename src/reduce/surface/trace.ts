/** Hands a surface to the ray tracer. */
import { toRgba, triangleAreas } from '../../mesh/geometry.js';
import { listMaps } from '../../mesh/tracer/material.js';
import { BACK_DRAWN, CLEAR, SOLID, type Shading, type TracedMesh } from '../../mesh/tracer/model.js';
import type { StoredMaps } from '../../mesh/tracer/stored-maps.js';
import { createBackTest, type Piece, type Surface } from './surface.js';

/** Triangles are solid or clear by their material's alpha mode. One without area is neither. */
export function describeForTracer(
  surface: Surface,
  mipsOf: StoredMaps,
  areas: Float32Array = triangleAreas(surface.positions, surface.indices),
): TracedMesh {
  const { pieces, pieceOf, positions, indices } = surface;
  const ofPieces = pieces.map(({ material }) => (material.alphaMode === 'OPAQUE' ? SOLID : CLEAR));
  const hasBack = createBackTest(surface);
  const kinds = new Uint8Array(areas.length);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const vertex = indices[3 * triangle];
    if (areas[triangle] > 0) kinds[triangle] = ofPieces[pieceOf[vertex]] | (hasBack(vertex) ? BACK_DRAWN : 0);
  }
  return { positions, indices, kinds, shadings: pieces.map((piece) => describeShading(piece, mipsOf)) };
}

function describeShading(
  { geometry: { attributes, indices }, material, firstVertex }: Piece,
  mipsOf: StoredMaps,
): Shading {
  const uvSets: Shading['uvSets'] = [];
  for (const { uvSet } of listMaps(material)) uvSets[uvSet] = attributes.get(`TEXCOORD_${uvSet}`)?.values;
  const colors = attributes.get('COLOR_0');
  return {
    ...{ firstVertex, triangleCount: indices.length / 3, material, uvSets, mipsOf },
    normals: attributes.get('NORMAL')?.values,
    tangents: uvSets.length > 0 ? attributes.get('TANGENT')?.values : undefined,
    colors: colors && toRgba(colors),
  };
}

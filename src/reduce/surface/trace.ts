/** Hands a surface to the tracer. */
import type { Material } from '@gltf-transform/core';
import { triangleAreas, type Attribute } from '../../mesh/geometry.js';
import { BACK_DRAWN, CLEAR, SOLID, type Shading } from '../../mesh/tracer/model.js';
import { describeMaterial, type MapFilter } from '../../scene/materials/describe.js';
import type { StoredMaps } from '../../mesh/tracer/stored-maps.js';
import { memoize } from '../../support/collections.js';
import { alphaModeOf, createBackTest, poseDirections, type Surface } from './surface.js';

/** Solid or clear by the material's alpha mode. A triangle without area is in no layer. */
export function listKinds(
  surface: Surface,
  areas: Float32Array = triangleAreas(surface.positions, surface.indices),
): Uint8Array {
  const { pieces, pieceOf, indices } = surface;
  const layers = pieces.map((piece) => (alphaModeOf(piece) === 'OPAQUE' ? SOLID : CLEAR));
  const hasBack = createBackTest(surface);
  const kinds = new Uint8Array(areas.length);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const vertex = indices[3 * triangle];
    if (areas[triangle] > 0) kinds[triangle] = layers[pieceOf[vertex]] | (hasBack(vertex) ? BACK_DRAWN : 0);
  }
  return kinds;
}

export function listShadings(
  { pieces }: Surface,
  maps: StoredMaps,
  filter: MapFilter = { maxSize: Infinity },
): Shading[] {
  const describe = memoize((material: Material | null) => describeMaterial(material, maps, filter));
  return pieces.map((piece): Shading => {
    const { attributes, indices } = piece.geometry;
    const material = describe(piece.material);
    const uvSets: Shading['uvSets'] = [];
    for (const map of material.maps) if (map) uvSets[map.uvSet] = attributes.get(`TEXCOORD_${map.uvSet}`)?.values;
    const colors = attributes.get('COLOR_0');
    return {
      ...{ firstVertex: piece.firstVertex, triangleCount: indices.length / 3, material, uvSets },
      normals: poseDirections(piece, 'NORMAL'),
      tangents: piece.material?.getNormalTexture() ? poseDirections(piece, 'TANGENT') : undefined,
      colors: colors && toRgba(colors),
    };
  });
}

export function toRgba({ size, values }: Attribute): Float32Array {
  if (size === 4) return values;
  const rgba = new Float32Array((values.length / 3) * 4).fill(1);
  for (let at = 0; at < values.length; at++) rgba[at + Math.floor(at / 3)] = values[at];
  return rgba;
}

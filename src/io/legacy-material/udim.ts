/** UDIM maps have an image for each unit square of the UVs: `skin.1001.png`, `skin.1002.png`, ten to a row. */
import type { Document, Primitive } from '@gltf-transform/core';
import { pickValues } from '../../mesh/geometry.js';
import { createAccessor, readFloats } from '../../scene/accessors.js';
import { narrowIndices, readTriangles } from '../../scene/primitives.js';
import { groupBy } from '../../support/collections.js';
import type { LegacyMap, LegacyMaterial } from './legacy-material.js';

const TILE = /(?:<udim>|(?<=[._-])1\d{3})(?=\.\w+$)/i;
const [FIRST_TILE, LAST_TILE] = [1001, 1999];

const isTiled = ({ paths }: LegacyMap): boolean => paths.some((path) => TILE.test(path));

export const mayHaveTiles = ({ maps }: LegacyMaterial): boolean => Object.values(maps).some(isTiled);

/** The numbers of a primitive's triangles, by their tile. */
export function groupByTile(primitive: Primitive): Map<number, number[]> {
  const [indices, accessor] = [readTriangles(primitive), primitive.getAttribute('TEXCOORD_0')];
  const uvs = accessor ? readFloats(accessor) : [];
  const middleOf = (triangle: number, axis: number): number =>
    (uvs[2 * indices[3 * triangle] + axis] +
      uvs[2 * indices[3 * triangle + 1] + axis] +
      uvs[2 * indices[3 * triangle + 2] + axis]) /
    3;
  return groupBy(Array(indices.length / 3).keys(), (triangle) => {
    const [column, row] = [Math.floor(middleOf(triangle, 0)), Math.floor(1 - middleOf(triangle, 1))];
    const tile = FIRST_TILE + column + 10 * row;
    return column >= 0 && column < 10 && tile >= FIRST_TILE && tile <= LAST_TILE ? tile : FIRST_TILE;
  });
}

/** The maps that it has for a tile other than the one which the file names. */
export function mapsForTile({ maps }: LegacyMaterial, tile: number): LegacyMaterial['maps'] {
  const moved = Object.entries(maps).flatMap(([kind, map]) => {
    const paths = map.paths.map((path) => path.replace(TILE, String(tile)));
    return paths.join() === map.paths.join() ? [] : [[kind, { ...map, paths, embedded: undefined }]];
  });
  return Object.fromEntries(moved);
}

/** Some of a primitive's triangles, with the same vertices. */
export function pickTriangles(document: Document, primitive: Primitive, triangles: number[]): Primitive {
  const indices = narrowIndices(
    pickValues(readTriangles(primitive), 3, triangles),
    primitive.getAttribute('POSITION')!.getCount(),
  );
  const part = primitive.clone().setIndices(createAccessor(document, 1, indices));
  for (const target of part.listTargets()) part.removeTarget(target).addTarget(target.clone());
  return part;
}

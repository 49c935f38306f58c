import { TextureInfo, type Material } from '@gltf-transform/core';
import { sniffImage } from '../../../../image/decode.js';
import { compact, countVertices, withAttribute } from '../../../../mesh/geometry.js';
import { DisjointSets } from '../../../../mesh/topology.js';
import { listSlots } from '../../../../scene/materials/slots.js';
import type { Submesh } from '../../../../scene/submeshes.js';

/** One material's place in an atlas. */
export interface Tile {
  material: Material;
  submeshes: Submesh[];
  /** Each part's UVs, moved by whole repeats to lie close together. None for a plain material. */
  uvs: Float32Array[];
  /** The corner and the size of the region that those cover. A texture that repeats is painted as often as it does. */
  origin: number[];
  span: number[];
  /** The width and height at which it would lose nothing; 0 for a plain material. */
  texels: number[];
}

export const isPlain = ({ uvs }: Tile): boolean => uvs.length === 0;

export function measureTile(material: Material, submeshes: Submesh[], maxTextureSize: number): Tile {
  const maps = listSlots(material);
  if (!maps.length) return { material, submeshes, uvs: [], origin: [0, 0], span: [1, 1], texels: [0, 0] };

  const periods = (['getWrapS', 'getWrapT'] as const).map((getWrap) => {
    const modes = maps.map(({ info }) =>
      info.listExtensions().length ? TextureInfo.WrapMode.CLAMP_TO_EDGE : info[getWrap](),
    );
    if (modes.includes(TextureInfo.WrapMode.CLAMP_TO_EDGE)) return 0;
    return modes.includes(TextureInfo.WrapMode.MIRRORED_REPEAT) ? 2 : 1;
  });
  const uvs = submeshes.map((submesh) => gatherUvs(submesh, periods));
  const [origin, end] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const values of uvs) {
    values.forEach((value, at) => {
      origin[at & 1] = Math.min(origin[at & 1], value);
      end[at & 1] = Math.max(end[at & 1], value);
    });
  }

  const sizes = maps.map(({ texture }) => {
    const header = sniffImage(texture.getImage() ?? new Uint8Array());
    return header ? [header.width, header.height] : [maxTextureSize, maxTextureSize];
  });
  const size = [0, 1].map((axis) => Math.max(...sizes.map((sides) => sides[axis])));
  const shrink = Math.min(1, maxTextureSize / Math.max(...size));
  const span = [0, 1].map((axis) => Math.max(end[axis] - origin[axis], 1e-4));
  // A small image gets room to spare, so that its texels are not blurred into each other.
  return {
    material,
    submeshes,
    uvs,
    origin,
    span,
    texels: span.map((share, axis) => share * Math.max(size[axis] * shrink, 32)),
  };
}

function gatherUvs(submesh: Submesh, periods: number[]): Float32Array {
  const geometry = compact(submesh.geometry);
  const count = countVertices(geometry);
  const uvs =
    geometry.attributes.get('TEXCOORD_0')?.values.map((value) => (Number.isFinite(value) ? value : 0)) ??
    new Float32Array(count * 2);
  const islands = new DisjointSets(count).uniteTriangles(geometry.indices).label();
  const lows = new Float32Array(count * 2).fill(Infinity);
  const lowAt = (at: number): number => islands[at >> 1] * 2 + (at & 1);
  uvs.forEach((value, at) => (lows[lowAt(at)] = Math.min(lows[lowAt(at)], value)));
  submesh.geometry = geometry;
  return uvs.map((value, at) => {
    const period = periods[at & 1];
    return period ? value - period * Math.floor(lows[lowAt(at)] / period + 0.01) : value;
  });
}

/** Where a tile lies, in texels. The gutter is the rim of it that no UV points at. */
export interface Cell {
  tile: Tile;
  x: number;
  y: number;
  width: number;
  height: number;
  gutter: number;
}

/** Points the parts of a cell at their place in the atlas. */
export function moveIntoCell(
  { tile, x, y, width, height, gutter }: Cell,
  atlasSize: number[],
  material: Material,
): void {
  const [corner, sides] = [
    [x + gutter, y + gutter],
    [width - 2 * gutter, height - 2 * gutter],
  ];
  tile.submeshes.forEach((submesh, n) => {
    const uvs = new Float32Array(countVertices(submesh.geometry) * 2).map((_, at) => {
      const axis = at & 1;
      const share = isPlain(tile) ? 0.5 : (tile.uvs[n][at] - tile.origin[axis]) / tile.span[axis];
      return (corner[axis] + share * sides[axis]) / atlasSize[axis];
    });
    submesh.geometry = withAttribute(submesh.geometry, 'TEXCOORD_0', 2, uvs);
    submesh.material = material;
  });
}

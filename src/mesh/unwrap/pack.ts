/**
 * Packs charts onto square atlases, largest first and each in the first place where its shape fits. The grid is that of
 * the second mip, and a chart takes every cell that bilinear filtering can read there, so it does not bleed in either.
 */
import { sum } from '../../support/collections.js';
import type { Chart } from './charts.js';
import { Grid } from './grid.js';
import { createStamp, GUTTER } from './stamp.js';

/** In texels. */
export const CELL = 2;
/** The shares of the atlases to fill, in the order in which they are tried. */
const FILLS = [0.95, 0.88, 0.8, 0.7, 0.55, 0.3, 0];
/** Charts that find no room shrink. A packing stands if that costs no more than this share of the texels. */
const SHRUNK_SHARE = 0.05;

export interface SizedChart {
  chart: Chart;
  /** The texels for a unit of length that it should have, if there is room. */
  density: number;
  /** In cells. By default, what the second mip needs. */
  gutter?: number;
}

/** A point of a chart lies at `density` × it + `x`, `y`, in the texels of its atlas. */
export interface Place {
  atlas: number;
  x: number;
  y: number;
  density: number;
}

export interface Packing {
  /** For each chart. */
  places: Place[];
  /** The charts' numbers, in the order in which they were placed. */
  order: number[];
  /** For each atlas that is used: for each cell, a number for the chart that has it; or 0. */
  owners: Uint32Array[];
}

export interface AtlasLayout {
  size: number;
  triangles: Uint32Array;
  /** For each cell, a number for the chart that has it; or 0. */
  owners: Uint32Array;
}

/** The texels that the charts need, with their gutters and the gaps between them, at a share of their density. */
export function estimateTexels(charts: SizedChart[], share: number = 1, cell: number = CELL): number {
  const cells = sum(charts, ({ chart, density, gutter = GUTTER }) => {
    const scale = (density * share) / cell;
    const rim = 2 * gutter + 1;
    return chart.area * scale * scale + rim * (chart.width + chart.height) * scale + rim * rim;
  });
  return (cells * cell * cell) / FILLS[0];
}

/** Writes the place of each corner to `uvs`. Undefined if even the smallest charts would not fit. */
export function packCharts(
  charts: SizedChart[],
  size: number,
  atlasCount: number,
  uvs: Float32Array,
): AtlasLayout[] | undefined {
  const packing = placeCharts(charts, size, atlasCount);
  if (!packing) return undefined;
  const triangles = packing.owners.map((): number[] => []);
  for (const index of packing.order) {
    const { chart } = charts[index];
    const { atlas, x, y, density } = packing.places[index];
    chart.triangles.forEach((triangle, n) => {
      for (let at = 0; at < 6; at++)
        uvs[triangle * 6 + at] = (chart.corners[n * 6 + at] * density + (at & 1 ? y : x)) / size;
    });
    triangles[atlas].push(...chart.triangles);
  }
  return packing.owners
    .map((owners, atlas) => ({ size, triangles: Uint32Array.from(triangles[atlas]), owners }))
    .filter((atlas) => atlas.triangles.length > 0);
}

/** `cell` is in texels. Undefined if even the smallest charts would not fit. */
export function placeCharts(
  charts: SizedChart[],
  size: number,
  atlasCount: number,
  cell: number = CELL,
): Packing | undefined {
  const room = size * size * atlasCount;
  const estimate = (share: number): number => estimateTexels(charts, share, cell);
  for (const fill of FILLS) {
    const wanted = Math.min(room, estimate(1)) * (fill / FILLS[0]);
    let share = 1;
    while (share > 1e-4 && estimate(share) > wanted) share *= Math.min(0.99, Math.sqrt(wanted / estimate(share)));
    const packing = tryPacking(charts, share, size / cell, atlasCount, cell);
    if (packing) return packing;
  }
  return undefined;
}

/** `side` is an atlas's, in cells. */
function tryPacking(
  charts: SizedChart[],
  share: number,
  side: number,
  atlasCount: number,
  cell: number,
): Packing | undefined {
  const grid = new Grid(side, atlasCount);
  const scaled = charts
    .map(({ chart, density, gutter = GUTTER }, index) => ({
      ...{ chart, gutter, index },
      scale: Math.min((density * share) / cell, (side - 2 * gutter - 1) / chart.width),
    }))
    .sort((a, b) => bulkOf(b) - bulkOf(a));
  const places = new Array<Place>(charts.length);
  let slack = SHRUNK_SHARE * sum(scaled, ({ chart, scale }) => chart.area * scale * scale);
  let used = 0;

  for (const [rank, { chart, gutter, index, scale: wanted }] of scaled.entries()) {
    let scale = wanted;
    let spot: [x: number, y: number] | undefined;
    while (!(spot = grid.put(createStamp(chart, scale, gutter), rank + 1))) {
      slack -= 0.36 * chart.area * scale * scale;
      if (slack < 0 || chart.width * scale < 0.5) return undefined;
      scale *= 0.8;
    }
    const [column, row] = spot;
    const atlas = Math.floor(row / side);
    places[index] = { atlas, x: (column + gutter) * cell, y: ((row % side) + gutter) * cell, density: scale * cell };
    used = Math.max(used, atlas + 1);
  }
  return {
    places,
    order: scaled.map(({ index }) => index),
    owners: Array.from({ length: used }, (_, n) => grid.owners.subarray(n * side * side, (n + 1) * side * side)),
  };
}

const bulkOf = ({ chart, scale }: { chart: Chart; scale: number }): number =>
  (chart.width * scale + 2) * (chart.height * scale + 4);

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
}

export interface AtlasLayout {
  size: number;
  triangles: Uint32Array;
  /** For each cell, a number for the chart that has it; or 0. */
  owners: Uint32Array;
}

/** The texels that the charts need, with their gutters and the gaps between them, at a share of their density. */
export function estimateTexels(charts: SizedChart[], share: number = 1): number {
  const cells = sum(charts, ({ chart, density }) => {
    const scale = (density * share) / CELL;
    const rim = 2 * GUTTER + 1;
    return chart.area * scale * scale + rim * (chart.width + chart.height) * scale + rim * rim;
  });
  return (cells * CELL * CELL) / FILLS[0];
}

/** Writes the place of each corner to `uvs`. Undefined if even the smallest charts would not fit. */
export function packCharts(
  charts: SizedChart[],
  size: number,
  atlasCount: number,
  uvs: Float32Array,
): AtlasLayout[] | undefined {
  const room = size * size * atlasCount;
  for (const fill of FILLS) {
    const wanted = Math.min(room, estimateTexels(charts)) * (fill / FILLS[0]);
    let share = 1;
    while (share > 1e-4 && estimateTexels(charts, share) > wanted)
      share *= Math.min(0.99, Math.sqrt(wanted / estimateTexels(charts, share)));
    const atlases = tryPacking(charts, share, size, atlasCount, uvs);
    if (atlases) return atlases;
  }
  return undefined;
}

function tryPacking(
  charts: SizedChart[],
  share: number,
  size: number,
  atlasCount: number,
  uvs: Float32Array,
): AtlasLayout[] | undefined {
  const side = size / CELL;
  const grid = new Grid(side, atlasCount);
  const scaled = charts
    .map(({ chart, density }) => ({
      chart,
      scale: Math.min((density * share) / CELL, (side - 2 * GUTTER - 1) / chart.width),
    }))
    .sort((a, b) => bulkOf(b) - bulkOf(a));
  const triangles = Array.from({ length: atlasCount }, (): number[] => []);
  let slack = SHRUNK_SHARE * sum(scaled, ({ chart, scale }) => chart.area * scale * scale);

  for (const [index, { chart, scale: wanted }] of scaled.entries()) {
    let scale = wanted;
    let place: [x: number, y: number] | undefined;
    while (!(place = grid.put(createStamp(chart, scale), index + 1))) {
      slack -= 0.36 * chart.area * scale * scale;
      if (slack < 0 || chart.width * scale < 0.5) return undefined;
      scale *= 0.8;
    }
    const [x, y] = [place[0] + GUTTER, (place[1] % side) + GUTTER];
    chart.triangles.forEach((triangle, n) => {
      for (let at = 0; at < 6; at++)
        uvs[triangle * 6 + at] = (chart.corners[n * 6 + at] * scale + (at & 1 ? y : x)) / side;
    });
    triangles[Math.floor(place[1] / side)].push(...chart.triangles);
  }
  return triangles
    .map((own, n) => ({
      size,
      triangles: Uint32Array.from(own),
      owners: grid.owners.subarray(n * side * side, (n + 1) * side * side),
    }))
    .filter((atlas) => atlas.triangles.length > 0);
}

const bulkOf = ({ chart, scale }: { chart: Chart; scale: number }): number =>
  (chart.width * scale + 2) * (chart.height * scale + 4);

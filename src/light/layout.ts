/** Gives each drawn sheet its place on an atlas. Texels go where the user comes close, and to the edges of shadows. */
import { NONE } from '../mesh/tracer/kernel.generated.js';
import { estimateTexels, placeCharts, type Place, type SizedChart } from '../mesh/unwrap/pack.js';
import { GUTTER } from '../mesh/unwrap/stamp.js';
import { groupBy, sum } from '../support/collections.js';
import { findReach } from './audience.js';
import { TEXELS_PER_SAMPLE, type BakeSettings } from './density.js';
import type { Samples } from './samples.js';
import { coarsenessOf, type Sheet } from './sheets.js';
import type { Solution } from './solve.js';

export interface PlacedSheet extends Place {
  sheet: Sheet;
  /** Its number among the sheets. */
  index: number;
  /** The density that it would have had with room to spare. */
  wanted: number;
}

export interface Page {
  size: number;
  /** For each cell, a number for the sheet that has it; or 0. */
  owners: Uint32Array;
  cell: number;
  sheets: PlacedSheet[];
}

/** From this size up a cell is a block of BC7, which then holds the colours of one chart only. */
const LARGE_ATLAS = 1024;
/** A large chart is still in view from afar, at a small mip, so its gutter is a share of its height; in cells. */
const WIDE_GUTTER = { share: 0.03, most: 4 };
/** What nobody was found to see may still be glimpsed. */
const HIDDEN_SHARE = 0.25;
/** The share of an atlas that packing usually fills, beyond what `estimateTexels` allows for. */
const FILL = 0.9;

/** Undefined where even the smallest charts have no room. Each group of sheets gets atlases of its own. */
export function layOutPages(
  sheets: Sheet[],
  groupOf: (sheet: Sheet) => unknown,
  hasShadowEdge: (index: number) => boolean,
  { size: mostSize, mostAtlases, mostTexels }: BakeSettings,
): Page[] | undefined {
  const cell = mostSize >= LARGE_ATLAS ? 4 : 2;
  const drawn = [...sheets.keys()].filter((index) => sheets[index].drawn !== 'none');
  const withEdges = new Set(drawn.filter(hasShadowEdge));
  const sizeCharts = (indices: number[], reach: number): SizedChart[] =>
    indices.map((index) => sizeChart(sheets[index], withEdges.has(index), reach, cell));
  const reach = findReach((each) => estimateTexels(sizeCharts(drawn, each), 1, cell) / FILL, mostTexels);
  const groups = [...groupBy(drawn, (index) => groupOf(sheets[index])).values()].map((indices) => {
    const charts = sizeCharts(indices, reach);
    return { indices, charts, texels: estimateTexels(charts, 1, cell) / FILL };
  });
  // The smaller groups first, so that what they leave goes to the larger.
  groups.sort((a, b) => a.texels - b.texels);

  const pages: Page[] = [];
  for (const [n, { indices, charts, texels }] of groups.entries()) {
    const room = mostTexels - sum(pages, ({ size }) => size * size);
    const share = Math.max(texels / sum(groups.slice(n), (group) => group.texels), 0.1);
    const allowed = Math.min(texels, share * room);
    const count = Math.max(
      Math.min(Math.ceil(allowed / mostSize ** 2), mostAtlases - pages.length - (groups.length - 1 - n)),
      1,
    );
    const size = chooseSize(Math.sqrt(allowed / count), charts, mostSize, allowed < texels);
    const packing = placeCharts(charts, size, count, cell);
    if (!packing) return undefined;
    const wanted = sizeCharts(indices, Infinity);
    const placed = packing.places.map((place, at) => ({
      ...place,
      sheet: sheets[indices[at]],
      index: indices[at],
      wanted: wanted[at].density,
    }));
    pages.push(
      ...packing.owners.map((owners, atlas) => ({
        size,
        cell,
        owners,
        sheets: placed.filter((each) => each.atlas === atlas),
      })),
    );
  }
  return pages;
}

/** A multiple of 64, so that several mips halve evenly. With room, it is as wide as the widest chart. */
function chooseSize(side: number, charts: SizedChart[], mostSize: number, isCramped: boolean): number {
  const widest = charts.reduce((most, { chart, density }) => Math.max(most, chart.width * density), 0);
  const wanted = isCramped ? Math.floor(side / 64) : Math.ceil(Math.max(side, Math.min(widest, 1.5 * side)) / 64);
  return Math.min(64 * Math.max(wanted, 1), 4 * Math.max(Math.floor(mostSize / 4), 2));
}

function sizeChart(sheet: Sheet, hasShadowEdge: boolean, reach: number, cell: number): SizedChart {
  const { chart, densities, isSeen, spacing } = sheet;
  const finest = isSeen ? densities[hasShadowEdge ? 'atShadows' : 'smooth'] : HIDDEN_SHARE * densities.smooth;
  const ofSamples = isSeen && sheet.isCurved ? TEXELS_PER_SAMPLE / spacing : 0;
  const density = Math.max(finest / coarsenessOf(sheet, reach), ofSamples);
  const wide = isSeen ? Math.min((WIDE_GUTTER.share * chart.height * density) / cell, WIDE_GUTTER.most) : 0;
  return { chart, density, gutter: Math.max(wide, GUTTER) };
}

/** Whether some lamp reaches a part of a sheet, and not the rest. */
export function createShadowTest(
  { workspace, grids, nodes }: Samples,
  { masks, maskWords }: Solution,
): (sheet: number) => boolean {
  return (sheet) => {
    const { firstNode, nodeCount } = grids[sheet];
    const own =
      maskWords > 0 ? workspace.words(nodes + 4 * firstNode, nodeCount).filter((sample) => sample !== NONE) : [];
    for (let word = 0; word < maskWords; word++)
      if (own.some((sample) => masks[sample * maskWords + word] !== masks[own[0] * maskWords + word])) return true;
    return false;
  };
}

/** How fine the atlases came out, for the user to be told. */
import { sum } from '../support/collections.js';
import type { Page, PlacedSheet } from './layout.js';
import { TUNING } from './tuning.js';

export interface Sharpness {
  /** The side of a texel around the start, in the surface's units: on maps if there are any there, else on light. */
  nearTexel: number;
  /** The same wherever the user comes close, and the share of its wanted density that this has. */
  usualTexel: number;
  share: number;
  /** The side of a texel on the far maps, if most of what is seen lies so far that they are blurred. */
  farTexel?: number;
}

/** From this many times the finest texel, one who walks there would find a map blurred. */
const BLURRED = 8;

export function measureSharpness(pages: Page[]): Sharpness {
  const all = pages.flatMap(({ sheets }) => sheets);
  const prefer = (sheets: PlacedSheet[], isWanted: (placed: PlacedSheet) => boolean): PlacedSheet[] =>
    sheets.some(isWanted) ? sheets.filter(isWanted) : sheets;
  const hasMaps = ({ sheet }: PlacedSheet): boolean => sheet.densities.ofMaps >= sheet.densities.smooth;
  const seen = prefer(all, ({ sheet }) => sheet.isSeen);
  const near = prefer(
    prefer(seen, ({ sheet }) => sheet.remoteness < 2),
    hasMaps,
  );
  const isMostlyFar = medianByArea(seen, ({ sheet }) => sheet.remoteness) > BLURRED;
  return {
    nearTexel: medianByArea(
      prefer(near, ({ sheet }) => sheet.fromStart < TUNING.nearness.leastReach),
      ({ density }) => 1 / density,
    ),
    usualTexel: medianByArea(near, ({ density }) => 1 / density),
    share: medianByArea(near, ({ density, wanted }) => density / wanted),
    farTexel: isMostlyFar ? medianByArea(seen, ({ density }) => 1 / density) : undefined,
  };
}

function medianByArea(sheets: PlacedSheet[], valueOf: (placed: PlacedSheet) => number): number {
  let left = sum(sheets, ({ sheet }) => sheet.chart.area) / 2;
  const middle = sheets
    .toSorted((a, b) => valueOf(a) - valueOf(b))
    .find(({ sheet }) => (left -= sheet.chart.area) <= 0);
  return middle ? valueOf(middle) : 1;
}

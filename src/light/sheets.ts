/** Cuts a surface into charts, and finds the sides of them that get light. Such a side is a sheet. */
import { Box } from '../mesh/box.js';
import { mapTriangles, triangleAreas } from '../mesh/geometry.js';
import { BACK_DRAWN, type TracedModel } from '../mesh/tracer/model.js';
import type { Chart } from '../mesh/unwrap/charts.js';
import type { Surface } from '../reduce/surface/surface.js';
import { backOf, findVisibleFaces, frontOf } from '../reduce/visibility/rays.js';
import { storeViewer } from '../reduce/visibility/viewer.js';
import { pickEvenly, sum } from '../support/collections.js';
import { length, subtract, type vec3 } from '../support/matrix.js';
import { findReach } from './audience.js';
import { cutCharts, measureDistances } from './charts.js';
import { measureDensities, type BakeSettings, type Densities } from './density.js';
import { TUNING } from './tuning.js';

export interface Sheet {
  chart: Chart;
  isBack: boolean;
  isSeen: boolean;
  isCurved: boolean;
  /** `both`: it is drawn from both sides with its own texels. `none`: it only reflects light. */
  drawn: 'own side' | 'both' | 'none';
  /** By how far it is from the user. */
  remoteness: number;
  /** In metres. */
  fromStart: number;
  densities: Densities;
  /** Between its samples. */
  spacing: number;
}

/** A chart is curved where its area is this many times that of its projection. */
const CURVED = 1.02;
/** For telling whether a side is seen: the most faces that are tried, and the rays for all of them. */
const SIGHT = { faces: 12, leastRays: 32, raysPerSquareMetre: 400, mostRays: 4000 };

export interface SheetOptions extends BakeSettings {
  /** Whether a double-sided triangle may become two, one for each side. */
  mayAddBacks: boolean;
  lampPositions: vec3[];
}

/** The model needs its tree. Unlit pieces get no sheets; those that are not bakeable get only some to reflect light. */
export async function findSheets(surface: Surface, model: TracedModel, options: SheetOptions): Promise<Sheet[]> {
  const { audience, effort, mayAddBacks, lampPositions } = options;
  const { pieces, pieceOf, positions, indices } = surface;
  const pieceOfTriangle = mapTriangles(indices, pieceOf);
  const densities = pieces.map((piece) => measureDensities(piece, options));
  const areas = triangleAreas(positions, indices);
  const distances = measureDistances(surface, audience);
  const charts = cutCharts(surface, { ...distances, areas, groups: model.mesh.groups! }, densities, options).filter(
    ({ triangles }) => !pieces[pieceOfTriangle[triangles[0]]].material.isUnlit,
  );
  const { kinds } = model;
  const hasBack = ({ triangles }: Chart): boolean => (kinds[triangles[0]] & BACK_DRAWN) !== 0;
  const isSeen = await findSeenSides(model, charts, hasBack, options);

  const { hiddenFactor, leastBackArea, lampReach } = TUNING.samples;
  const sheets = charts.flatMap((chart, n): Sheet[] => {
    const box = new Box();
    for (const triangle of chart.triangles)
      for (let corner = 0; corner < 3; corner++) box.include(positions, 3 * indices[3 * triangle + corner]);
    const radius = box.diagonal / 2;
    const leastOf = (values: Float32Array): number => Math.min(...chart.triangles.map((triangle) => values[triangle]));
    const remoteness = leastOf(distances.remoteness);
    const fromStart = leastOf(distances.fromStart);
    const isByLamp = lampPositions.some(
      (lamp) => length(subtract(lamp, box.center)) < radius + lampReach * audience.metre,
    );
    const piece = pieceOfTriangle[chart.triangles[0]];
    const isCurved = sum(chart.triangles, (triangle) => areas[triangle]) > CURVED * chart.area;
    const fineness = isCurved ? TUNING.samples.curvedFactor : 1;
    const drawn = pieces[piece].isBakeable
      ? chooseDrawn(hasBack(chart), isSeen(n, false), isSeen(n, true), mayAddBacks)
      : [];

    return [false, true].flatMap((isBack) => {
      const sheet = {
        chart,
        isBack,
        remoteness,
        fromStart,
        isCurved,
        isSeen: isSeen(n, isBack),
        drawn: drawn[+isBack] ?? 'none',
      };
      const reflects = !isBack || isByLamp || chart.area > leastBackArea * audience.metre ** 2;
      if (sheet.drawn === 'none' && !reflects) return [];
      const factor = sheet.isSeen ? fineness : isByLamp ? 1 : hiddenFactor;
      return { ...sheet, densities: densities[piece], spacing: factor * effort.spacing * audience.metre };
    });
  });
  return widenWithDistance(sheets, TUNING.samples.mostArea / effort.spacing ** 2);
}

/** For the front and the back. A side that nobody sees shows the texels of the other. */
function chooseDrawn(
  hasBack: boolean,
  isFrontSeen: boolean,
  isBackSeen: boolean,
  mayAddBacks: boolean,
): Sheet['drawn'][] {
  if (!hasBack) return ['own side', 'none'];
  if (isFrontSeen && isBackSeen && mayAddBacks) return ['own side', 'own side'];
  return isBackSeen && !isFrontSeen ? ['none', 'both'] : ['both', 'none'];
}

/** How many times coarser a sheet is, where what lies beyond `reach` from the start gives way. */
export const coarsenessOf = ({ remoteness, fromStart }: Sheet, reach: number): number =>
  Math.max(remoteness, fromStart / reach);

function widenWithDistance(sheets: Sheet[], mostSamples: number): Sheet[] {
  // Powers of 2, so that neighbouring sheets mostly have one spacing.
  const spacingOf = (sheet: Sheet, reach: number): number =>
    sheet.spacing * 2 ** Math.floor(Math.log2(coarsenessOf(sheet, reach)));
  const countSamples = (reach: number): number =>
    sum(sheets, (sheet) => sheet.chart.area / spacingOf(sheet, reach) ** 2);
  const reach = findReach(countSamples, mostSamples);
  const factor = Math.sqrt(Math.max(countSamples(reach) / mostSamples, 1));
  return sheets.map((sheet) => ({ ...sheet, spacing: factor * spacingOf(sheet, reach) }));
}

async function findSeenSides(
  model: TracedModel,
  charts: Chart[],
  hasBack: (chart: Chart) => boolean,
  { audience: { eyes, metre } }: BakeSettings,
): Promise<(chart: number, isBack: boolean) => boolean> {
  const raysOf = new Uint16Array(2 * model.triangleCount);
  const tried = charts.map((chart) => {
    const triangles = pickEvenly(chart.triangles, SIGHT.faces);
    const rays = Math.min(SIGHT.leastRays + (SIGHT.raysPerSquareMetre * chart.area) / metre ** 2, SIGHT.mostRays);
    const sides = [triangles.map(frontOf), hasBack(chart) ? triangles.map(backOf) : []];
    for (const face of sides.flat()) raysOf[face] = Math.ceil(rays / triangles.length);
    return sides;
  });
  const viewer = { address: storeViewer(model.workspace, eyes, metre) };
  const visible = new Set(await findVisibleFaces(model, [], viewer, tried.flat(2), (face) => raysOf[face]));
  return (chart, isBack) => tried[chart][+isBack].some((face) => visible.has(face));
}

/** Bakes light or shade onto atlases: sheets → samples → solve → layout → paint. See docs/architecture.md. */
import type { RgbaImage } from '../codec/types.js';
import { mapTriangles } from '../mesh/geometry.js';
import { LIT, SHADE, SURFACE } from '../mesh/tracer/kernel.generated.js';
import { listMaps, type AlphaMode } from '../mesh/tracer/material.js';
import { TracedModel } from '../mesh/tracer/model.js';
import { storeMaps } from '../mesh/tracer/stored-maps.js';
import type { Shade } from '../mesh/tracer/transfer.js';
import { Workspace } from '../mesh/tracer/workspace.js';
import { sourceSizeFor } from '../reduce/bake/budget.js';
import type { Surface } from '../reduce/surface/surface.js';
import type { WorkerPool } from '../support/pool.js';
import type { BakeSettings } from './density.js';
import { createShadowTest, layOutPages, type Page, type PlacedSheet } from './layout.js';
import { paintPage, type Look } from './paint.js';
import { listPatches, type Patch } from './patches.js';
import { placeSamples, type Samples } from './samples.js';
import { describeScenery } from './scenery.js';
import { measureSharpness, type Sharpness } from './sharpness.js';
import { findSheets, type Sheet, type SheetOptions } from './sheets.js';
import {
  solveLight,
  solveShade,
  storeSolution,
  type Lighting,
  type Outcome,
  type Progress,
  type Solution,
} from './solve.js';

export interface BakeOptions extends BakeSettings {
  pool: WorkerPool;
  /** Whether a layout is worth painting. By default any is. */
  accepts?: (sharpness: Sharpness) => boolean;
  /** Called with the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export interface Baked {
  /** For each atlas, its images. */
  atlases: RgbaImage[][];
  patches: Patch[];
  sharpness: Sharpness;
}

/** Maps that only decide what light passes are read at this size. */
const ALPHA_MAP_SIZE = 512;
/** The shares of the work that are done when the samples are placed, and when they are solved. */
const MILESTONES = { placed: 0.15, solved: 0.75 };

/**
 * Each atlas has one image: what the bakeable pieces give off, exposed `stops` brighter than would be automatic.
 * Undefined if the atlases have no room for so many charts.
 */
export async function bakeLight(
  surface: Surface,
  lighting: Lighting,
  stops: number,
  options: BakeOptions,
): Promise<(Baked & { outcome: Outcome }) | undefined> {
  let outcome: Outcome;
  const lampPositions = lighting.lamps.map(({ position }) => position);
  const baked = await bake(surface, { ...options, lampPositions, mayAddBacks: true }, async (samples, progress) => {
    const solved = await solveLight(surface, samples, lighting, options, progress);
    outcome = solved.outcome;
    return {
      solution: solved.solution,
      kind: LIT,
      hasLight: true,
      isShadeInColor: false,
      exposure: 2 ** stops / outcome.white,
    };
  });
  return baked && { ...baked, outcome: outcome! };
}

/**
 * Ambient occlusion; or with no `shade`, only the occlusion that the materials have. Where the atlases hold the materials'
 * maps, each has four images: colour, ORM, normal and emission. Otherwise it has one, of grey.
 */
export function bakeShade(
  surface: Surface,
  { shade, isShadeInColor }: { shade?: Shade; isShadeInColor: boolean },
  options: BakeOptions,
): Promise<Baked | undefined> {
  return bake(surface, { ...options, lampPositions: [], mayAddBacks: false }, async (samples, progress) => ({
    solution: shade ? await solveShade(surface, samples, shade, options, progress) : storeSolution(samples, 0, [], 0),
    ...{ kind: options.holdsMaps ? SURFACE : SHADE, hasLight: shade !== undefined, isShadeInColor, exposure: 1 },
  }));
}

type Solver = (samples: Samples, progress: Progress) => Promise<Omit<Look, 'lightDensity'> & { solution: Solution }>;

function bake(surface: Surface, options: BakeOptions & SheetOptions, solve: Solver): Promise<Baked | undefined> {
  const { audience, effort, holdsMaps, pool, onProgress } = options;
  const within =
    (start: number, end: number): Progress =>
    (from, to) =>
    (done, total) =>
      onProgress?.(start + (end - start) * (from + ((to - from) * done) / total));
  const pieceOfTriangle = mapTriangles(surface.indices, surface.pieceOf);
  const alphaModeOf = ({ chart }: Sheet): AlphaMode =>
    surface.pieces[pieceOfTriangle[chart.triangles[0]]].material.alphaMode;

  return Workspace.use(pool, async (workspace) => {
    const wanted = surface.pieces
      .flatMap(({ material }) => listMaps(material))
      .filter((map) => holdsMaps || map.readsAlpha);
    const maps = await storeMaps(workspace, wanted, holdsMaps ? sourceSizeFor(options.mapSize / 2) : ALPHA_MAP_SIZE);
    const model = new TracedModel(workspace, describeScenery(surface, maps)).buildTree();
    const sheets = await findSheets(surface, model, options);
    const samples = await placeSamples(model, sheets, audience.metre);
    onProgress?.(MILESTONES.placed);
    const { solution, ...painting } = await solve(samples, within(MILESTONES.placed, MILESTONES.solved));

    const hasShadowEdge = createShadowTest(samples, solution);
    // An atlas is compressed once for each way in which its alpha is read.
    const pages = layOutPages(sheets, (sheet) => holdsMaps && alphaModeOf(sheet), hasShadowEdge, options);
    if (!pages) return undefined;
    const sharpness = measureSharpness(pages);
    if (options.accepts?.(sharpness) === false) return undefined;
    const finest = solution.maskWords > 0 ? effort.shadowTexel : effort.spacing / 4;
    const look = {
      ...painting,
      lightDensity: ({ sheet }: PlacedSheet) => 1 / (finest * audience.metre * sheet.remoteness),
    };
    const paint = (page: Page, n: number): Promise<RgbaImage[]> =>
      paintPage(samples, solution, page, look, within(MILESTONES.solved, 1)(n / pages.length, (n + 1) / pages.length));
    const atlases: RgbaImage[][] = [];
    for (const [n, page] of pages.entries()) atlases.push(await paint(page, n));
    return { atlases, patches: listPatches(surface, pages), sharpness };
  });
}

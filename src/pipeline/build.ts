/** From a model's files to a GLB in memory, within the limits on its size and its GPU memory. */
import type { Texture } from '@gltf-transform/core';
import { measureLevels } from '../scene/level-stats.js';
import { measureGpuBytes, measureVertexBytes } from '../targets/gpu-memory.js';
import type { Target } from '../targets/target.js';
import type { GlbLayout } from '../io/write/glb.js';
import { maxBy } from '../support/collections.js';
import type { Finding, FindingSink } from '../support/findings.js';
import type { WorkerPool } from '../support/pool.js';
import { formatBytes, formatCount } from '../support/text.js';
import { namingFile, type Inputs } from './inputs.js';
import { measureOutputBytes } from './output-bytes.js';
import type { LevelReport } from './report.js';
import { runStages } from './run-stages.js';
import type { Settings } from './settings.js';
import { doubtRoomSize, resolveScale } from './size.js';
import type { Stopwatch } from './stopwatch.js';

export interface Build {
  /** Its first document is now the result. */
  inputs: Inputs;
  glb: GlbLayout;
  psnrOf: Map<Texture, number>;
  reduced: Pick<LevelReport, 'error' | 'difference' | 'holes'>[];
  drawCallsBefore: number;
}

export interface BuildContext {
  input: string;
  /** Gives the files afresh each time, since the stages change them. */
  read: (onFinding: FindingSink) => Promise<Inputs>;
  measuresPsnr: boolean;
  pool: WorkerPool;
  stopwatch: Stopwatch;
  onFinding: FindingSink;
  /** For what should be heard before the slow work, and once. */
  onEarlyFinding?: FindingSink;
}

const MAX_ATTEMPTS = 5;
const LEAST_TRIANGLES = 100;
/** Shares of the limit. Textures give way until they have the least; if triangles go too, the textures get some back. */
const IMAGE_SHARE = { least: 0.2, usual: 0.35 };

/** How one of the limits is spent, in bytes. */
interface Spending {
  /** For people: `the file`. */
  name: string;
  limit: number;
  geometry: number;
  images: number;
  /** What neither fewer triangles nor smaller images reduce. */
  fixed: number;
  /** With the padding. It falls where parts are joined or left out. */
  json: number;
}

/** Within one attempt the images give way. If that is not enough, the next has fewer triangles. */
export async function build(settings: Settings, context: BuildContext): Promise<Build> {
  const { maxFileBytes, maxGpuBytes } = settings.target;
  if (!settings.fit || Math.min(maxFileBytes, maxGpuBytes) === Infinity) return attempt(settings, context);

  let lowered: { triangles: number; spending: Spending } | undefined;
  for (let count = 1; ; count++) {
    const findings: Finding[] = [];
    const result = await attempt(
      { ...settings, maxTriangles: lowered?.triangles ?? settings.maxTriangles },
      {
        ...context,
        onFinding: (finding) => findings.push(finding),
        onEarlyFinding: count === 1 ? context.onEarlyFinding : undefined,
      },
    );
    const hasShrunk = findings.some(({ code }) => code === 'FIT_TEXTURES_SHRUNK');
    const [{ triangles }] = measureLevels(result.inputs.documents[0]);
    const wishes = listSpendings(result, settings.target)
      .map((spending) => ({ spending, triangles: chooseTriangles(spending, triangles, hasShrunk) }))
      .filter((wish) => wish.triangles < triangles);
    if (wishes.length > 0 && count < MAX_ATTEMPTS) {
      lowered = maxBy(wishes, (wish) => -wish.triangles);
      continue;
    }
    if (lowered) {
      const { name, limit } = lowered.spending;
      const message = `lowered the triangle budget to ${formatCount(lowered.triangles)}, to keep ${name} within ${formatBytes(limit)}`;
      findings.push({ code: 'FIT_BUDGET_LOWERED', severity: 'warning', message, value: lowered.triangles });
    }
    findings.forEach((finding) => context.onFinding(finding));
    return result;
  }
}

function listSpendings({ inputs: { documents }, glb }: Build, target: Target): Spending[] {
  const { geometry, dds, fallbacks, animation, other } = measureOutputBytes(glb);
  const vertices = measureVertexBytes(documents[0]);
  const textures = measureGpuBytes(documents[0]) - vertices;
  return [
    { name: 'the file', limit: target.maxFileBytes, geometry, images: dds + fallbacks, fixed: animation, json: other },
    { name: 'its GPU memory', limit: target.maxGpuBytes, geometry: vertices, images: textures, fixed: 0, json: 0 },
  ];
}

/** The budget for another attempt; the same where none is needed, or none would help. */
function chooseTriangles(spending: Spending, triangles: number, hasShrunk: boolean): number {
  const { limit, geometry, images, fixed, json } = spending;
  const isStarved = hasShrunk && images < IMAGE_SHARE.least * limit && geometry > limit / 2;
  if (geometry + images + fixed + json <= limit && !isStarved) return triangles;
  if (triangles <= LEAST_TRIANGLES || fixed + images >= limit) return triangles;
  const room = limit - fixed - json - Math.max(images, hasShrunk ? IMAGE_SHARE.usual * limit : 0);
  // Fewer triangles have more seams each, and so take more bytes each.
  return Math.max(
    Math.floor(0.95 * triangles * Math.min(Math.max(room / geometry, 0.02), 0.95) ** 1.15),
    LEAST_TRIANGLES,
  );
}

async function attempt(
  settings: Settings,
  { input, read, measuresPsnr, pool, stopwatch, onFinding, onEarlyFinding }: BuildContext,
): Promise<Build> {
  const inputs = await stopwatch.time('read', () => read(onFinding));
  const [psnrOf, reduced] = [new Map<Texture, number>(), [] as Build['reduced']];
  const drawCallsBefore = measureLevels(inputs.documents[0])[0].submeshes;
  const stageSettings = {
    ...{ ...settings, scale: resolveScale(settings, inputs.metresAUnit), pool, onFinding },
    onEncoded: measuresPsnr ? psnrOf.set.bind(psnrOf) : undefined,
    onLevel: (level: number, error: number, difference?: number, holes?: number) =>
      void (reduced[level] = { error, difference, holes }),
  };
  if (onEarlyFinding)
    doubtRoomSize(inputs.documents[0], stageSettings, inputs.metresAUnit).forEach((finding) => onEarlyFinding(finding));
  return {
    inputs,
    psnrOf,
    reduced,
    drawCallsBefore,
    glb: await namingFile(input, () => runStages(inputs, stageSettings, stopwatch)),
  };
}

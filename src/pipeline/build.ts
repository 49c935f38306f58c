/** From a model's files to a GLB in memory, within the limit on its size. */
import type { Texture } from '@gltf-transform/core';
import { measureLevels } from '../scene/level-stats.js';
import type { GlbLayout } from '../io/write/glb.js';
import type { Finding, FindingSink } from '../support/findings.js';
import type { WorkerPool } from '../support/pool.js';
import { formatBytes, formatCount } from '../support/text.js';
import { namingFile, type Inputs } from './inputs.js';
import { measureOutputBytes } from './output-bytes.js';
import type { LevelReport } from './report.js';
import { runStages } from './run-stages.js';
import type { Settings } from './settings.js';
import { resolveScale } from './size.js';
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
}

const MAX_ATTEMPTS = 5;
const LEAST_TRIANGLES = 100;
/** Shares of the limit. Textures give way until they have the least; if triangles go too, the textures get some back. */
const IMAGE_SHARE = { least: 0.2, usual: 0.35 };

/** Within one attempt the images give way. If that is not enough, the next has fewer triangles. */
export async function build(settings: Settings, context: BuildContext): Promise<Build> {
  const limit = settings.target.maxFileBytes;
  if (!settings.fit || limit === Infinity) return attempt(settings, context);

  let { maxTriangles } = settings;
  for (let count = 1; ; count++) {
    const findings: Finding[] = [];
    const result = await attempt(
      { ...settings, maxTriangles },
      { ...context, onFinding: (finding) => findings.push(finding) },
    );
    const fewer =
      count < MAX_ATTEMPTS &&
      chooseTriangles(
        result,
        limit,
        findings.some(({ code }) => code === 'FIT_TEXTURES_SHRUNK'),
      );
    if (fewer) {
      maxTriangles = fewer;
      continue;
    }
    const message = `lowered the triangle budget to ${formatCount(maxTriangles ?? 0)}, to keep the file within ${formatBytes(limit)}`;
    if (count > 1) findings.push({ code: 'FIT_BUDGET_LOWERED', severity: 'warning', message, value: maxTriangles });
    findings.forEach((finding) => context.onFinding(finding));
    return result;
  }
}

/** The budget for another attempt; undefined where none is needed, or none would help. */
function chooseTriangles({ inputs, glb }: Build, limit: number, hasShrunk: boolean): number | undefined {
  const { geometry, dds, fallbacks, animation, other } = measureOutputBytes(glb);
  const images = dds + fallbacks;
  const isStarved = hasShrunk && images < IMAGE_SHARE.least * limit && geometry > limit / 2;
  if (glb.byteLength <= limit && !isStarved) return undefined;
  const room = limit - animation - other - Math.max(images, hasShrunk ? IMAGE_SHARE.usual * limit : 0);
  const [{ triangles }] = measureLevels(inputs.documents[0]);
  if (triangles <= LEAST_TRIANGLES || animation + images >= limit) return undefined;
  // Fewer triangles have more seams each, and so take more bytes each.
  return Math.max(
    Math.floor(0.95 * triangles * Math.min(Math.max(room / geometry, 0.02), 0.95) ** 1.15),
    LEAST_TRIANGLES,
  );
}

async function attempt(
  settings: Settings,
  { input, read, measuresPsnr, pool, stopwatch, onFinding }: BuildContext,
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
  return {
    inputs,
    psnrOf,
    reduced,
    drawCallsBefore,
    glb: await namingFile(input, () => runStages(inputs, stageSettings, stopwatch)),
  };
}

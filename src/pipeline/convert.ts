import type { Document, Texture } from '@gltf-transform/core';
import { createHash } from 'node:crypto';
import { join, parse } from 'node:path';
import { listDdsTextures, measureGpuBytes } from '../home/inventory.js';
import { measureLevels } from '../home/levels.js';
import { LIMITS } from '../home/limits.js';
import { applyRules } from '../home/rules/index.js';
import { FIT } from '../home/rules/rule.js';
import { validateLayout } from '../io/validate.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import { layOutGlb, type GlbLayout } from '../io/write/glb.js';
import { assertNotAnInput, defaultOutputPath } from '../io/write/output-path.js';
import { bindTriggers } from '../stages/bind-triggers.js';
import { compressMeshes } from '../stages/compress-meshes.js';
import { compressTextures } from '../stages/compress-textures.js';
import { mergeLevels } from '../stages/merge-levels.js';
import { normalize } from '../stages/normalize.js';
import { packTextures } from '../stages/pack-textures.js';
import { place } from '../stages/place.js';
import { setScreenCoverage } from '../stages/screen-coverage.js';
import type { Finding, FindingSink } from '../support/findings.js';
import { withPool, type PoolOptions, type WorkerPool } from '../support/pool.js';
import { namingFile, readInputs, type InputOptions } from './inputs.js';
import type { AssetOptions } from './options.js';
import { hasNoErrors, sortFindings, type ConvertReport, type Progress } from './report.js';
import { resolveSettings, type Settings } from './settings.js';
import { Stopwatch } from './stopwatch.js';

export interface ConvertOptions extends AssetOptions, InputOptions, PoolOptions {
  /** Default: `name_converted.glb` beside a GLB, `name.glb` beside anything else. */
  output?: string;
  onProgress?: (progress: Progress) => void;
}

/** The state of one conversion. */
interface Run {
  settings: Settings;
  /** The settings and the finding sink: what each stage picks its own options from. */
  stageOptions: Settings & { onFinding: FindingSink; pool: WorkerPool };
  stopwatch: Stopwatch;
  onProgress?: (progress: Progress) => void;
  psnrOf: Map<Texture, number>;
  levelErrors: number[];
}

/**
 * Converts a GLB, glTF, FBX or OBJ file into a GLB for the home, and checks the result.
 * A broken limit is a finding in the report; bad input throws a `ConvertError`, and then nothing is written.
 *
 * ```ts
 * const report = await convert('lantern.glb', { lod: ['medium.gltf', 'coarse.gltf'], platform: 'all' });
 * ```
 */
export async function convert(input: string, options: ConvertOptions = {}): Promise<ConvertReport> {
  const { output = defaultOutputPath(input), tempDirectory, onProgress } = options;
  const stopwatch = new Stopwatch(onProgress);
  const findings: Finding[] = [];
  const onFinding = (finding: Finding): void => {
    findings.push(finding);
    options.onFinding?.(finding);
  };
  const settings = resolveSettings(options, onFinding);
  const { platform, minVersion, profile } = settings;

  const inputs = await stopwatch.time('read', () => readInputs([input, ...settings.lod], { ...options, onFinding }));
  assertNotAnInput(output, inputs.files);
  const [document] = inputs.documents;

  const [psnrOf, levelErrors]: [Run['psnrOf'], number[]] = [new Map(), []];
  const glb = await withPool(options, (pool) => {
    const run = {
      settings,
      stageOptions: { ...settings, onFinding, pool },
      stopwatch,
      onProgress,
      psnrOf,
      levelErrors,
    };
    return namingFile(input, () => runStages(document, inputs.documents.splice(1), run));
  });
  (await stopwatch.time('check', () => checkOutput(document, glb, settings))).forEach(onFinding);

  const ok = hasNoErrors(findings);
  const written = ok || !settings.strict;
  await stopwatch.time('write', async () => {
    if (tempDirectory) await leaveUnpacked(glb, tempDirectory, output, inputs.files);
    if (written) await writeFileAtomically(output, glb.chunks);
  });

  return {
    ...{ input, output, written, ok, platform, minVersion, profile },
    sha256: glb.chunks.reduce((hash, chunk) => hash.update(chunk), createHash('sha256')).digest('hex'),
    levels: measureLevels(document).map((stats, level) => ({ ...stats, error: levelErrors[level] })),
    textures: listDdsTextures(document, psnrOf),
    fileBytes: { before: inputs.fileBytes, after: glb.byteLength },
    gpuBytes: { before: inputs.gpuBytes, after: measureGpuBytes(document) },
    findings: sortFindings(findings),
    seconds: stopwatch.seconds,
    stageSeconds: stopwatch.stageSeconds,
  };
}

/** Levels merge first, so that what they share is normalised, packed and encoded once. */
async function runStages(document: Document, levels: Document[], run: Run): Promise<GlbLayout> {
  const { settings, stageOptions, stopwatch } = run;

  await stopwatch.time('merge', () =>
    document.transform(mergeLevels(levels, { ...stageOptions, screenCoverage: undefined })),
  );
  await stopwatch.time('normalize', () =>
    document.transform(bindTriggers(settings.trigger ?? {}), normalize(stageOptions)),
  );
  await stopwatch.time('fit', () => reshape(document, run));
  await stopwatch.time('textures', () =>
    document.transform(
      packTextures({ ...stageOptions, deferPixels: true }),
      compressTextures({
        ...stageOptions,
        onProgress: (done, total) => run.onProgress?.({ stage: 'textures', done, total }),
        onEncoded: (dds, psnr) => run.psnrOf.set(dds, psnr),
      }),
    ),
  );
  return stopwatch.time('export', () => exportGlb(document, run));
}

async function reshape(document: Document, { settings, stageOptions, levelErrors }: Run): Promise<void> {
  if (settings.fit || settings.autoLod) {
    const { autoLod, fit } = await import('../stages/fit/index.js');
    const options = { ...stageOptions, onLevel: (level: number, error: number) => (levelErrors[level] = error) };
    if (settings.fit) await document.transform(fit(options));
    if (settings.autoLod) await document.transform(autoLod(options));
  }
  // Whether -fit makes levels depends on the model, so coverage given for them may go unused.
  const isUnused = settings.fit && measureLevels(document).length === 1;
  await document.transform(setScreenCoverage(isUnused ? undefined : settings.screenCoverage), place(stageOptions));
}

async function exportGlb(document: Document, { settings, stageOptions, psnrOf }: Run): Promise<GlbLayout> {
  if (settings.compressMeshes) await document.transform(compressMeshes(stageOptions));
  const glb = await layOutGlb(document);
  const excess = glb.byteLength - LIMITS.environmentBytes;
  if (excess < 0 || !settings.fit || settings.profile !== 'environment') return glb;

  const { shrinkTextures } = await import('../stages/shrink-textures.js');
  await document.transform(
    shrinkTextures(excess + 1, { ...stageOptions, onEncoded: (dds, psnr) => psnrOf.set(dds, psnr) }),
  );
  return layOutGlb(document);
}

async function checkOutput(document: Document, glb: GlbLayout, settings: Settings): Promise<Finding[]> {
  const broken = applyRules({ document, json: glb.json, isGlb: true, byteLength: glb.byteLength }, settings);
  const invalid = await validateLayout(glb);
  // A remedy that has just been tried is none.
  return [
    ...broken.map((finding) => (settings.fit && finding.remedy === FIT ? { ...finding, remedy: undefined } : finding)),
    ...invalid.map((finding) => ({ ...finding, remedy: 'correct it in the source, and export that again' })),
  ];
}

/** Microsoft's converter leaves its intermediate files in the temp directory, and build scripts pick them up. */
async function leaveUnpacked(glb: GlbLayout, tempDirectory: string, output: string, inputs: string[]): Promise<void> {
  const { unpackGlb } = await import('../io/unpack.js');
  const { name } = parse(output);
  const folder = join(tempDirectory, `${name}_unpacked`);
  assertNotAnInput(join(folder, `${name}.gltf`), inputs);
  await unpackGlb(Buffer.concat(glb.chunks), folder, name);
}

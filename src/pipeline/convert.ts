import { join, parse } from 'node:path';
import { measureGpuBytes } from '../targets/gpu-memory.js';
import { listDdsTextures, listImages } from '../targets/inventory.js';
import { measureLevels } from '../scene/level-stats.js';
import { applyRules } from '../targets/rules/index.js';
import { CONVERT, FIT } from '../targets/rules/rule.js';
import { DISK, type FileStore } from '../io/files/file-store.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import type { GlbLayout } from '../io/write/glb.js';
import { assertNotAnInput, checkOutputExtension, defaultOutputPath } from '../io/write/output-path.js';
import { measureSize } from '../scene/bounds.js';
import { assertPaths } from '../support/arguments.js';
import { withoutUndefined } from '../support/collections.js';
import { sha256 } from '../support/equal-bytes.js';
import type { Finding, FindingSink } from '../support/findings.js';
import { joinLazily } from '../support/lazy-bytes.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import { build } from './build.js';
import { describeAnimationOnly, describeClipsBeside } from './clip-files.js';
import { readInputs, type InputOptions, type Inputs } from './inputs.js';
import { reportUnknownOptions } from './option-values.js';
import { ASSET_OPTIONS, listOptionFiles, type AssetOptions } from './options.js';
import { measureOutputBytes } from './output-bytes.js';
import { hasNoErrors, sortFindings, type ConvertReport, type Progress } from './report.js';
import { resolveSettings, type Settings } from './settings.js';
import { doubtSize } from './size.js';
import { Stopwatch } from './stopwatch.js';
import { validateOutput } from './validate-output.js';

export interface ConvertOptions extends AssetOptions, InputOptions, PoolOptions {
  /** Default: `name_converted.glb` beside a GLB, `name.glb` beside anything else. */
  output?: string;
  /** False leaves each texture's PSNR out of the report, which saves a twentieth of the time. */
  psnr?: boolean;
  onProgress?: (progress: Progress) => void;
}

const KNOWN_OPTIONS = [
  ...Object.keys(ASSET_OPTIONS),
  ...([
    'output',
    'psnr',
    'onProgress',
    'onFinding',
    'onDependencies',
    'allowOutsideBuffers',
    'skipUnmatchedClips',
    'tempDirectory',
    'threads',
    'pool',
    'signal',
  ] satisfies (keyof ConvertOptions)[]),
];

/**
 * Converts a model in any of the formats of docs/inputs.md into a GLB for the home, and checks the result.
 * A broken limit is a finding in the report; bad input throws a `ConvertError`, and then nothing is written.
 *
 * ```ts
 * const report = await convert('lantern.glb', { lod: ['medium.gltf', 'coarse.gltf'], platform: 'all' });
 * ```
 */
export async function convert(input: string, options: ConvertOptions = {}): Promise<ConvertReport> {
  assertPaths({ input }, { output: options.output, tempDirectory: options.tempDirectory });
  const { output = defaultOutputPath(input), tempDirectory } = options;
  return convertIn(input, options, {
    store: DISK,
    output,
    async deliver(glb, isWanted, files) {
      if (tempDirectory) await leaveUnpacked(glb, tempDirectory, output, files);
      if (isWanted) await writeFileAtomically(output, glb.chunks);
    },
  });
}

/** Where a conversion finds its files and leaves its result. */
export interface Surroundings {
  store: FileStore;
  /** Empty where the result is no file. */
  output: string;
  /** `isWanted` is false if `strict` holds the result back. `files` are the inputs. */
  deliver(glb: GlbLayout, isWanted: boolean, files: string[]): Promise<void>;
}

export async function convertIn(
  input: string,
  options: ConvertOptions,
  { store, output, deliver }: Surroundings,
): Promise<ConvertReport> {
  const stopwatch = new Stopwatch(options.onProgress, options.signal);
  const findings: Finding[] = [];
  const onFinding = (finding: Finding): void => {
    findings.push(finding);
    options.onFinding?.(finding);
  };
  const settings = resolveSettings(options, onFinding);
  [...reportUnknownOptions(options, KNOWN_OPTIONS), ...(output ? checkOutputExtension(output, '.glb') : [])].forEach(
    onFinding,
  );

  const read = async (report: FindingSink): Promise<Inputs> => {
    const inputs = await readInputs([input, ...settings.lod], { ...options, ...settings, onFinding: report }, store);
    if (output) assertNotAnInput(output, inputs.files);
    [
      ...describeAnimationOnly(inputs.documents[0]),
      ...(settings.clips || !output ? [] : describeClipsBeside(input)),
    ].forEach((finding) => report(finding));
    return inputs;
  };
  const { inputs, glb, psnrOf, reduced, drawCallsBefore } = await withPool(options, (pool) =>
    build(settings, {
      input,
      read,
      measuresPsnr: options.psnr !== false,
      pool,
      stopwatch,
      onFinding,
      onEarlyFinding: onFinding,
    }),
  );
  const [document] = inputs.documents;
  const isSizeDoubted = (): boolean => findings.some(({ code }) => code === 'SIZE_UNLIKELY');
  await stopwatch.time('check', async () => {
    const sources = [input, ...listOptionFiles({ ...settings, sky: undefined })];
    const invalid = await validateOutput(glb, sources, options, store);
    const broken = checkOutput(inputs, glb, settings).filter(
      ({ code }) => code !== 'SIZE_UNLIKELY' || !isSizeDoubted(),
    );
    [...broken, ...invalid].forEach(onFinding);
  });
  const size = measureSize(document);
  if (inputs.metresAUnit === undefined && !isSizeDoubted()) doubtSize(size, settings).forEach(onFinding);

  const ok = hasNoErrors(findings);
  const written = ok || !settings.strict;
  // All that reads an input's images again comes before the output appears.
  const digest = sha256(glb.chunks);
  const [textures, images, gpuBytes] = [
    listDdsTextures(document, psnrOf),
    listImages(document),
    measureGpuBytes(document),
  ];
  await stopwatch.time('write', () => deliver(glb, written, inputs.files));

  const levels = measureLevels(document);
  return {
    ...{ input, output, written, ok },
    ...settings.target.record,
    sha256: digest,
    levels: levels.map((stats, level) => ({ ...stats, ...reduced[level] })),
    size,
    textures,
    ...withoutUndefined({ images, needs: settings.target.describeNeeds?.(glb.json.extensionsRequired) }),
    fileBytes: { before: inputs.fileBytes, after: glb.byteLength },
    gpuBytes: { before: inputs.gpuBytes, after: gpuBytes },
    drawCalls: { before: drawCallsBefore, after: levels[0].submeshes },
    outputBytes: measureOutputBytes(glb),
    findings: sortFindings(findings),
    seconds: stopwatch.seconds,
    stageSeconds: stopwatch.stageSeconds,
  };
}

function checkOutput({ documents: [document], animations }: Inputs, glb: GlbLayout, settings: Settings): Finding[] {
  const broken = applyRules(
    { document, animations, json: glb.json, isGlb: true, byteLength: glb.byteLength },
    settings.target,
  );
  // A remedy that has just been tried is none.
  return broken.map((finding) =>
    (settings.fit && finding.remedy?.startsWith(FIT)) || finding.remedy === CONVERT
      ? { ...finding, remedy: undefined }
      : finding,
  );
}

/** Microsoft's converter leaves its intermediate files in the temp directory, and build scripts pick them up. */
async function leaveUnpacked(glb: GlbLayout, tempDirectory: string, output: string, inputs: string[]): Promise<void> {
  const { unpackGlb } = await import('../io/unpack.js');
  const { name } = parse(output);
  await unpackGlb(joinLazily(glb.chunks), join(tempDirectory, `${name}_unpacked`), name, inputs);
}

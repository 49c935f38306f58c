import { dirname, join, posix, resolve } from 'node:path';
import { resolveTarget } from '../targets/resolve.js';
import { assertWritableName, singleOutputPath } from '../io/write/output-path.js';
import { badOption } from '../pipeline/option-values.js';
import { listOptionFiles } from '../pipeline/options.js';
import { resolveSettings } from '../pipeline/settings.js';
import { assertPaths } from '../support/arguments.js';
import { groupBy } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';
import { portableRelative, statOrNothing } from '../support/files.js';
import type { Finding, FindingSink } from '../support/findings.js';
import { groupClips, groupLevels, outputBeside, pathKey, withoutEarlierOutputs, type FoundAsset } from './assets.js';
import { Configs, jobOptions } from './config.js';
import { findModels, isSingleFile, skippedFile, type Found, type FoundModel } from './find.js';
import { shardFilter } from './shard.js';
import type { BatchOptions, Job } from './types.js';

export interface Plan extends Pick<Found, 'findings' | 'scope'> {
  /** This shard's, and those of all shards. */
  jobs: Job[];
  allJobs: Job[];
  isInShard(key: string): boolean;
}

type Unsharded = Pick<Plan, 'allJobs' | 'findings' | 'scope'>;

/** Works out every asset's input, levels, options and output, and refuses a plan that would lose a file. */
export function planJobs(inputs: string[], options: BatchOptions): Plan {
  if (!Array.isArray(inputs)) throw badOption('"inputs" takes a list of paths.');
  for (const input of inputs) assertPaths({ inputs: input });
  assertPaths({}, { output: options.output, config: options.config, tempDirectory: options.tempDirectory });
  const configs = new Configs(options.config);
  const isInShard = shardFilter(options.shard);
  if (options.output !== undefined) assertWritableName(options.output);
  const plan = isSingleFile(inputs) ? planSingle(inputs[0], options, configs) : planMany(inputs, options, configs);
  return { ...plan, isInShard, jobs: plan.allJobs.filter(({ key }) => isInShard(key)) };
}

function planSingle(input: string, options: BatchOptions, configs: Configs): Unsharded {
  const output = singleOutputPath(input, options.output);
  const key = portableRelative(dirname(output), output);
  const job = { input, output, key, options: jobOptions(input, options, configs) };
  return { allJobs: [job], findings: [], scope: { bases: [], covers: () => false } };
}

function planMany(inputs: string[], options: BatchOptions, configs: Configs): Unsharded {
  const { output, tempDirectory } = options;
  if (options.lod)
    throw badOption('-lod names the levels of one asset. For several, name the files hero_LOD1 and hero_LOD2.');
  if (options.clips)
    throw badOption('-clips names the animations of one asset. For several, name the files hero@Walk and hero@Run.');
  if (
    output &&
    (statOrNothing(output)?.isDirectory() === false || (/\.glb$/i.test(output) && !statOrNothing(output)))
  ) {
    throw badOption(`-o ${output} names a file, and a folder, a glob or several assets need an output folder.`);
  }

  const found = findModels(
    inputs,
    [output, tempDirectory].filter((folder) => folder !== undefined),
  );
  const findings: Finding[] = [...found.findings];
  const onFinding: FindingSink = (finding) => findings.push(finding);
  const isWritingBeside =
    !output || found.models.some(({ base }) => base !== undefined && resolve(base) === resolve(output));
  const models = withoutEarlierOutputs(withoutRepeats(found.models), isWritingBeside);
  const all = groupClips(groupLevels(models, onFinding)).map((asset) => planAsset(asset, options, configs, onFinding));
  // A config file can make levels and clips of files with any name.
  const levels = new Set(
    all.flatMap(({ input, options }) =>
      listOptionFiles(options)
        .map(pathKey)
        .filter((key) => key !== pathKey(input)),
    ),
  );
  const jobs = all.filter(({ input }) => !levels.has(pathKey(input)));

  if (jobs.length === 0) {
    const message = `${inputs.join(', ')}: holds only files that wmr-convert wrote. To convert them again, give -o <folder>.`;
    throw new ConvertError('NO_MODELS', message);
  }
  // A mistake in the flags is one message, not one an asset.
  resolveSettings(jobs[0].options);
  const allJobs = withoutLesserClashes(jobs, models, onFinding);
  assertOutputsAreFree(allJobs, models);
  // An override may name a level or a clip, which has no job.
  for (const { path } of models) configs.optionsFor(path);
  // Whoever names files or globs picks among the assets.
  if (inputs.every((input) => statOrNothing(input)?.isDirectory())) findings.push(...configs.reportUnmatched(inputs));
  return { allJobs, findings, scope: found.scope };
}

/** A file that is also named is asked for. */
function withoutRepeats(models: FoundModel[]): FoundModel[] {
  return [...groupBy(models, ({ path }) => resolve(path)).values()].map(
    (same) => same.find(({ rank }) => !rank) ?? same[0],
  );
}

function planAsset(asset: FoundAsset, options: BatchOptions, configs: Configs, onFinding: FindingSink): Job {
  const root = options.output ?? asset.base ?? dirname(asset.path);
  const output = options.output ? join(root, posix.dirname(asset.relative), `${asset.name}.glb`) : outputBeside(asset);
  const key = portableRelative(root, output);
  const given = jobOptions(asset.path, options, configs);
  const { holdsLevels, words } = resolveTarget(given);
  for (const level of holdsLevels ? [] : asset.levels)
    onFinding(skippedFile(level, `a lower level of detail, and ${words.plainFlag} writes one`));
  const found = asset.clips?.length && !given.clips ? { clips: asset.clips, skipUnmatchedClips: true } : {};
  const own = { lod: holdsLevels ? asset.levels : [], ...given, ...found };
  if (own.tempDirectory) own.tempDirectory = join(own.tempDirectory, posix.dirname(key));
  return { input: asset.path, output, key, root, isOptional: asset.isOptional, options: own };
}

/** A model of a rank above 0 gives way to one of a lower rank, and to one of its own that comes before it. */
function withoutLesserClashes(jobs: Job[], models: FoundModel[], onFinding: FindingSink): Job[] {
  const owners = new Map(models.map(({ path }) => [pathKey(path), `would overwrite ${path}`]));
  const ranks = new Map(models.map(({ path, rank }) => [path, rank]));
  const rankOf = ({ input }: Job): number => ranks.get(input) ?? 0;
  const losers = jobs
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .filter((job) => {
      const clash = rankOf(job) > 0 && owners.get(pathKey(job.output));
      if (clash) onFinding(skippedFile(job.input, `its output ${clash}`, 'rename it, or convert it alone with -o'));
      else owners.set(pathKey(job.output), `is that of ${job.input}`);
      return clash;
    });
  return jobs.filter((job) => !losers.includes(job));
}

function assertOutputsAreFree(jobs: Job[], models: FoundModel[]): void {
  const inputs = new Set(models.map(({ path }) => pathKey(path)));
  const conflicts = [...groupBy(jobs, ({ output }) => pathKey(output))].flatMap(([key, same]) => {
    const names = same.map(({ input }) => input).join(' and ');
    if (same.length > 1) return `${names} would share the output ${same[0].output}`;
    return inputs.has(key) ? `${names} would overwrite the input ${same[0].output}` : [];
  });
  if (conflicts.length === 0) return;
  throw new ConvertError(
    'OUTPUT_CONFLICT',
    `${conflicts.join('; ')}. Rename or move one, or choose another -o. Nothing was converted.`,
  );
}

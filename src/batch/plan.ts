import { dirname, join, posix, resolve } from 'node:path';
import { singleOutputPath } from '../io/write/output-path.js';
import { badOption } from '../pipeline/option-values.js';
import { resolveSettings } from '../pipeline/settings.js';
import { groupBy } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';
import { portableRelative, statOrNothing } from '../support/files.js';
import { groupLevels, outputBeside, pathKey, withoutEarlierOutputs, type FoundAsset } from './assets.js';
import { Configs, jobOptions } from './config.js';
import { findModels, isSingleFile, type FoundModel } from './find.js';
import { shardFilter } from './shard.js';
import type { BatchOptions, Job } from './types.js';

/** Works out every asset's input, levels, options and output, and refuses a plan that would lose a file. */
export function planJobs(inputs: string[], options: BatchOptions): Job[] {
  const configs = new Configs(options.config);
  const isInShard = shardFilter(options.shard);
  const jobs = isSingleFile(inputs) ? [planSingle(inputs[0], options, configs)] : planMany(inputs, options, configs);
  return jobs.filter(({ key }) => isInShard(key));
}

function planSingle(input: string, options: BatchOptions, configs: Configs): Job {
  const output = singleOutputPath(input, options.output);
  return {
    input,
    output,
    key: portableRelative(dirname(output), output),
    options: jobOptions(input, options, configs),
  };
}

function planMany(inputs: string[], options: BatchOptions, configs: Configs): Job[] {
  const { output, tempDirectory } = options;
  if (options.lod)
    throw badOption('-lod names the levels of one asset. For several, name the files hero_LOD1 and hero_LOD2.');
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
  const isWritingBeside = !output || found.some(({ base }) => base !== undefined && resolve(base) === resolve(output));
  const models = withoutEarlierOutputs(withoutRepeats(found), isWritingBeside);
  const all = groupLevels(models).map((asset) => planAsset(asset, options, configs));
  // A config file can make levels of files with any name.
  const levels = new Set(
    all.flatMap(({ input, options }) => options.lod!.map(pathKey).filter((key) => key !== pathKey(input))),
  );
  const jobs = all.filter(({ input }) => !levels.has(pathKey(input)));

  if (jobs.length === 0) {
    const message = `${inputs.join(', ')}: holds only files that wmr-convert wrote. To convert them again, give -o <folder>.`;
    throw new ConvertError('NO_MODELS', message);
  }
  // A mistake in the flags is one message, not one an asset.
  resolveSettings({ ...jobs[0].options, screenCoverage: undefined });
  assertOutputsAreFree(jobs, models);
  return jobs;
}

function withoutRepeats(models: FoundModel[]): FoundModel[] {
  return [...groupBy(models, ({ path }) => resolve(path)).values()].map(([first]) => first);
}

function planAsset(asset: FoundAsset, options: BatchOptions, configs: Configs): Job {
  const root = options.output ?? asset.base ?? dirname(asset.path);
  const output = options.output ? join(root, posix.dirname(asset.relative), `${asset.name}.glb`) : outputBeside(asset);
  const key = portableRelative(root, output);
  const own = { lod: asset.levels, ...jobOptions(asset.path, options, configs) };
  // Coverage given for a whole folder is meant for those assets that have levels.
  if (own.lod.length === 0 && !own.autoLod && !own.fit) own.screenCoverage = undefined;
  if (own.tempDirectory) own.tempDirectory = join(own.tempDirectory, posix.dirname(key));
  return { input: asset.path, output, key, root, options: own };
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

import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { decodeText } from '../io/files/text.js';
import { nearestName, parseOption, parseOptions } from '../pipeline/option-values.js';
import { ASSET_OPTIONS, flagName, type AssetOptions, type OptionSpec } from '../pipeline/options.js';
import { getOrCreate } from '../support/collections.js';
import { codeOf, ConvertError, messageOf } from '../support/errors.js';
import { portableRelative, statOrNothing } from '../support/files.js';
import { globMatcher } from './glob.js';
import type { BatchOptions, Job } from './types.js';

export const CONFIG_NAME = 'wmr-convert.json';

/** They say where to read and write, or how to run, which a file that came with a download must not decide. */
const COMMAND_LINE_ONLY = [
  'o',
  'temp-directory',
  'allow-outside-buffers',
  'threads',
  'force',
  'prune',
  'watch',
  'shard',
  'report',
  'json',
  'quiet',
];

interface Config {
  folder: string;
  defaults: AssetOptions;
  overrides: { matches: (relativePath: string) => boolean; options: AssetOptions }[];
}

/** Finds and reads the config file of each asset: the one given, else the nearest above it, else the one here. */
export class Configs {
  readonly #nearest = new Map<string, string | undefined>();
  readonly #read = new Map<string, Config>();

  constructor(private readonly given?: string) {}

  optionsFor(asset: string): AssetOptions {
    const path = this.given ?? this.#findAbove(dirname(resolve(asset))) ?? this.#findAbove(resolve('.'));
    if (!path) return {};
    const { folder, defaults, overrides } = getOrCreate(this.#read, path, () => readConfig(path));
    const relativePath = portableRelative(folder, asset);
    return Object.assign(
      {},
      defaults,
      ...overrides.filter(({ matches }) => matches(relativePath)).map(({ options }) => options),
    );
  }

  #findAbove(folder: string): string | undefined {
    return getOrCreate(this.#nearest, folder, () => {
      if (statOrNothing(join(folder, CONFIG_NAME))) return relative('.', join(folder, CONFIG_NAME));
      return dirname(folder) === folder ? undefined : this.#findAbove(dirname(folder));
    });
  }
}

/** The options of one asset's conversion, and no others: its config file's, under those that were given. */
export function jobOptions(input: string, options: BatchOptions, configs: Configs): Job['options'] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const { tempDirectory, allowOutsideBuffers } = options;
  const merged = parseOptions(ASSET_OPTIONS, { ...configs.optionsFor(input), ...Object.fromEntries(given) });
  return { ...merged, tempDirectory, allowOutsideBuffers };
}

function readConfig(path: string): Config {
  try {
    const folder = dirname(path);
    const { overrides = [], ...defaults } = asObject(JSON.parse(decodeText(readFileSync(path))), 'the file');
    if (!Array.isArray(overrides)) throw new Error('"overrides" must be a list.');
    return {
      folder,
      defaults: readOptions(defaults, folder, ['$schema', 'overrides'], ''),
      overrides: overrides.map((override, index) => readOverride(override, folder, `overrides[${index}]`)),
    };
  } catch (error) {
    const cause =
      error instanceof SyntaxError
        ? `it is not JSON (${error.message}). Correct it.`
        : codeOf(error) === 'ENOENT'
          ? 'no such file. Check the path given to -config.'
          : messageOf(error);
    throw new ConvertError('BAD_CONFIG', `${path}: ${cause}`, { cause: error });
  }
}

function readOverride(value: unknown, folder: string, place: string): Config['overrides'][number] {
  const override = asObject(value, place);
  const options = readOptions(override, folder, ['files'], ` in ${place}`);
  const globs = [override.files].flat();
  if (globs.length === 0 || !globs.every((glob) => typeof glob === 'string' && glob !== '')) {
    throw new Error(`${place} needs "files": a glob, or a list of them.`);
  }
  // As in .gitignore, a glob without a slash matches at any depth.
  const anchored = (globs as string[])
    .map((glob) => glob.replaceAll('\\', '/'))
    .map((glob) => (glob.includes('/') ? glob : `**/${glob}`));
  return { matches: globMatcher(anchored), options };
}

function readOptions(
  object: Record<string, unknown>,
  folder: string,
  otherKeys: string[],
  place: string,
): AssetOptions {
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(object).filter(([name]) => !otherKeys.includes(name))) {
    const known = Object.entries(ASSET_OPTIONS).find(([option]) => flagName(option) === key);
    if (!known) throw new Error(`unknown key "${key}"${place}. ${keyHint(key, otherKeys)}`);
    const [option, spec]: [string, OptionSpec] = known;
    const parsed = parseOption(option, spec, value);
    options[option] = spec.isPath
      ? (parsed as string[]).map((path) => relative('.', resolve(folder, path.replaceAll('\\', '/'))))
      : parsed;
  }
  return options;
}

function keyHint(key: string, otherKeys: string[]): string {
  if (COMMAND_LINE_ONLY.includes(key)) return `Give -${key} on the command line.`;
  const keys = [...Object.keys(ASSET_OPTIONS).map(flagName), ...otherKeys];
  const nearest = nearestName(flagName(key), keys);
  return nearest ? `Did you mean "${nearest}"?` : `The keys are ${keys.join(', ')}.`;
}

function asObject(value: unknown, place: string): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new Error(`${place} must be a JSON object.`);
}

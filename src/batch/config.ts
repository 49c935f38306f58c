import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { listNames } from '../io/faults.js';
import { isInside } from '../io/files/inside.js';
import { decodeText } from '../io/files/text.js';
import { nearestName, parseOption } from '../pipeline/option-values.js';
import { ASSET_OPTIONS, type AssetOptions, type OptionSpec } from '../pipeline/options.js';
import { flagName } from '../support/text.js';
import { parseAssetOptions } from '../pipeline/settings.js';
import { getOrCreate, withoutUndefined } from '../support/collections.js';
import { codeOf, ConvertError, messageOf } from '../support/errors.js';
import { portableRelative, statOrNothing } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { ConfigMistake, findLine, type JsonPath } from './config-error.js';
import { globMatcher } from './glob.js';
import type { Profile } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { BatchOptions, Job } from './types.js';

const CONFIG_NAME = 'wmr-convert.json';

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
  'preview',
  'json',
  'quiet',
];

interface Config {
  folder: string;
  defaults: AssetOptions;
  overrides: { globs: string[]; matches: (relativePath: string) => boolean; options: AssetOptions; isUsed?: boolean }[];
}

/** Finds and reads the config file of each asset: the one given, else the nearest above it, else the one here. */
export class Configs {
  readonly #nearest = new Map<string, string | undefined>();
  readonly #read = new Map<string, Config>();

  constructor(private readonly given?: string) {}

  /** `profile` is the one that was given beside the config file, if any. */
  optionsFor(asset: string, profile?: Profile): AssetOptions {
    const path = this.given ?? this.#findAbove(dirname(resolve(asset))) ?? this.#findAbove(resolve('.'));
    if (!path) return {};
    const { folder, defaults, overrides } = getOrCreate(this.#read, path, () => readConfig(path));
    const relativePath = portableRelative(folder, asset);
    const matching = overrides.filter(({ matches }) => matches(relativePath));
    for (const override of matching) override.isUsed = true;
    const layers = [defaults, ...matching.map(({ options }) => options), withoutUndefined({ profile })];
    const { refusedOptions } = resolveTarget(Object.assign({}, ...layers));
    // What an asset inherits may be meant for other profiles. What stands with its profile, or after it, is meant for it.
    const isMixed = overrides.some(({ options }) => options.profile);
    const firstOwn = Math.max(
      layers.findLastIndex((layer) => layer.profile),
      isMixed ? 1 : 0,
    );
    const entries = layers.flatMap((layer, at) =>
      Object.entries(layer).filter(([option]) => at >= firstOwn || !(option in refusedOptions)),
    );
    return Object.fromEntries(entries);
  }

  /** Warns of the overrides that have matched no asset so far, but for those of a place that exists and was not searched. */
  reportUnmatched(searched: string[]): Finding[] {
    const isElsewhere = (path: string): boolean =>
      statOrNothing(path) !== undefined &&
      !searched.some(
        (base) => isInside(resolve(base), path) || isInside(path, resolve(base)) || resolve(base) === path,
      );
    return [...this.#read].flatMap(([place, { folder, overrides }]) =>
      overrides
        .filter(
          ({ isUsed, globs }) =>
            !isUsed && !globs.some((glob) => isElsewhere(resolve(folder, glob.replace(/[^/]*[*?[{].*$/, '')))),
        )
        .map(({ globs }): Finding => {
          const message = `the override for ${listNames(globs)} matches no asset`;
          return {
            code: 'CONFIG_UNMATCHED',
            severity: 'warning',
            place,
            message,
            remedy: 'give paths from the folder of the config file',
          };
        }),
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
  const given = withoutUndefined(options);
  const { tempDirectory, allowOutsideBuffers } = options;
  const { profile } = parseAssetOptions({ profile: given.profile });
  const merged = parseAssetOptions({ ...configs.optionsFor(input, profile), ...given });
  return { ...merged, tempDirectory, allowOutsideBuffers };
}

function readConfig(path: string): Config {
  let text = '';
  try {
    const folder = dirname(path);
    const { overrides = [], ...defaults } = asObject(JSON.parse((text = decodeText(readFileSync(path)))), []);
    if (!Array.isArray(overrides)) throw new ConfigMistake('"overrides" must be a list.', ['overrides']);
    return {
      folder,
      defaults: readOptions(defaults, folder, ['$schema', 'overrides'], []),
      overrides: overrides.map((override, index) => readOverride(override, folder, ['overrides', index])),
    };
  } catch (error) {
    throw new ConvertError('BAD_CONFIG', `${path}: ${describeFault(error, text)}`, { cause: error });
  }
}

function describeFault(error: unknown, text: string): string {
  if (error instanceof SyntaxError) return `line ${findLine(text)}: it is not JSON (${error.message}). Correct it.`;
  if (error instanceof ConfigMistake) return `line ${findLine(text, error.path)}: ${error.message}`;
  return codeOf(error) === 'ENOENT' ? 'no such file. Check the path given to -config.' : messageOf(error);
}

const nameOf = ([key, index]: JsonPath): string => (key ? `${key}[${index}]` : 'the file');

function readOverride(value: unknown, folder: string, place: JsonPath): Config['overrides'][number] {
  const override = asObject(value, place);
  const options = readOptions(override, folder, ['files'], place);
  const given = [override.files].flat();
  if (given.length === 0 || !given.every((glob) => typeof glob === 'string' && glob !== '')) {
    throw new ConfigMistake(`${nameOf(place)} needs "files": a glob, or a list of them.`, place);
  }
  const globs = (given as string[]).map((glob) => glob.replaceAll('\\', '/'));
  // As in .gitignore, a glob without a slash matches at any depth.
  return { globs, matches: globMatcher(globs.map((glob) => (glob.includes('/') ? glob : `**/${glob}`))), options };
}

function readOptions(
  object: Record<string, unknown>,
  folder: string,
  otherKeys: string[],
  place: JsonPath,
): AssetOptions {
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(object).filter(([name]) => !otherKeys.includes(name))) {
    try {
      const known = Object.entries(ASSET_OPTIONS).find(([option]) => flagName(option) === key);
      if (!known)
        throw new Error(
          `unknown key "${key}"${place.length > 0 ? ` in ${nameOf(place)}` : ''}. ${keyHint(key, otherKeys)}`,
        );
      const [option, spec]: [string, OptionSpec] = known;
      const parsed = parseOption(option, spec, value);
      const locate = (each: unknown): unknown =>
        typeof each === 'string' && spec.isPath?.(each)
          ? relative('.', resolve(folder, each.replaceAll('\\', '/')))
          : each;
      options[option] = Array.isArray(parsed) ? parsed.map(locate) : locate(parsed);
    } catch (error) {
      throw new ConfigMistake(messageOf(error), [...place, key]);
    }
  }
  return options;
}

function keyHint(key: string, otherKeys: string[]): string {
  if (COMMAND_LINE_ONLY.includes(key)) return `Give -${key} on the command line.`;
  const keys = [...Object.keys(ASSET_OPTIONS).map(flagName), ...otherKeys];
  const nearest = nearestName(flagName(key), keys);
  return nearest ? `Did you mean "${nearest}"?` : `The keys are ${keys.join(', ')}.`;
}

function asObject(value: unknown, place: JsonPath): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new ConfigMistake(`${nameOf(place)} must be a JSON object.`, place);
}

import { closest, distance } from 'fastest-levenshtein';
import { TRIGGERS } from '../targets/home/limits.js';
import type { Triggers } from '../stages/bind-triggers.js';
import { ConvertError } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { type AssetOptions, type OptionSpec } from './options.js';
import { flagName } from '../support/text.js';

export function badOption(message: string): ConvertError {
  return new ConvertError('BAD_OPTION', message);
}

/** The options that `specs` describes, in its order and without what is off or absent: equal settings, equal JSON. */
export function parseOptions<Options extends object>(specs: Record<string, OptionSpec>, options: Options): Options {
  const entries = Object.entries(specs).flatMap(([option, spec]) => {
    const given = options[option as keyof Options];
    const value = given === undefined ? false : parseOption(option, spec, given);
    return value === false ? [] : [[option, value]];
  });
  return Object.fromEntries(entries);
}

/** Checks a value from a flag, a config file or a program, and gives it its one typed spelling. */
export function parseOption(option: string, spec: OptionSpec, given: unknown): unknown {
  const flag = `-${flagName(option)}`;
  if (option === 'trigger') return parseTriggers(given);
  if (option === 'arrive') return parseArrival(given);
  if (spec.isOptional && typeof given === 'boolean') return given;
  if (!spec.list) return parseValue(flag, spec, given);
  const values = [given].flat().map((value) => parseValue(flag, spec, value));
  if (values.length === (spec.count ?? values.length)) return values;
  throw badOption(`${flag} takes ${spec.count} values (${spec.value}), not ${values.length}.`);
}

/** Takes a point as three numbers, or one name. */
function parseArrival(given: unknown): AssetOptions['arrive'] {
  const values = [given].flat();
  const [name] = values;
  if (values.length === 1 && typeof name === 'string' && name !== '') return /^auto$/i.test(name) ? 'auto' : name;
  const numbers = values.map((value) => (typeof value === 'string' && value.trim() ? Number(value) : value));
  if (numbers.length === 3 && numbers.every(Number.isFinite)) return numbers as AssetOptions['arrive'];
  throw badOption(
    `-arrive takes three numbers, a node's name or auto, not ${values.map((value) => JSON.stringify(value)).join(' ')}.`,
  );
}

/** A misspelt option would otherwise do nothing, in silence. */
export function reportUnknownOptions(options: object, known: string[]): Finding[] {
  return Object.entries(options)
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) => {
      const nearest = nearestName(
        name,
        known.map((each) => each.toLowerCase()),
      );
      const meant = known.find((each) => each.toLowerCase() === nearest);
      return {
        code: 'OPTION_UNKNOWN',
        severity: 'warning',
        message: `the option ${JSON.stringify(name)} is unknown, and was ignored`,
        remedy: meant ? `did you mean "${meant}"?` : 'see docs/library.md for the options',
      };
    });
}

function parseValue(flag: string, spec: OptionSpec, given: unknown): unknown {
  const refuse = (expected: string): never => {
    throw badOption(`${flag} takes ${expected}, not ${JSON.stringify(given)}.`);
  };
  if (spec.type === 'switch') return typeof given === 'boolean' ? given : refuse('true or false');

  const text = typeof given === 'string' || typeof given === 'number' ? String(given) : '';
  if (spec.choices) {
    const spellings = [...spec.choices, ...Object.keys(spec.aliases ?? {})];
    const spelling = spellings.find((candidate) => candidate === text.toLowerCase());
    return spelling ? (spec.aliases?.[spelling] ?? spelling) : refuse(`one of ${spellings.join(', ')}`);
  }
  if (spec.type === 'text') return text || refuse(`a ${spec.value}`);

  if (spec.type === 'bytes') return parseBytes(text) ?? refuse('a size such as 2MB or 500kB');

  const number = text.trim() ? Number(text) : NaN;
  if (spec.type === 'integer')
    return Number.isSafeInteger(number) && number > 0 ? number : refuse('a whole number above 0');
  return Number.isFinite(number)
    ? number
    : refuse(text.includes(',') ? 'numbers such as 0.5, with spaces between' : 'a number');
}

/** Decimal units, as the summary has them, or KiB and MiB. A bare number is bytes. */
function parseBytes(text: string): number | undefined {
  const [, count, prefix = '', isBinary] = /^(\d+\.?\d*|\.\d+) ?(?:([kmg])(i)?)?b?$/i.exec(text.trim()) ?? [];
  const bytes = Math.round(
    Number(count) * (isBinary ? 1024 : 1000) ** ['', 'k', 'm', 'g'].indexOf(prefix.toLowerCase()),
  );
  return Number.isSafeInteger(bytes) && bytes > 0 ? bytes : undefined;
}

/** Takes `["gaze=Wave"]` or `{ gaze: ["Wave"] }`. */
function parseTriggers(given: unknown): Triggers {
  const isMap = typeof given === 'object' && given !== null && !Array.isArray(given);
  const pairs = isMap
    ? Object.entries(given).flatMap(([when, names]) => [names ?? []].flat().map((name: unknown) => [when, name]))
    : [given].flat().map((pair) => /^([^=]*)=(.*)$/s.exec(String(pair))?.slice(1) ?? [pair]);

  const triggers: Triggers = {};
  const known = TRIGGERS.map((trigger) => trigger.toLowerCase() as keyof Triggers);
  for (const [when, name] of pairs) {
    const trigger = known.find((candidate) => candidate === String(when).toLowerCase());
    if (!trigger)
      throw badOption(`-trigger knows no ${JSON.stringify(when)}. Use one of ${known.join(', ')}, as in gaze=Wave.`);
    if (typeof name !== 'number' && (typeof name !== 'string' || name === '')) {
      throw badOption(`-trigger ${trigger} needs an animation's name or index, as in ${trigger}=0.`);
    }
    (triggers[trigger] ??= []).push(name);
  }
  return triggers;
}

/** The known name that was most likely meant, if any is near. */
export function nearestName(name: string, known: string[]): string | undefined {
  const typed = name.toLowerCase();
  const nearest = closest(typed, known);
  if (distance(typed, nearest) <= Math.max(1, Math.min(3, typed.length / 2))) return nearest;
  const containing = known.filter(
    (candidate) => candidate.length > 2 && (candidate.includes(typed) || typed.includes(candidate)),
  );
  return containing.length > 0 ? closest(typed, containing) : undefined;
}

import { existsSync } from 'node:fs';
import { extname } from 'node:path';
// The parser of yargs on its own: the whole package takes a tenth of a second to load, so only -help does.
import parse from 'yargs-parser';
import { READ_EXTENSIONS } from '../io/formats.js';
import { badOption, nearestName, parseOption } from '../pipeline/option-values.js';
import { type OptionSpec } from '../pipeline/options.js';
import { flagName } from '../support/text.js';
import { commandLine, COMMANDS, type Command } from './commands.js';
import { assertNoMisspeltCommand, assertNoMisspeltFlag } from './slips.js';

export interface Arguments {
  command: Command;
  inputs: string[];
  flags: Record<string, unknown>;
}

const OTHER_SPELLINGS: Record<string, string> = { output: 'o', h: 'help', '?': 'help', v: 'version', centre: 'center' };

/** A dash before a digit is a minus sign. */
const FLAG = /^--?([^-\d.][^=]*)(?:=(.*))?$/s;

/** How Windows programs are asked for help. As a glob, `/?` would match folders at the top of the drive. */
const WINDOWS_HELP = /^\/(\?|h|help)$/i;

export function parseArguments(argv: string[]): Arguments {
  const asksForHelp = (word: string, at: number): boolean =>
    (WINDOWS_HELP.test(word) || (at === 0 && /^(help|\?)$/i.test(word))) && !existsSync(word);
  if (argv.some(asksForHelp)) {
    const { command } = findCommand(argv.filter((word, at) => !asksForHelp(word, at)));
    return { command, inputs: [], flags: { help: true } };
  }
  const { command, rest } = findCommand(argv);
  const parsed = parse(spellOut(rest, command), {
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    },
  });

  const flags: Record<string, unknown> = {};
  for (const [option, spec] of Object.entries(command.flags)) {
    const given: string[] = [parsed[option] ?? []].flat();
    if (given.length === 0) continue;
    // As with most commands, a flag that is given twice counts as last given.
    const isSwitched = spec.isOptional && /^(true|false)$/.test(given.at(-1)!);
    const names = spec.isOptional ? given.filter((value) => !/^(true|false)$/.test(value)) : given;
    flags[option] = parseOption(
      option,
      spec,
      isSwitched ? given.at(-1) === 'true' : spec.list ? names : switchValue(spec, given.at(-1)!),
    );
  }
  const inputs = parsed._.map(String);
  if (command === COMMANDS[0])
    assertNoMisspeltCommand(
      inputs,
      COMMANDS.slice(1).map(({ name }) => name),
    );
  assertNoMisspeltFlag(inputs, Object.keys(command.flags));
  return { command, inputs, flags };
}

function switchValue(spec: OptionSpec, text: string): string | boolean {
  return spec.type === 'switch' && /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
}

/** The command may stand after switches, as in `wmr-convert -json check a.glb`. */
function findCommand(argv: string[]): { command: Command; rest: string[] } {
  for (const command of COMMANDS.slice(1)) {
    const at = argv.findIndex((word) => word.toLowerCase() === command.name);
    if (at === 0 || (at > 0 && firstOperand(argv, command) === at)) return { command, rest: argv.toSpliced(at, 1) };
  }
  return { command: COMMANDS[0], rest: argv };
}

function firstOperand(argv: string[], command: Command): number {
  for (let at = 0; at < argv.length; at++) {
    const [, name, inline] = FLAG.exec(argv[at]) ?? [];
    if (name === undefined) return at;
    const option = findOption(name, command);
    if (!option) break;
    if (command.flags[option].type !== 'switch' && inline === undefined) at++;
  }
  return -1;
}

function findOption(name: string, command: Command): string | undefined {
  const wanted = (
    Object.hasOwn(OTHER_SPELLINGS, name.toLowerCase()) ? OTHER_SPELLINGS[name.toLowerCase()] : name
  ).toLowerCase();
  return Object.keys(command.flags).find((option) => flagName(option) === wanted);
}

/**
 * Rewrites the arguments as `--option=value`, with the operands last. Left to itself yargs would read `-lod` as three
 * letters, and would let `-screen-coverage 0.5 0.2 asset.glb` swallow the asset.
 */
function spellOut(argv: string[], command: Command): string[] {
  let flags: string[] = [];
  const operands: string[] = [];
  const queue = [...argv];
  while (queue.length > 0) {
    const word = queue.shift()!;
    const [, name, inline] = FLAG.exec(word) ?? [];
    if (word === '--') operands.push(...queue.splice(0));
    else if (name === undefined) operands.push(word);
    else {
      const option = findOption(name, command);
      // A point or a turn that is given twice counts as last given; other lists grow.
      if (option === 'arrive' || (option && command.flags[option].count))
        flags = flags.filter((flag) => !flag.startsWith(`--${option}=`));
      if (option && inline !== undefined) assertNotSplit(word, inline, queue[0], command.flags[option]);
      flags.push(...readFlag(name, inline, queue, command, operands.length > 0));
    }
  }
  return [...flags, '--', ...operands];
}

function readFlag(
  name: string,
  inline: string | undefined,
  queue: string[],
  command: Command,
  hasOperand: boolean,
): string[] {
  const option = findOption(name, command);
  if (!option) {
    const negated = /^no-/i.test(name) && inline === undefined ? findOption(name.slice(3), command) : undefined;
    if (negated && (command.flags[negated].type === 'switch' || command.flags[negated].isOptional))
      return [`--${negated}=false`];
    throw unknownFlag(name, command);
  }
  const spec = command.flags[option];
  if (spec.type === 'switch') return [`--${option}=${inline ?? true}`];

  const hasValue = (): boolean => queue.length > 0 && queue[0] !== '--' && !FLAG.test(queue[0]);
  if (spec.isOptional && inline === undefined && !(hasValue() && continuesList(option, [], queue[0], hasOperand)))
    return [`--${option}=true`];
  const values = inline !== undefined ? [inline] : hasValue() ? [queue.shift()!] : [];
  if (values.length === 0) throw badOption(`-${flagName(option)} needs a value: ${valueHint(spec)}.`);
  while (spec.list && hasValue() && continuesList(option, values, queue[0], hasOperand)) values.push(queue.shift()!);
  return values.map((value) => `--${option}=${value}`);
}

const isNumber = (word: string): boolean => word.trim() !== '' && !Number.isNaN(Number(word));

/** Whether a word after a list's values is one more of them, and not an asset. */
function continuesList(option: string, values: string[], word: string, hasOperand: boolean): boolean {
  if (option === 'lod' || option === 'clips') return true;
  if (option === 'arrive' && !isNumber(values[0])) return false;
  if (isNumber(word)) return !(values.length >= 3 && ['rotate', 'arrive'].includes(option) && existsSync(word));
  if (option === 'trigger' && /^\w+=/.test(word)) return !existsSync(word);
  if ([...READ_EXTENSIONS, '.zip'].includes(extname(word).toLowerCase())) return false;
  // A name may be a glob, or by chance a folder's too.
  if (option === 'keep' || option === 'twoSided') return hasOperand || !(existsSync(word) || /[\\/]/.test(word));
  return !word.includes('*') && !existsSync(word) && !(values.length >= 3 && ['rotate', 'arrive'].includes(option));
}

/** PowerShell splits `-o=res.glb` at its first dot, into `-o=res` and `.glb`. */
function assertNotSplit(word: string, inline: string, next: string | undefined, spec: OptionSpec): void {
  if (word.startsWith('--') || inline.includes('.') || !next?.startsWith('.')) return;
  const isOwnWord = /^\.\.?([\\/]|$)/.test(next) || existsSync(next) || (spec.list && isNumber(next));
  if (isOwnWord && inline !== '') return;
  const spaced = `${word.replace('=', ' ')}${next}`;
  throw badOption(`${word} ${next} looks like ${word}${next}, split at the dot as PowerShell does. Write ${spaced}.`);
}

function unknownFlag(name: string, command: Command): Error {
  const owner = COMMANDS.find((other) => findOption(name, other));
  const nearest = nearestName(name, Object.keys(command.flags).map(flagName));
  const help = `Run ${commandLine(command)} -help for the flags.`;
  if (owner) return badOption(`-${name} is a flag of ${commandLine(owner)}, not of ${commandLine(command)}. ${help}`);
  return badOption(`unknown flag -${name}. ${nearest ? `Did you mean -${nearest}?` : help}`);
}

/** `<px>`, `desktop|holographic|all`, `<file>...`. */
export function valueHint({ type, choices, value = 'n', list, isOptional, count }: OptionSpec): string {
  if (isOptional) return `[${value}]...`;
  // A value of several words spells out all that the flag takes.
  const isOpenEnded = list && !count && !value.includes(' ');
  return type === 'switch' ? '' : (choices?.join('|') ?? `<${value}>${isOpenEnded ? '...' : ''}`);
}

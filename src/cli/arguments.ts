import { existsSync } from 'node:fs';
// The parser of yargs on its own: the whole package takes a tenth of a second to load, so only -help does.
import parse from 'yargs-parser';
import { badOption, nearestName, parseOption } from '../pipeline/option-values.js';
import { flagName, type OptionSpec } from '../pipeline/options.js';
import { commandLine, COMMANDS, type Command } from './commands.js';

export interface Arguments {
  command: Command;
  inputs: string[];
  flags: Record<string, unknown>;
}

const OTHER_SPELLINGS: Record<string, string> = { output: 'o', h: 'help', '?': 'help', v: 'version', centre: 'center' };

/** A dash before a digit is a minus sign. */
const FLAG = /^--?([^-\d.][^=]*)(?:=(.*))?$/s;

export function parseArguments(argv: string[]): Arguments {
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
    flags[option] = parseOption(option, spec, spec.list ? given : switchValue(spec, given.at(-1)!));
  }
  return { command, inputs: parsed._.map(String), flags };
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
  const flags: string[] = [];
  const operands: string[] = [];
  const queue = [...argv];
  while (queue.length > 0) {
    const word = queue.shift()!;
    const [, name, inline] = FLAG.exec(word) ?? [];
    if (word === '--') operands.push(...queue.splice(0));
    else if (name === undefined) operands.push(word);
    else flags.push(...readFlag(name, inline, queue, command));
  }
  return [...flags, '--', ...operands];
}

function readFlag(name: string, inline: string | undefined, queue: string[], command: Command): string[] {
  const option = findOption(name, command);
  if (!option) {
    const negated = /^no-/i.test(name) && inline === undefined ? findOption(name.slice(3), command) : undefined;
    if (negated && command.flags[negated].type === 'switch') return [`--${negated}=false`];
    throw unknownFlag(name, command);
  }
  const spec = command.flags[option];
  if (spec.type === 'switch') return [`--${option}=${inline ?? true}`];

  const hasValue = (): boolean => queue.length > 0 && queue[0] !== '--' && !FLAG.test(queue[0]);
  const values = inline !== undefined ? [inline] : hasValue() ? [queue.shift()!] : [];
  if (values.length === 0) throw badOption(`-${flagName(option)} needs a value: ${valueHint(spec)}.`);
  while (spec.list && hasValue() && continuesList(option, queue[0])) values.push(queue.shift()!);
  return values.map((value) => `--${option}=${value}`);
}

function continuesList(option: string, word: string): boolean {
  return (
    option === 'lod' || !(/\.(glb|gltf|fbx|obj)$|\*/i.test(word) || (existsSync(word) && Number.isNaN(Number(word))))
  );
}

function unknownFlag(name: string, command: Command): Error {
  const owner = COMMANDS.find((other) => findOption(name, other));
  const nearest = nearestName(name, Object.keys(command.flags).map(flagName));
  const help = `Run ${commandLine(command)} -help for the flags.`;
  if (owner) return badOption(`-${name} is a flag of ${commandLine(owner)}, not of ${commandLine(command)}. ${help}`);
  return badOption(`unknown flag -${name}. ${nearest ? `Did you mean -${nearest}?` : help}`);
}

/** `<px>`, `desktop|holographic|all`, `<file>...`. */
export function valueHint({ type, choices, value = 'n', list }: OptionSpec): string {
  return type === 'switch' ? '' : (choices?.join('|') ?? `<${value}>${list ? '...' : ''}`);
}

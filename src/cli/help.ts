import { flagName } from '../pipeline/options.js';
import { valueHint } from './arguments.js';
import { commandLine, COMMANDS, type Command } from './commands.js';
import { formatTable } from './table.js';

export function formatHelp(command: Command): string {
  const usage = (of: Command): string => `${commandLine(of)} ${of.operands}`;
  const flags = Object.entries(command.flags).map(([option, spec]) => [
    `-${flagName(option)} ${valueHint(spec)}`,
    spec.help,
  ]);
  const others = COMMANDS.slice(1).map((other) => [usage(other), other.summary]);
  return [
    `Usage: ${usage(command)} [flags]`,
    '',
    `${command.summary}.`,
    '',
    'Flags, with one dash or two:',
    ...formatTable(flags),
    '',
    ...(command === COMMANDS[0] ? ['Other commands, each with its own -help:', ...formatTable(others), ''] : []),
    'Exit codes: 0 done, 1 error, 2 the file breaks a limit of the home.',
  ].join('\n');
}

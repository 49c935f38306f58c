import { flagName } from '../support/text.js';
import { valueHint } from './arguments.js';
import { commandLine, COMMANDS, type Command } from './commands.js';

/** Laid out by yargs, to the terminal's width. */
export async function formatHelp(command: Command): Promise<string> {
  const { default: yargs } = await import('yargs');
  const parser = yargs([])
    .locale('en')
    .help(false)
    .version(false)
    .scriptName('wmr-convert')
    .wrap(Math.min(process.stdout.columns || 120, 120))
    .updateStrings({
      'Options:': 'Flags, with one dash or two:',
      'Commands:': 'Other commands, each with its own -help:',
    })
    .usage(`Usage: ${commandLine(command)} ${command.operands} [flags]\n\n${command.summary}.`)
    .epilogue('Exit codes: 0 done, 1 error, 2 the file breaks a limit.');
  if (command === COMMANDS[0]) for (const { name, summary } of COMMANDS.slice(1)) parser.command(name, summary);
  for (const [option, spec] of Object.entries(command.flags)) {
    parser.option(`${flagName(option)} ${valueHint(spec)}`.trim(), { describe: spec.help });
  }
  return (await parser.getHelp()).replace(/^ {2}--(.*?) {2}/gm, '  -$1   ');
}

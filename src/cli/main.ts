import { availableParallelism } from 'node:os';
import { badOption } from '../pipeline/option-values.js';
import { codeOf, describeError } from '../support/errors.js';
import { VERSION } from '../support/version.js';
import { parseArguments, type Arguments } from './arguments.js';
import { commandLine } from './commands.js';
import { formatHelp } from './help.js';
import { DONE, FAILED } from './invocation.js';
import { Terminal } from './terminal.js';

/** Runs the command line and returns its exit code. */
export async function main(argv: string[]): Promise<number> {
  // Images are decoded on Node's four threads, and each holds on to the memory of its largest. Two cores need two.
  if (availableParallelism() <= 2) process.env.UV_THREADPOOL_SIZE ??= '2';
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignoreClosedPipe);
  // So that even a mistake in the arguments is answered in JSON.
  const wantsJson = argv.some((word) => /^--?json$/i.test(word));
  let terminal = new Terminal(wantsJson, false);
  try {
    const parsed = parseArguments(argv);
    terminal = new Terminal(parsed.flags.json === true, parsed.flags.quiet === true);
    if (argv.length > 0) return await run(parsed, terminal);
    terminal.complain([await formatHelp(parsed.command)]);
  } catch (thrown) {
    const error = describeError(thrown);
    terminal.hideProgress();
    terminal.showError(error);
    if (terminal.json) terminal.answerJson({ error });
  }
  return FAILED;
}

async function run({ command, inputs, flags }: Arguments, terminal: Terminal): Promise<number> {
  if (flags.help || flags.version) {
    terminal.answer([flags.help ? await formatHelp(command) : VERSION]);
    return DONE;
  }
  const usage = `${commandLine(command)} ${command.operands}`;
  if (inputs.length === 0) {
    const greedy = ['lod', 'clips'].find((name) => flags[name]);
    throw badOption(
      greedy
        ? `-${greedy} takes every file after it. Put the asset before -${greedy}.`
        : `no file given. Use: ${usage}`,
    );
  }
  if (inputs.length > 1 && !command.many) throw badOption(`${inputs.length} files given, for one. Use: ${usage}`);
  return (await command.load()).run({ inputs, flags: flags as never, terminal });
}

/** `wmr-convert check art | head` is no reason to stop with a stack trace. */
function ignoreClosedPipe(error: Error): void {
  if (codeOf(error) !== 'EPIPE') process.exitCode = FAILED;
}

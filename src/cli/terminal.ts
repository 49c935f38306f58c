import { styleText } from 'node:util';
import type { ErrorReport } from '../support/errors.js';
import { wrapLine } from './wrap.js';

type Style = 'red' | 'yellow' | 'green' | 'dim' | 'bold';

const BAR_WIDTH = 24;

/** Spells out control and direction characters, so that a name from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** One printable line, and below it the stack that `WMR_DEBUG` adds. */
export function errorLines({ code, message }: ErrorReport): string[] {
  const lines = code === 'INTERNAL' && process.env.WMR_DEBUG ? message.split('\n') : [message];
  return lines.map((line, at) => (at > 0 ? '  ' : '') + printable(line));
}

/** A terminal would break lines within words. In a pipe or a log they stay whole, for grep. */
function wrapFor({ isTTY, columns }: NodeJS.WriteStream, lines: string[]): string[] {
  if (!isTTY || !columns) return lines;
  return lines.flatMap((text) => text.split('\n')).flatMap((line) => wrapLine(line, columns));
}

/** All output. Results for programs go to standard output; progress and messages go to standard error. */
export class Terminal {
  #status = '';

  constructor(
    readonly json: boolean,
    readonly quiet: boolean,
  ) {}

  /** Whether a progress line can be redrawn in place. */
  get isInteractive(): boolean {
    return process.stderr.isTTY === true && process.env.TERM !== 'dumb' && !this.quiet;
  }

  /** Lines must already be `printable`. */
  say(lines: string[]): void {
    if (!this.quiet) this.complain(lines);
  }

  /** Says it even with -quiet. */
  complain(lines: string[]): void {
    this.#write(process.stderr, wrapFor(process.stderr, lines));
  }

  showError(error: ErrorReport): void {
    const [message, ...stack] = errorLines(error);
    this.complain([`${this.paint('red', 'error:')} ${message}`, ...stack]);
  }

  /** What the command was run to find out. */
  answer(lines: string[]): void {
    this.#write(process.stdout, wrapFor(process.stdout, lines));
  }

  answerJson(value: unknown): void {
    // JSON.stringify leaves some control characters as they are.
    this.#write(process.stdout, JSON.stringify(value, null, 2).split('\n').map(printable));
  }

  showProgress(share: number, label: string): void {
    const filled = Math.round(Math.min(share, 1) * BAR_WIDTH);
    this.#setStatus(`${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${printable(label)}`);
  }

  hideProgress(): void {
    if (this.#status) this.#setStatus('');
  }

  paint(style: Style, text: string): string {
    const hasColors = [process.stdout, process.stderr].every((stream) => stream.isTTY && stream.hasColors());
    return hasColors ? styleText(style, text) : text;
  }

  #setStatus(text: string): void {
    if (!this.isInteractive) return;
    this.#status = text;
    process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  #write(stream: NodeJS.WriteStream, lines: string[]): void {
    if (lines.length === 0) return;
    const status = this.#status;
    this.hideProgress();
    stream.write(`${lines.join('\n')}\n`);
    if (status) this.#setStatus(status);
  }
}

import { styleText } from 'node:util';

type Style = 'red' | 'yellow' | 'green' | 'dim' | 'bold';

const BAR_WIDTH = 24;

/** Spells out control and direction characters, so that a name from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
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
    this.#write(process.stderr, lines);
  }

  showError(message: string): void {
    this.complain([`${this.paint('red', 'error:')} ${printable(message)}`]);
  }

  /** What the command was run to find out. */
  answer(lines: string[]): void {
    this.#write(process.stdout, lines);
  }

  answerJson(value: unknown): void {
    // JSON.stringify leaves some control characters as they are.
    this.answer(JSON.stringify(value, null, 2).split('\n').map(printable));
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

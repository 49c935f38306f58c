import type { BatchHooks } from '../batch/run.js';
import { describeStatus } from '../pipeline/describe-report.js';
import { formatSeconds } from './format.js';
import { describeStep } from './progress.js';
import { printable, type Terminal } from './terminal.js';

const TICK_MS = 500;

/** On a terminal, one bar with a running clock. Elsewhere, a line as the work starts and one for each asset that took any. */
export class BatchProgressLine {
  /** The assets that are being converted, each with its step. */
  readonly #active = new Map<string, string>();
  #count = { done: 0, total: 0 };
  #start?: number;
  #secondsLeft?: number;
  #ticker?: NodeJS.Timeout;

  constructor(readonly terminal: Terminal) {}

  readonly hooks: BatchHooks = {
    onActivity: ({ input, step, done, total }) => {
      if (this.#start === undefined) {
        this.#start = performance.now();
        if (this.terminal.isInteractive) this.#ticker = setInterval(() => this.#draw(), TICK_MS).unref();
        else this.#log(`[${done}/${total}] starting with ${input}`);
      }
      this.#active.set(input, step ? `: ${describeStep(step).toLowerCase()}` : '');
      this.#count = { done, total };
      this.#draw();
    },
    onAsset: (result, { done, total, secondsLeft, isSkipped }) => {
      this.#active.delete(result.input);
      [this.#count, this.#secondsLeft] = [{ done, total }, secondsLeft];
      if (this.terminal.isInteractive) this.#draw();
      else if (result.status !== 'unchanged')
        this.#log(`[${done}/${total}] ${isSkipped ? 'skipped' : describeStatus(result)} ${result.input}`);
    },
  };

  /** Ends a round. A watch may start another. */
  stop(): void {
    clearInterval(this.#ticker);
    this.#start = this.#secondsLeft = undefined;
    this.terminal.hideProgress();
  }

  #log(line: string): void {
    if (!this.terminal.json) this.terminal.say([printable(line)]);
  }

  #draw(): void {
    const { done, total } = this.#count;
    const whole = (seconds: number): string => formatSeconds(Math.ceil(seconds)).replace('.00', '');
    const time = this.#start === undefined ? '' : `, ${whole((performance.now() - this.#start) / 1000)}`;
    const left = this.#secondsLeft === undefined ? '' : `, about ${whole(this.#secondsLeft)} left`;
    const [oldest = []] = this.#active;
    this.terminal.showProgress(done / total, `${done} of ${total}${time}${left}  ${oldest.join('')}`);
  }
}

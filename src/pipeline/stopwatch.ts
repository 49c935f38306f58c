import { heed } from '../support/concurrency.js';
import type { Progress, Stage } from './report.js';

/** Announces and times the stages of one conversion. */
export class Stopwatch {
  readonly stageSeconds: Partial<Record<Stage, number>> = {};
  readonly #start = performance.now();

  constructor(
    readonly onProgress?: (progress: Progress) => void,
    readonly signal?: AbortSignal,
  ) {}

  async time<Result>(stage: Stage, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    this.onProgress?.({ stage, done: 0, total: 0 });
    await heed(this.signal);
    const result = await work();
    this.stageSeconds[stage] = (this.stageSeconds[stage] ?? 0) + secondsSince(start);
    return result;
  }

  get seconds(): number {
    return secondsSince(this.#start);
  }
}

/** To a tenth of a millisecond, from a `performance.now()`. */
export function secondsSince(start: number): number {
  return Math.round((performance.now() - start) * 10) / 10_000;
}

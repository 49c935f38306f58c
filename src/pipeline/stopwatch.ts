import { heed } from '../support/concurrency.js';
import type { Progress, Stage } from './report.js';

/** These count their own steps, and announce themselves once they know how many there are. */
const COUNTING_STAGES: Stage[] = ['fit', 'textures'];

/** Announces and times the stages of one conversion. */
export class Stopwatch {
  readonly stageSeconds: Partial<Record<Stage, number>> = {};
  readonly #start = performance.now();
  #latest?: Progress;

  constructor(
    private readonly onProgress?: (progress: Progress) => void,
    readonly signal?: AbortSignal,
  ) {}

  async time<Result>(stage: Stage, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    if (!COUNTING_STAGES.includes(stage)) this.count(stage, 0, 1);
    await heed(this.signal);
    const result = await work();
    this.stageSeconds[stage] = (this.stageSeconds[stage] ?? 0) + secondsSince(start);
    const { done, total } = this.#latest?.stage === stage ? this.#latest : { done: 0, total: 1 };
    if (done < total) this.count(stage, total, total);
    return result;
  }

  count(stage: Stage, done: number, total: number, task?: Progress['task']): void {
    if (total === 0) return;
    this.#latest = { stage, done, total };
    this.onProgress?.({ stage, done, total, ...(task && { task }) });
  }

  get seconds(): number {
    return secondsSince(this.#start);
  }
}

/** To a tenth of a millisecond, from a `performance.now()`. */
export function secondsSince(start: number): number {
  return Math.round((performance.now() - start) * 10) / 10_000;
}

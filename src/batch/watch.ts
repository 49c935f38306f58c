import { setTimeout as sleep } from 'node:timers/promises';
import { listOptionFiles } from '../pipeline/options.js';
import { getOrCreate } from '../support/collections.js';
import { describeError, type ErrorReport } from '../support/errors.js';
import { statOrNothing, wasChangedSince } from '../support/files.js';
import { withPool } from '../support/pool.js';
import { planJobs, type Plan } from './plan.js';
import { runJobs, type BatchHooks } from './run.js';
import { isSkipped } from './summarize.js';
import type { AssetResult, BatchOptions, BatchReport, Job } from './types.js';

export interface WatchOptions extends BatchOptions, BatchHooks {
  /** Called after each round with what it did, and with the latest result of every asset. */
  onRound: (round: BatchReport, all: AssetResult[]) => Promise<void>;
  /** For a broken config file or a conflict of names. Watching goes on. */
  onError: (error: ErrorReport) => void;
}

/** Polling works alike on every system, network drives and containers included, where change events do not. */
const POLL_MS = 250;

/** A file is taken as fully written once it has stayed the same for this long. */
const SETTLE_MS = 750;

interface Watched {
  /** Every file that the asset was made from, or that it looked for. */
  paths: string[];
  /** Their state, with the options, as last converted and as last seen. */
  converted?: string;
  seen?: string;
  seenSince: number;
  result?: AssetResult;
}

/** Converts the assets, then each again whenever it or a file that it refers to is saved, until the process ends. */
export async function watch(inputs: string[], options: WatchOptions): Promise<never> {
  const watched = new Map<string, Watched>();
  const watchedOf = (job: Job): Watched => getOrCreate(watched, job.output, () => ({ paths: [], seenSince: 0 }));
  let lastError: string | undefined;
  const tryToPlan = (isFirst: boolean): Plan | undefined => {
    try {
      const plan = planJobs(inputs, options);
      lastError = undefined;
      return plan;
    } catch (thrown) {
      const error = describeError(thrown);
      // An empty folder is worth watching; wrong flags will never come right.
      if (isFirst && error.code !== 'NO_MODELS') throw thrown;
      if (error.message !== lastError) options.onError(error);
      lastError = error.message;
      return undefined;
    }
  };

  return withPool(options, async (pool) => {
    for (let isFirst = true; ; isFirst = false) {
      const pollStart = Date.now();
      const plan = tryToPlan(isFirst);
      const jobs = plan?.jobs ?? [];
      const due = jobs.filter((job) => isSettledChange(job, watchedOf(job)) || isFirst);
      const pollMs = Date.now() - pollStart;
      if (plan && due.length > 0) {
        const startedAt = Date.now();
        const round = await runJobs(
          { ...plan, jobs: due },
          {
            pool,
            force: options.force && isFirst,
            prune: options.prune,
            thumbnails: options.thumbnails,
            onAsset: options.onAsset,
            onActivity: options.onActivity,
            onOutcome: (job, { result, dependencies: { files, probed } }) => {
              watchedOf(job).result = isSkipped(job, result) ? undefined : result;
              noteConverted(job, watchedOf(job), [...files, ...probed], startedAt);
            },
          },
        );
        await options.onRound(
          round,
          jobs.flatMap((job) => watchedOf(job).result ?? []),
        );
      }
      // A large tree is polled less often, so that watching never takes much of a core.
      await sleep(Math.max(POLL_MS, pollMs * 5));
    }
  });
}

function stateOf(job: Job, paths: string[]): string {
  const stats = [job.input, ...listOptionFiles(job.options), ...paths].map(statOrNothing);
  return JSON.stringify([job, stats.map((file) => file && `${file.size} ${file.mtimeNs} ${file.ctimeNs}`)]);
}

function isSettledChange(job: Job, asset: Watched): boolean {
  const state = stateOf(job, asset.paths);
  if (state !== asset.seen) Object.assign(asset, { seen: state, seenSince: Date.now() });
  return state !== asset.converted && Date.now() - asset.seenSince >= SETTLE_MS;
}

function noteConverted(job: Job, asset: Watched, paths: string[], startedAt: number): void {
  const isSavedSince = [job.input, ...paths].some((path) => wasChangedSince(path, startedAt));
  asset.paths = paths;
  asset.converted = isSavedSince ? undefined : stateOf(job, paths);
}

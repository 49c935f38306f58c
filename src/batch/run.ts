import { dirname, join } from 'node:path';
import { removeTemporaryFiles } from '../io/write/atomic.js';
import { reportUnknownOptions } from '../pipeline/option-values.js';
import { ASSET_OPTIONS } from '../pipeline/options.js';
import { sortFindings, type Progress } from '../pipeline/report.js';
import { secondsSince } from '../pipeline/stopwatch.js';
import { sum } from '../support/collections.js';
import { forEachLimited } from '../support/concurrency.js';
import { describeError } from '../support/errors.js';
import { withPool, type WorkerPool } from '../support/pool.js';
import { CACHE_FOLDER, readCache } from './cache.js';
import type { JobOutcome, Work } from './convert-job.js';
import { reportOrphans } from './orphans.js';
import { planJobs, type Plan } from './plan.js';
import { isSkipped, summarize } from './summarize.js';
import type { AssetResult, BatchOptions, BatchReport, Job } from './types.js';
import { estimateWork } from './workload.js';

export interface BatchProgress {
  /** Assets that have ended, and all of them. */
  done: number;
  total: number;
  /** An estimate; absent until an asset has been converted. */
  secondsLeft?: number;
  /** Whether this asset is an STL or PLY that gave no output, which is only a warning. */
  isSkipped?: boolean;
}

/** An asset that is being converted. */
export interface BatchActivity extends Pick<BatchProgress, 'done' | 'total'> {
  input: string;
  /** Known only for an asset that is large enough to get all the threads. */
  step?: Progress;
}

export interface BatchHooks {
  /** Called as each asset starts, and at each step of a large one. */
  onActivity?: (activity: BatchActivity) => void;
  /** Called as each asset ends, in no fixed order. */
  onAsset?: (result: AssetResult, progress: BatchProgress) => void;
}

const KNOWN_OPTIONS = [
  ...Object.keys(ASSET_OPTIONS),
  ...([
    'output',
    'force',
    'prune',
    'shard',
    'config',
    'threads',
    'pool',
    'tempDirectory',
    'allowOutsideBuffers',
    'onAsset',
    'onActivity',
    'thumbnails',
    'signal',
  ] satisfies (keyof (BatchOptions & RunOptions))[]),
];

/**
 * Converts the assets that files, folders and globs name, skipping those that are unchanged. A bad asset is a result
 * with the status `failed`; only a mistake in the options, or two assets with one output, throws.
 *
 * ```ts
 * const { converted, failed } = await convertAll(['art'], { output: 'out', fit: true });
 * ```
 */
export async function convertAll(inputs: string[], options: BatchOptions & BatchHooks = {}): Promise<BatchReport> {
  const plan = planJobs(inputs, options);
  const report = await withPool(options, (pool) => runJobs(plan, { ...options, pool })).catch(
    async (error: unknown) => {
      // A worker that was stopped may have been writing.
      await clearFolders(plan.jobs);
      throw error;
    },
  );
  return { ...report, findings: [...reportUnknownOptions(options, KNOWN_OPTIONS), ...report.findings] };
}

export interface RunOptions extends BatchHooks {
  pool: WorkerPool;
  force?: boolean;
  prune?: boolean;
  thumbnails?: boolean;
  onOutcome?: (job: Job, outcome: JobOutcome) => void;
}

export async function runJobs(plan: Plan, options: RunOptions): Promise<BatchReport> {
  const { jobs } = plan;
  const start = performance.now();
  const results = new Map<Job, AssetResult>();
  const record = (job: Job, { result, dependencies }: JobOutcome, secondsLeft?: number): void => {
    results.set(job, result);
    options.onOutcome?.(job, { result, dependencies });
    options.onAsset?.(result, {
      done: results.size,
      total: jobs.length,
      secondsLeft,
      isSkipped: isSkipped(job, result),
    });
  };

  await clearFolders(jobs);
  const works: Work[] = [];
  for (const job of jobs) {
    const cached = options.force ? undefined : await readCache(job);
    const thumbnails = options.thumbnails && cached?.thumbnails;
    if (!cached || (options.thumbnails && !thumbnails))
      works.push({ job, cached, wantsThumbnails: options.thumbnails });
    else
      record(job, { ...cached, result: { status: 'unchanged', ...cached.report, ...(thumbnails && { thumbnails }) } });
  }
  await convertJobs(works, options.pool, record, ({ input }, step) =>
    options.onActivity?.({ input, step, done: results.size, total: jobs.length }),
  );
  const orphans = await reportOrphans(plan, options.prune);
  const report = summarize(plan, results, secondsSince(start));
  return { ...report, findings: sortFindings([...plan.findings, ...report.findings, ...orphans]) };
}

async function clearFolders(jobs: Job[]): Promise<void> {
  const folders = jobs.flatMap(({ output, root }) => [dirname(output), ...(root ? [join(root, CACHE_FOLDER)] : [])]);
  for (const folder of new Set(folders)) await removeTemporaryFiles(folder);
}

/**
 * An asset is converted whole on one worker, which costs no messages. But one that is more than a thread's share of
 * what is left would leave the other threads idle, so it is converted here, with its textures split across them all.
 */
async function convertJobs(
  works: Work[],
  pool: WorkerPool,
  record: (job: Job, outcome: JobOutcome, secondsLeft: number) => void,
  onActivity: (job: Job, step?: Progress) => void,
): Promise<void> {
  const queue = works.map((work) => ({ work, cost: estimateWork(work.job) })).sort((a, b) => b.cost - a.cost);
  const total = sum(queue, ({ cost }) => cost);
  const start = performance.now();
  let left = total;
  await forEachLimited(
    queue,
    () => 1 / pool.threads,
    async ({ work, cost }) => {
      const { job } = work;
      onActivity(job);
      const outcome = await (pool.threads <= 1 || cost > left / pool.threads
        ? (await import('./convert-job.js')).convertJob(work, pool, (step) => onActivity(job, step))
        : convertOnWorker(work, pool));
      pool.signal?.throwIfAborted();
      left -= cost;
      record(job, outcome, (secondsSince(start) * left) / (total - left));
    },
  );
}

async function convertOnWorker(work: Work, pool: WorkerPool): Promise<JobOutcome> {
  // sharp's native libraries must be loaded by the main thread too, or they are unloaded when a worker ends.
  await import('../image/sharp.js');
  const { convertJob } = await import('./convert-job.js');
  try {
    return await pool.run(
      {
        moduleUrl: new URL('./convert-job.js', import.meta.url).href,
        name: 'convertJob',
        run: (own: Work) => convertJob(own, pool),
      },
      work,
    );
  } catch (error) {
    // The worker itself died, most likely out of memory; the pool replaces it.
    const { input, output } = work.job;
    const result: AssetResult = { status: 'failed', input, output, error: describeError(error, input) };
    return { result, dependencies: { files: [], probed: [] } };
  }
}

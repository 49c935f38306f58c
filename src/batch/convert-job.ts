import { convert } from '../pipeline/convert.js';
import type { Dependencies } from '../pipeline/inputs.js';
import type { Progress } from '../pipeline/report.js';
import { describeError } from '../support/errors.js';
import { WorkerPool } from '../support/pool.js';
import { cacheThumbnails, writeCache, type Cached } from './cache.js';
import type { AssetResult, Job } from './types.js';

export interface JobOutcome {
  result: AssetResult;
  dependencies: Dependencies;
}

export interface Work {
  job: Job;
  wantsThumbnails?: boolean;
  /** The report and files of an asset that is unchanged, and lacks only its thumbnails. */
  cached?: Cached;
}

/** Converts one asset and records it in the cache. Failure is a result, so that it does not stop the others. */
export async function convertJob(
  { job, wantsThumbnails, cached }: Work,
  pool: WorkerPool = new WorkerPool(1),
  onProgress?: (progress: Progress) => void,
): Promise<JobOutcome> {
  const { input, output } = job;
  const dependencies: Dependencies = cached?.dependencies ?? { files: [], probed: [] };
  const onDependencies = ({ files, probed }: Dependencies): void => {
    dependencies.files.push(...files);
    dependencies.probed.push(...probed);
  };
  try {
    const startedAt = Date.now();
    const report =
      cached?.report ??
      (await convert(input, { ...job.options, output, pool, signal: pool.signal, onDependencies, onProgress }));
    if (report.written && !cached) await writeCache(job, { report, dependencies }, startedAt);
    const result: AssetResult = { status: cached ? 'unchanged' : report.written ? 'converted' : 'rejected', ...report };
    if (wantsThumbnails && report.written) {
      result.thumbnails = await (await import('../preview/thumbnails.js')).drawThumbnails(report, job.options);
      await cacheThumbnails(job, result.thumbnails);
    }
    return { result, dependencies };
  } catch (error) {
    return { result: { status: 'failed', input, output, error: describeError(error, input) }, dependencies };
  }
}

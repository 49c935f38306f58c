import { convert } from '../pipeline/convert.js';
import type { Dependencies } from '../pipeline/inputs.js';
import { describeError } from '../support/errors.js';
import { WorkerPool } from '../support/pool.js';
import { writeCache } from './cache.js';
import type { AssetResult, Job } from './types.js';

export interface JobOutcome {
  result: AssetResult;
  dependencies: Dependencies;
}

/** Converts one asset and records it in the cache. Failure is a result, so that it does not stop the others. */
export async function convertJob(job: Job, pool: WorkerPool = new WorkerPool(1)): Promise<JobOutcome> {
  const { input, output } = job;
  const dependencies: Dependencies = { files: [], probed: [] };
  const onDependencies = ({ files, probed }: Dependencies): void => {
    dependencies.files.push(...files);
    dependencies.probed.push(...probed);
  };
  try {
    const startedAt = Date.now();
    const report = await convert(input, { ...job.options, output, pool, onDependencies });
    if (report.written) await writeCache(job, { report, dependencies }, startedAt);
    return { result: { status: report.written ? 'converted' : 'rejected', ...report }, dependencies };
  } catch (error) {
    return { result: { status: 'failed', input, output, error: describeError(error, input) }, dependencies };
  }
}

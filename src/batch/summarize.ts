import { causeOf } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { skippedFile } from './find.js';
import type { Plan } from './plan.js';
import { missesLimit, type AssetResult, type BatchReport, type Job } from './types.js';

/** An optional model that gave no output, or a file of animation alone, is a warning of the run, and none of its assets. */
export function isSkipped({ isOptional }: Job, result: AssetResult): boolean {
  if (result.status === 'failed' && result.error.code === 'ANIMATION_ONLY') return true;
  // A broken installation is no fault of the file.
  if (result.status === 'failed') return isOptional === true && result.error.code !== 'SHARP_UNAVAILABLE';
  return isOptional === true && result.status === 'rejected';
}

export function summarize({ jobs, allJobs }: Plan, results: Map<Job, AssetResult>, seconds: number): BatchReport {
  const skipped = new Set(jobs.filter((job) => isSkipped(job, results.get(job)!)));
  // A run that has nothing to show for itself has not passed.
  if (skipped.size === allJobs.length) skipped.clear();
  const counted = jobs.filter((job) => !skipped.has(job));
  const assets = counted.map((job) => results.get(job)!);
  const count = (status: AssetResult['status']): number => assets.filter((asset) => asset.status === status).length;
  const hasOnlyOptional = allJobs.every(({ isOptional }) => isOptional);
  return {
    converted: count('converted'),
    unchanged: count('unchanged'),
    rejected: count('rejected'),
    failed: count('failed'),
    missesLimit: jobs.some((job) => {
      const result = results.get(job)!;
      return (hasOnlyOptional || !job.isOptional) && result.status !== 'failed' && missesLimit(result, job.options);
    }),
    seconds,
    assets,
    findings: [...skipped].map((job) => describeSkip(results.get(job)!)),
  };
}

function describeSkip(result: AssetResult): Finding {
  if (result.status === 'failed') return skippedFile(result.input, causeOf(result).replace(/\.$/, ''));
  const { message, remedy } = result.findings.find(({ severity }) => severity === 'error')!;
  return skippedFile(result.input, `-strict held it back: ${message}`, remedy);
}

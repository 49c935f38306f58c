import { dirname } from 'node:path';
import { Configs, jobOptions } from '../../batch/config.js';
import { isSingleFile } from '../../batch/find.js';
import { missesLimit, type AssetResult } from '../../batch/types.js';
import { removeTemporaryFiles } from '../../io/write/atomic.js';
import { singleOutputPath } from '../../io/write/output-path.js';
import { convert } from '../../pipeline/convert.js';
import type { Progress } from '../../pipeline/report.js';
import { formatConversion, formatFindings } from '../format.js';
import { BREAKS_LIMIT, DONE, type Invocation } from '../invocation.js';
import type { Terminal } from '../terminal.js';
import type { ConvertFlags } from './convert-flags.js';

export async function run(invocation: Invocation<ConvertFlags>): Promise<number> {
  const { inputs, flags } = invocation;
  if (flags.report) (await import('../../preview/html.js')).assertPagePath(flags.report);
  if (isSingleFile(inputs) && !flags.watch && !flags.shard) return convertOne(invocation);
  return (await import('./convert-many.js')).run(invocation);
}

async function convertOne({ inputs: [input], flags, terminal }: Invocation<ConvertFlags>): Promise<number> {
  const options = jobOptions(input, flags, new Configs(flags.config));
  const output = singleOutputPath(input, flags.o);
  const report = await convert(input, {
    ...options,
    output,
    threads: flags.threads,
    psnr: flags.report !== undefined || terminal.json,
    onProgress: (progress) => showProgress(progress, terminal),
  });
  terminal.hideProgress();
  await removeTemporaryFiles(dirname(output));

  const isRefused = missesLimit(report, options);
  if (terminal.json) terminal.answerJson(report);
  else terminal.say(formatConversion(report, terminal));
  if (isRefused && terminal.quiet) {
    terminal.complain(
      formatFindings(
        report.findings.filter(({ severity }) => severity === 'error'),
        terminal,
      ),
    );
  }
  if (flags.report) {
    const result: AssetResult = { ...report, status: report.written ? 'converted' : 'rejected' };
    await (await import('../report-page.js')).writeReportPage(flags.report, [result], terminal);
  }
  return isRefused ? BREAKS_LIMIT : DONE;
}

/** The share of a typical conversion that is over when each stage starts, and what it is called. */
const STAGES: Record<Progress['stage'], [number, string]> = {
  read: [0, 'Reading'],
  merge: [0.05, 'Merging levels'],
  normalize: [0.07, 'Normalising'],
  fit: [0.1, 'Fitting'],
  textures: [0.15, 'Compressing textures'],
  export: [0.85, 'Exporting'],
  check: [0.9, 'Checking'],
  write: [0.97, 'Writing'],
};

function showProgress({ stage, done, total }: Progress, terminal: Terminal): void {
  const [start, label] = STAGES[stage];
  if (total === 0) terminal.showProgress(start, label);
  else terminal.showProgress(start + ((STAGES.export[0] - start) * done) / total, `${label}, ${done} of ${total}`);
}

import { dirname, parse } from 'node:path';
import { Configs, jobOptions } from '../../batch/config.js';
import { isSingleFile } from '../../batch/find.js';
import { missesLimit, type AssetResult, type Job } from '../../batch/types.js';
import { removeTemporaryFiles } from '../../io/write/atomic.js';
import { assertWritableFile, assertWritableName, singleOutputPath } from '../../io/write/output-path.js';
import { convert } from '../../pipeline/convert.js';
import { badOption } from '../../pipeline/option-values.js';
import type { ConvertReport } from '../../pipeline/report.js';
import { ConvertError, describeError } from '../../support/errors.js';
import { conversionTitle, formatConversion, formatErrors } from '../format.js';
import { BREAKS_LIMIT, DONE, type Invocation } from '../invocation.js';
import { trackProgress } from '../progress.js';
import { assertInputsExist } from '../slips.js';
import { printable, type Terminal } from '../terminal.js';
import type { ConvertFlags } from './convert-flags.js';

export async function run(invocation: Invocation<ConvertFlags>): Promise<number> {
  const { inputs, flags } = invocation;
  if (flags.report) {
    (await import('../../preview/html.js')).assertPagePath(flags.report);
    assertWritableFile(flags.report);
  }
  for (const path of [flags.o, flags.tempDirectory]) if (path !== undefined) assertWritableName(path);
  const isSingle = isSingleFile(inputs);
  if (isSingle && flags.prune) throw badOption('-prune removes the outputs of a folder run. Name a folder or a glob.');
  if (isSingle && !flags.watch && !flags.shard) return convertOne(invocation);
  assertInputsExist(inputs, flags.watch === true);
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
    // A bake takes long enough to be worth stopping.
    onFinding: ({ code, message, remedy }) => {
      if (code === 'SIZE_UNLIKELY' && (options.light || options.occlusion) && !terminal.json && !terminal.quiet)
        terminal.complain([printable(`${input}: ${message}: ${remedy}`)]);
    },
    onProgress: trackProgress(options, (share, label) => terminal.showProgress(share, label)),
  }).catch(async (error: unknown) => {
    // A page from an earlier run would otherwise go on saying that all is well.
    terminal.hideProgress();
    await writeReport({ status: 'failed', input, output, error: describeError(error, input) }, flags, terminal);
    throw error;
  });
  terminal.hideProgress();
  await removeTemporaryFiles(dirname(output));

  if (terminal.json) terminal.answerJson(report);
  else terminal.say(formatConversion(report, terminal));
  if (terminal.quiet && !report.ok) terminal.complain(formatErrors(conversionTitle(report), report, terminal));
  if (flags.report) {
    const thumbnails = report.written
      ? await (await import('../../preview/thumbnails.js')).drawThumbnails(report, options)
      : undefined;
    await writeReport({ ...report, thumbnails, status: report.written ? 'converted' : 'rejected' }, flags, terminal);
  }
  if (flags.preview && report.written) await showResult(report, options, terminal);
  return missesLimit(report, options) ? BREAKS_LIMIT : DONE;
}

async function writeReport(result: AssetResult, { report }: ConvertFlags, terminal: Terminal): Promise<void> {
  if (report) await (await import('../report-page.js')).writeReportPage(report, [result], [], terminal);
}

/** The conversion stands even if its page cannot be made. */
async function showResult(
  { input, output, findings }: ConvertReport,
  { colors, allowOutsideBuffers }: Job['options'],
  terminal: Terminal,
): Promise<void> {
  const [{ preview }, { choosePagePath }, { showPage }] = await Promise.all([
    import('../../preview/preview.js'),
    import('../page-folder.js'),
    import('../browser.js'),
  ]);
  try {
    const page = await preview(output, {
      source: input,
      output: choosePagePath(parse(input).name),
      findings,
      colors,
      allowOutsideBuffers,
    });
    await showPage(page.output, terminal);
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    terminal.complain([printable(`No preview: ${error.message}`)]);
  }
}

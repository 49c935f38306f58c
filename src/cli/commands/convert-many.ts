import { setFlagsFromString } from 'node:v8';
import { convertAll } from '../../batch/run.js';
import type { AssetResult, BatchReport } from '../../batch/types.js';
import { watch } from '../../batch/watch.js';
import { BatchProgressLine } from '../batch-progress.js';
import { printBatchSummary } from '../batch-summary.js';
import { showPage } from '../browser.js';
import { BREAKS_LIMIT, DONE, FAILED, type Invocation } from '../invocation.js';
import { choosePagePath } from '../page-folder.js';
import { writeReportPage } from '../report-page.js';
import type { ConvertFlags } from './convert-flags.js';

/** Flags that are no options of the library, which would report them as unknown. */
const COMMAND_ONLY = {
  o: undefined,
  watch: undefined,
  report: undefined,
  preview: undefined,
  json: undefined,
  quiet: undefined,
  help: undefined,
  version: undefined,
};

export async function run({ inputs, flags, terminal }: Invocation<ConvertFlags>): Promise<number> {
  // V8 would otherwise let the garbage of thousands of assets pile up before it collects any.
  setFlagsFromString('--heap-growing-percent=25');
  const page = flags.report ?? (flags.preview ? choosePagePath('report') : undefined);
  const progress = new BatchProgressLine(terminal);
  const options = { ...flags, output: flags.o, thumbnails: page !== undefined, ...COMMAND_ONLY, ...progress.hooks };
  let isShown = !flags.preview;
  const told = new Set<string>();
  const finish = async (report: BatchReport, all: AssetResult[]): Promise<void> => {
    progress.stop();
    // A watch finds the same files to skip in every round.
    const findings = report.findings.filter((finding) => !told.has(JSON.stringify(finding)));
    for (const finding of findings) told.add(JSON.stringify(finding));
    printBatchSummary({ ...report, findings }, terminal);
    if (terminal.json)
      terminal.answerJson({ ...report, assets: report.assets.map((asset) => ({ ...asset, thumbnails: undefined })) });
    if (page) await writeReportPage(page, all, report.findings, terminal);
    if (page && !isShown) await showPage(page, terminal);
    isShown = true;
  };

  if (!flags.watch) {
    const report = await convertAll(inputs, options).finally(() => progress.stop());
    await finish(report, report.assets);
    return report.failed > 0 ? FAILED : report.missesLimit ? BREAKS_LIMIT : DONE;
  }

  return watch(inputs, {
    ...options,

    onError: (error) => terminal.showError(error),
    onRound: async (round, all) => {
      await finish(round, all);
      terminal.say(['Watching for changes. Ctrl-C stops.']);
    },
  });
}

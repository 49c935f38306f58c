import { setFlagsFromString } from 'node:v8';
import { convertAll, type BatchHooks } from '../../batch/run.js';
import type { AssetResult, BatchReport } from '../../batch/types.js';
import { watch } from '../../batch/watch.js';
import { describeStatus } from '../../pipeline/describe-report.js';
import { printBatchSummary } from '../batch-summary.js';
import { formatSeconds } from '../format.js';
import { BREAKS_LIMIT, DONE, FAILED, type Invocation } from '../invocation.js';
import { writeReportPage } from '../report-page.js';
import { printable, type Terminal } from '../terminal.js';
import type { ConvertFlags } from './convert-flags.js';

/** Flags that are no options of the library, which would report them as unknown. */
const COMMAND_ONLY = {
  o: undefined,
  watch: undefined,
  report: undefined,
  json: undefined,
  quiet: undefined,
  help: undefined,
  version: undefined,
};

export async function run({ inputs, flags, terminal }: Invocation<ConvertFlags>): Promise<number> {
  // V8 would otherwise let the garbage of thousands of assets pile up before it collects any.
  setFlagsFromString('--heap-growing-percent=25');
  const options = { ...flags, output: flags.o, ...COMMAND_ONLY };
  const told = new Set<string>();
  const finish = async (report: BatchReport, all: AssetResult[]): Promise<void> => {
    terminal.hideProgress();
    // A watch finds the same files to skip in every round.
    const findings = report.findings.filter((finding) => !told.has(JSON.stringify(finding)));
    for (const finding of findings) told.add(JSON.stringify(finding));
    printBatchSummary({ ...report, findings }, terminal);
    if (terminal.json) terminal.answerJson(report);
    if (flags.report) await writeReportPage(flags.report, all, report.findings, terminal);
  };

  if (!flags.watch) {
    const report = await convertAll(inputs, { ...options, onAsset: progressPrinter(terminal) });
    await finish(report, report.assets);
    return report.failed > 0 ? FAILED : report.missesLimit ? BREAKS_LIMIT : DONE;
  }

  return watch(inputs, {
    ...options,
    onAsset: progressPrinter(terminal),
    onError: (error) => terminal.showError(error),
    onRound: async (round, all) => {
      await finish(round, all);
      terminal.say(['Watching for changes. Ctrl-C stops.']);
    },
  });
}

/** One bar on a terminal; elsewhere a line for each asset that took work. */
function progressPrinter(terminal: Terminal): BatchHooks['onAsset'] {
  return (result, { done, total, secondsLeft, isSkipped }) => {
    const left =
      secondsLeft === undefined ? '' : `, about ${formatSeconds(Math.ceil(secondsLeft)).replace('.00', '')} left`;
    if (terminal.isInteractive) terminal.showProgress(done / total, `${done} of ${total}${left}  ${result.input}`);
    else if (result.status !== 'unchanged' && !terminal.json)
      terminal.say([printable(`[${done}/${total}] ${isSkipped ? 'skipped' : describeStatus(result)} ${result.input}`)]);
  };
}

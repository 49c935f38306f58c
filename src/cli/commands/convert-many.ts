import { setFlagsFromString } from 'node:v8';
import { convertAll, type BatchHooks } from '../../batch/run.js';
import type { AssetResult, BatchReport } from '../../batch/types.js';
import { watch } from '../../batch/watch.js';
import { causeOf } from '../../support/errors.js';
import { commonFolder, counted, formatBytes, formatCount } from '../../support/text.js';
import { formatFinding, formatSeconds } from '../format.js';
import { BREAKS_LIMIT, DONE, FAILED, type Invocation } from '../invocation.js';
import { writeReportPage } from '../report-page.js';
import { formatTable } from '../table.js';
import { printable, type Terminal } from '../terminal.js';
import type { ConvertFlags } from './convert-flags.js';

export async function run({ inputs, flags, terminal }: Invocation<ConvertFlags>): Promise<number> {
  // V8 would otherwise let the garbage of thousands of assets pile up before it collects any.
  setFlagsFromString('--heap-growing-percent=25');
  const options = { ...flags, output: flags.o };
  const finish = async (report: BatchReport, all: AssetResult[]): Promise<void> => {
    terminal.hideProgress();
    printSummary(report, terminal);
    if (terminal.json) terminal.answerJson(report);
    if (flags.report) await writeReportPage(flags.report, all, terminal);
  };

  if (!flags.watch) {
    const report = await convertAll(inputs, { ...options, onAsset: progressPrinter(terminal) });
    await finish(report, report.assets);
    return report.failed > 0 ? FAILED : report.missesLimit ? BREAKS_LIMIT : DONE;
  }

  return watch(inputs, {
    ...options,
    onAsset: progressPrinter(terminal),
    onError: ({ message }) => terminal.showError(message),
    onRound: async (round, all) => {
      await finish(round, all);
      terminal.say(['Watching for changes. Ctrl-C stops.']);
    },
  });
}

/** One bar on a terminal; elsewhere a line for each asset that took work. */
function progressPrinter(terminal: Terminal): BatchHooks['onAsset'] {
  return (result, { done, total, secondsLeft }) => {
    const left =
      secondsLeft === undefined ? '' : `, about ${formatSeconds(Math.ceil(secondsLeft)).replace('.00', '')} left`;
    if (terminal.isInteractive) terminal.showProgress(done / total, `${done} of ${total}${left}  ${result.input}`);
    else if (result.status !== 'unchanged' && !terminal.json)
      terminal.say([printable(`[${done}/${total}] ${result.status} ${result.input}`)]);
  };
}

const STATUS_ORDER: AssetResult['status'][] = ['unchanged', 'converted', 'rejected', 'failed'];

function printSummary(report: BatchReport, terminal: Terminal): void {
  const isTrouble = ({ status }: AssetResult): boolean => status === 'failed' || status === 'rejected';
  const shown = report.assets.filter((asset) => isTrouble(asset) || !(terminal.quiet || terminal.json));
  shown.sort((a, b) => STATUS_ORDER.indexOf(a.status) - STATUS_ORDER.indexOf(b.status));
  const folder = commonFolder(report.assets.map(({ input }) => input));
  const rows = shown.flatMap((asset) => tableRows(asset, asset.input.slice(folder.length), terminal.quiet));
  if (rows.length > 0) terminal.complain([...(folder ? [printable(`In ${folder}`)] : []), ...formatTable(rows)]);

  const counts = (['converted', 'unchanged', 'rejected', 'failed'] as const)
    .filter((status) => status !== 'rejected' || report.rejected > 0)
    .map((status) => `${formatCount(report[status])} ${status}`);
  const unloadable = report.assets.filter((asset) => asset.status !== 'failed' && asset.written && !asset.ok).length;
  const warning = unloadable > 0 ? `; ${terminal.paint('red', `${counted(unloadable, 'output')} will not load`)}` : '';
  terminal.say([`${counts.join(', ')} in ${formatSeconds(report.seconds)}${warning}`]);
}

function tableRows(asset: AssetResult, name: string, errorsOnly: boolean): string[][] {
  const { status } = asset;
  if (status === 'failed') return [[status, name, causeOf(asset)]];
  const reasons = asset.findings
    .filter(({ severity }) => severity === 'error' || (severity === 'warning' && !errorsOnly))
    .map((finding) => `${finding.severity}: ${formatFinding(finding)}`);
  const counts = asset.levels.map(({ triangles }) => triangles);
  const triangles = [...counts.slice(0, -1).map(formatCount), counted(counts.at(-1)!, 'triangle')].join(' / ');
  const outcome = asset.written
    ? `${triangles}, ${formatBytes(asset.fileBytes.after)}`
    : 'not written, because of -strict';
  return [[status, name, outcome], ...reasons.map((reason) => ['', '', reason])];
}

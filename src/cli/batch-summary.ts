import type { AssetResult, BatchReport } from '../batch/types.js';
import { describeLikeness, describeStatus } from '../pipeline/describe-report.js';
import { groupBy } from '../support/collections.js';
import { causeOf } from '../support/errors.js';
import { foldFindings } from '../support/fold-findings.js';
import { commonFolder, counted, formatBytes, formatCount } from '../support/text.js';
import { resolveTarget } from '../targets/resolve.js';
import { formatFold, formatRunFindings, formatSeconds } from './format.js';
import { formatTable } from './table.js';
import { errorLines, printable, type Terminal } from './terminal.js';

/** The worst come last, where the eye ends. */
const STATUS_ORDER = ['unchanged', 'converted', 'misses a limit', 'will not load', 'rejected', 'failed'];

export function printBatchSummary(report: BatchReport, terminal: Terminal): void {
  const isTrouble = (asset: AssetResult): boolean => asset.status === 'failed' || !asset.ok;
  const rank = (asset: AssetResult): number => STATUS_ORDER.indexOf(describeStatus(asset));
  const shown = report.assets
    .filter((asset) => isTrouble(asset) || !(terminal.quiet || terminal.json))
    .sort((a, b) => rank(a) - rank(b));
  const folder = commonFolder(report.assets.map(({ input }) => input));
  const rows = formatTable(
    shown.map((asset) => [describeStatus(asset), asset.input.slice(folder.length), describeOutcome(asset)]),
  );
  const lines = shown.flatMap((asset, at) => [rows[at], ...listReasons(asset, terminal).map((line) => `    ${line}`)]);
  if (lines.length > 0) terminal.complain([...(folder ? [printable(`In ${folder}`)] : []), ...lines]);
  terminal.say([...formatRunFindings(report.findings, terminal), formatTotals(report, terminal)]);
}

function describeOutcome(asset: AssetResult): string {
  if (asset.status === 'failed') return causeOf(asset).split('\n')[0];
  if (!asset.written) return 'not written, because of -strict';
  const { levels, fileBytes, drawCalls } = asset;
  const counts = levels.map(({ triangles }) => triangles);
  return [
    [...counts.slice(0, -1).map(formatCount), counted(counts.at(-1)!, 'triangle')].join(' / '),
    formatBytes(fileBytes.after),
    describeLikeness({ ...levels[0], error: undefined }),
    resolveTarget(asset).viewer === 'inside' && drawCalls && counted(drawCalls.after, 'draw call'),
  ]
    .filter(Boolean)
    .join(', ');
}

function listReasons(asset: AssetResult, terminal: Terminal): string[] {
  if (asset.status === 'failed') return errorLines(asset.error).slice(1);
  const told = asset.findings.filter(
    ({ severity }) => severity === 'error' || (severity === 'warning' && !terminal.quiet),
  );
  return foldFindings(told).map((fold) => `${fold.severity}: ${formatFold(fold, terminal)}`);
}

function formatTotals(report: BatchReport, terminal: Terminal): string {
  const counts = (['converted', 'unchanged', 'rejected', 'failed'] as const)
    .filter((status) => status !== 'rejected' || report.rejected > 0)
    .map((status) => `${formatCount(report[status])} ${status}`);
  const skipped = report.findings.filter(({ code }) => code === 'FILE_SKIPPED').length;
  if (skipped > 0) counts.push(`${formatCount(skipped)} skipped`);
  const flawed = groupBy(
    report.assets.filter((asset) => asset.status !== 'failed' && asset.written && !asset.ok),
    describeStatus,
  );
  const warning = [...flawed]
    .map(
      ([status, { length }]) =>
        `; ${terminal.paint('red', `${counted(length, 'output')} ${length > 1 ? status.replace('misses', 'miss') : status}`)}`,
    )
    .join('');
  return `${counts.join(', ')} in ${formatSeconds(report.seconds)}${warning}`;
}

import type { AssetResult } from '../batch/types.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import { renderReportPage } from '../preview/report-page.js';
import type { Finding } from '../support/findings.js';
import { printable, type Terminal } from './terminal.js';

export async function writeReportPage(
  path: string,
  assets: AssetResult[],
  findings: Finding[],
  terminal: Terminal,
): Promise<void> {
  await writeFileAtomically(path, renderReportPage(assets, findings));
  if (!terminal.json) terminal.say([printable(`Report: ${path}`)]);
}

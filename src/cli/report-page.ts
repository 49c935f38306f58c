import type { AssetResult } from '../batch/types.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import { renderReportPage } from '../preview/report-page.js';
import { printable, type Terminal } from './terminal.js';

export async function writeReportPage(path: string, assets: AssetResult[], terminal: Terminal): Promise<void> {
  await writeFileAtomically(path, renderReportPage(assets));
  if (!terminal.json) terminal.say([printable(`Report: ${path}`)]);
}

import { pickTargetOptions } from '../../pipeline/settings.js';
import { preview, type PreviewOptions } from '../../preview/preview.js';
import { showPage } from '../browser.js';
import { DONE, type Invocation } from '../invocation.js';
import { printable } from '../terminal.js';

export async function run({
  inputs: [input],
  flags,
  terminal,
}: Invocation<PreviewOptions & { o?: string; open?: boolean }>): Promise<number> {
  const { o: output, source, allowOutsideBuffers } = flags;
  const report = await preview(input, { output, source, allowOutsideBuffers, ...pickTargetOptions(flags) });
  if (terminal.json) terminal.answerJson(report);
  else
    terminal.say([
      printable(`${input} → ${report.output}`),
      ...(flags.open ? [] : ['  Open it in a browser; it needs no network.']),
    ]);
  if (flags.open) await showPage(report.output, terminal);
  return DONE;
}

import { preview, type PreviewOptions } from '../../preview/preview.js';
import { DONE, type Invocation } from '../invocation.js';
import { printable } from '../terminal.js';

export async function run({
  inputs: [input],
  flags,
  terminal,
}: Invocation<PreviewOptions & { o?: string }>): Promise<number> {
  const { o: output, source, platform, minVersion, profile, allowOutsideBuffers } = flags;
  const report = await preview(input, { output, source, platform, minVersion, profile, allowOutsideBuffers });
  if (terminal.json) terminal.answerJson(report);
  else terminal.say([printable(`${input} → ${report.output}`), '  Open it in a browser; it needs no network.']);
  return DONE;
}

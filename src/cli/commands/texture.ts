import { formatLabel } from '../../targets/home/dds.js';
import { checkOutputExtension } from '../../io/write/output-path.js';
import { convertImage, type ConvertImageOptions } from '../../pipeline/convert-image.js';
import { counted, formatBytes } from '../../support/text.js';
import { formatFindings, formatSeconds } from '../format.js';
import { DONE, type Invocation } from '../invocation.js';
import { printable } from '../terminal.js';

type Flags = ConvertImageOptions & { o?: string; noMips?: boolean };

export async function run({ inputs: [input], flags, terminal }: Invocation<Flags>): Promise<number> {
  const { o, noMips, format, kind, quality, maxTextureSize, threads } = flags;
  const report = await convertImage(input, {
    output: o,
    mips: !noMips,
    format,
    kind,
    quality,
    maxTextureSize,
    threads,
  });
  const findings = checkOutputExtension(report.output, '.dds');
  const { output, width, height, mips, bytes, psnr, encodeSeconds } = report;
  if (terminal.json) {
    terminal.answerJson({ ...report, findings });
  } else {
    terminal.say([
      printable(`${input} → ${output}`),
      `  ${formatLabel(report)}, ${width}×${height}, ${counted(mips, 'mip')}, ${formatBytes(bytes)}, ` +
        `${psnr.toFixed(1)} dB, encoded in ${formatSeconds(encodeSeconds)}`,
      ...formatFindings(findings, terminal),
    ]);
  }
  return DONE;
}

import { formatLabel } from '../../home/dds.js';
import { convertImage, type ConvertImageOptions } from '../../pipeline/convert-image.js';
import { counted, formatBytes } from '../../support/text.js';
import { formatSeconds } from '../format.js';
import { DONE, type Invocation } from '../invocation.js';
import { printable } from '../terminal.js';

type Flags = ConvertImageOptions & { o?: string; noMips?: boolean };

export async function run({ inputs: [input], flags, terminal }: Invocation<Flags>): Promise<number> {
  const report = await convertImage(input, { ...flags, output: flags.o, mips: !flags.noMips });
  const { output, width, height, mips, bytes, psnr, encodeSeconds } = report;
  if (terminal.json) {
    terminal.answerJson(report);
  } else {
    terminal.say([
      printable(`${input} → ${output}`),
      `  ${formatLabel(report)}, ${width}×${height}, ${counted(mips, 'mip')}, ${formatBytes(bytes)}, ` +
        `${psnr.toFixed(1)} dB, encoded in ${formatSeconds(encodeSeconds)}`,
    ]);
  }
  return DONE;
}

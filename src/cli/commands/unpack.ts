import { unpack, type UnpackOptions } from '../../io/unpack.js';
import type { Finding } from '../../support/findings.js';
import { formatFindings } from '../format.js';
import { DONE, type Invocation } from '../invocation.js';
import { printable } from '../terminal.js';

type Flags = Pick<UnpackOptions, 'allowOutsideBuffers'> & { o?: string };

export async function run({ inputs: [input], flags, terminal }: Invocation<Flags>): Promise<number> {
  const findings: Finding[] = [];
  const files = await unpack(input, flags.o, { ...flags, onFinding: (finding) => findings.push(finding) });
  const [output, ...resources] = files;
  if (terminal.json) {
    terminal.answerJson({ input, output, files, findings });
  } else {
    const lines = [`${input} → ${output}`, ...resources.map((path) => `  ${path}`)].map(printable);
    terminal.say([...lines, ...formatFindings(findings, terminal)]);
  }
  return DONE;
}

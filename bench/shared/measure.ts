/** Times whole processes. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const LAUNCHER = fileURLToPath(new URL('../../bin/wmr-convert.js', import.meta.url));
export const GLTF_TRANSFORM = fileURLToPath(
  new URL('../../node_modules/@gltf-transform/cli/bin/cli.js', import.meta.url),
);
const REPORT_PEAK = fileURLToPath(new URL('report-peak.cjs', import.meta.url));

/** `--tiny` runs each suite once on a tiny input, to show that it still works. Its times mean nothing. */
export const TINY = process.argv.includes('--tiny');

export interface Measured {
  seconds: number;
  peakMiB: number;
  stdout: string;
}

/** Runs a Node script. Exit code 2, a broken limit, is no failure here. */
export function measure(script: string, ...args: string[]): Measured {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--require', REPORT_PEAK, script, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0 && status !== 2) throw new Error(`${args.join(' ')} failed: ${output[2]}`);
  return { seconds, peakMiB: Number(output[3]) / 1024, stdout: output[1]! };
}

/** Takes turns between the runs, so that a busy moment hits them alike, and gives the median run of each. */
export function medians(wanted: number, ...runs: (() => Measured)[]): Measured[] {
  const rounds = TINY ? 1 : wanted;
  const results = Array.from({ length: rounds }, () => runs.map((run) => run()));
  return runs.map((_, at) => results.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[rounds >> 1]);
}

export async function withScratch(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'wmr-bench-'));
  try {
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** As Markdown, ready for the manual. */
export function printTable(title: string, [head, ...rows]: (string | number)[][]): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

export function timeAndPeak({ seconds, peakMiB }: Measured): string[] {
  return [seconds.toFixed(2), peakMiB.toFixed(0)];
}

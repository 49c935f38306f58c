// Damages small models at random and reads or converts them. Each case has to end in a valid result or a clear refusal.
//
//   npx tsx test/inputs/fuzz/run.ts [cases] [seed] [a pattern for the damaged file's name]
//
// The files of a case that fails are kept, in the folder that its line names.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { makeSeeds } from './seeds';

const MAX_SECONDS = 30;
const MAX_MEGABYTES = 1024;
/** A new process now and then, so that the peak of memory belongs to a few cases. */
const CASES_A_PROCESS = 2500;

const [count = 1000, seed = 1] = process.argv.slice(2).map(Number);
const root = mkdtempSync(join(tmpdir(), 'wmr-fuzz-'));
const seeds = (await makeSeeds(root)).filter(({ target }) => new RegExp(process.argv[4] ?? '').test(target));
writeFileSync(join(root, 'seeds'), serialize(seeds));
const summary = { cases: 0, faults: 0, slowestSeconds: 0, peakMegabytes: 0, outcomes: {} };

function record({ outcome, fault, seconds = 0, megabytes = 0 }) {
  if (fault) console.error(`${join(root, `case-${summary.cases}`)}: ${fault}`);
  else summary.outcomes[outcome] = (summary.outcomes[outcome] ?? 0) + 1;
  summary.cases++;
  summary.faults += fault ? 1 : 0;
  summary.slowestSeconds = Math.max(summary.slowestSeconds, seconds);
  summary.peakMegabytes = Math.max(summary.peakMegabytes, megabytes);
}

/** Ends early, with a fault, at a case that hangs, crashes or takes too much memory. */
async function runProcess(end) {
  const script = fileURLToPath(new URL('cases.ts', import.meta.url));
  const args = ['--import', 'tsx', script, root, seed, summary.cases, end].map(String);
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), MAX_SECONDS * 1000);
  try {
    for await (const line of createInterface(child.stdout)) {
      watchdog.refresh();
      const result = JSON.parse(line);
      if (result.megabytes > MAX_MEGABYTES) return record({ ...result, fault: `took ${result.megabytes} MB` });
      record(result);
    }
    if (summary.cases < end) record({ fault: `crashed, or ran for over ${MAX_SECONDS} s` });
  } finally {
    clearTimeout(watchdog);
    child.kill('SIGKILL');
  }
}

while (summary.cases < count) await runProcess(Math.min(summary.cases + CASES_A_PROCESS, count));
console.log(JSON.stringify(summary));
if (summary.faults === 0) rmSync(root, { recursive: true });
process.exitCode = summary.faults === 0 ? 0 : 1;

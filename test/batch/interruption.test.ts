import { beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readTree, run, start, until } from '../helpers/command';
import { artFolder } from './art';

const COUNT = 40;
let folder;
let uninterrupted;

beforeAll(async () => {
  folder = await artFolder(...Array.from({ length: COUNT }, (_, index) => `m${index}.glb`));
  run(folder, 'art -o whole');
  uninterrupted = readTree(join(folder, 'whole'));
});

const moments = fc.sample(
  fc.tuple(fc.integer({ min: 1, max: COUNT / 2 }), fc.nat(6), fc.constantFrom('SIGKILL', 'SIGINT')),
  { seed: 11, numRuns: 5 },
);

test.each(moments)(
  'killed after %i outputs and %i ms by %s, a rerun gives the same bytes',
  async (written, delay, signal) => {
    const name = `out-${written}-${delay}`;
    const out = join(folder, name);
    const { child, ended } = start(folder, `art -o ${name}`);
    await until(() => existsSync(out) && readdirSync(out).length > written);
    await sleep(delay);
    child.kill(signal);
    await ended;

    const left = Object.entries(readTree(out)).filter(([file]) => file.endsWith('.glb'));
    expect(left.filter(([file, bytes]) => bytes !== uninterrupted[file])).toEqual([]);
    const { converted, unchanged } = run(folder, `art -o ${name} -json`).json;
    expect(converted + unchanged).toBe(COUNT);
    // Each thread may have been between writing an output and recording it.
    expect(unchanged).toBeGreaterThanOrEqual(left.length - availableParallelism());
    expect(readTree(out)).toEqual(uninterrupted);
  },
);

test('what a killed run left is cleared, and not what a live one is writing', () => {
  mkdirSync(join(folder, 'littered'));
  const [dead, live] = [spawnSync(process.execPath, ['-v']).pid, process.pid].map(
    (pid) => `.wmr-convert-${pid}-0123abcd.tmp`,
  );
  for (const name of [dead, live, 'notes.tmp']) writeFileSync(join(folder, 'littered', name), 'x');
  run(folder, 'art -o littered');
  expect(readTree(join(folder, 'littered'))).toEqual({ ...uninterrupted, [live]: btoa('x'), 'notes.tmp': btoa('x') });
});

test('two runs on one output folder do not corrupt it', async () => {
  const first = start(folder, 'art -o shared');
  await until(() => existsSync(join(folder, 'shared')));
  expect(await Promise.all([first.ended, start(folder, 'art -o shared -force').ended])).toEqual([0, 0]);
  expect(readTree(join(folder, 'shared'))).toEqual(uninterrupted);
});

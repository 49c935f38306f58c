import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';

test('damaged models end in a valid file or a clear error', () => {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', 'tsx', 'test/inputs/fuzz/run.ts', '500'],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([0, '']);
  const { cases, outcomes } = JSON.parse(stdout);
  expect(cases).toBe(500);
  // A fuzzer whose cases all fail at the door, or all pass, tests little.
  expect(Math.min(outcomes.read, outcomes.converted, outcomes.MODEL_INVALID)).toBeGreaterThan(50);
});

/** Folders of small textured assets: one run against one process each, a rerun, and ten times the assets. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { LAUNCHER, measure, printTable, timeAndPeak, TINY, withScratch } from './shared/measure.js';
import { scannedPng, writeTexturedModel } from './shared/textured.js';

export function benchBatch(): Promise<void> {
  return withScratch(async (scratch) => {
    const rows = [];
    const few = TINY ? 2 : 200;
    for (const count of [few, 10 * few]) {
      const [art, out] = ['art', 'out'].map((name) => join(scratch, `${name}${count}`));
      for (let seed = 0; seed < count; seed++)
        await writeTexturedModel(join(art, `${seed}.glb`), [await scannedPng(128, seed)]);
      if (count === few) {
        const runs = readdirSync(art).map((name) =>
          measure(LAUNCHER, join(art, name), '-o', join(scratch, 'single.glb')),
        );
        const seconds = runs.reduce((sum, run) => sum + run.seconds, 0);
        rows.push([count, 'One process each', ...timeAndPeak({ ...runs[0], seconds })]);
      }
      for (const kind of ['One run', 'Unchanged rerun'])
        rows.push([count, kind, ...timeAndPeak(measure(LAUNCHER, art, '-o', out, '-quiet'))]);
    }
    printTable('Assets with one 128 px texture each', [['Assets', 'Run', 'Seconds', 'Peak, MiB'], ...rows]);
  });
}

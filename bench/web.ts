/**
 * `-profile web` beside gltfpack and `gltf-transform optimize`. With WMR_LIKENESS set to a script that takes a source and
 * results, and prints a line of JSON with `unlikeness` and `holes` for each, those figures are in the table too.
 */
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { measureLevels } from '../dist/scene/level-stats.js';
import { readAsset, writeGlb } from '../dist/index.js';
import { GLTF_TRANSFORM, LAUNCHER, measure, printTable, withScratch } from './shared/measure.js';
import { listHeavyModels, runGltfpack } from './shared/peers.js';

const BUDGET = 20_000;

export function benchWeb(folder?: string): Promise<void> {
  return withScratch(async (scratch) => {
    const rows = [];
    for (const path of await listHeavyModels(folder, scratch)) {
      // gltfpack reads no Draco, so all get the model uncompressed.
      const [{ document }, input] = [await readAsset(path), join(scratch, 'in.glb')];
      await writeGlb(input, document);
      const ours =
        (...flags: string[]) =>
        (output: string) =>
          measure(LAUNCHER, input, '-profile', 'web', '-fit', ...flags, '-o', output);
      const runs = Object.entries({
        [`-max-triangles ${BUDGET}`]: ours('-max-triangles', String(BUDGET)),
        gltfpack: (output: string) => runGltfpack(input, output, BUDGET / measureLevels(document)[0].triangles, '-cc'),
        '-fit alone': ours(),
        optimize: (output: string) => measure(GLTF_TRANSFORM, 'optimize', input, output, '--texture-compress', 'webp'),
        '-max-file-size 1MB': ours('-max-file-size', '1MB'),
      }).map(([name, run], at) => {
        const output = join(scratch, `${at}.glb`);
        return { name, output, ...run(output) };
      });
      const looks = measureLikeness(
        input,
        runs.map(({ output }) => output),
      );
      for (const [at, { name, output, seconds }] of runs.entries())
        rows.push([
          basename(path),
          name,
          (statSync(output).size / 1e6).toFixed(2),
          seconds.toFixed(1),
          looks[at]?.unlikeness ?? '',
          looks[at]?.holes ?? '',
        ]);
    }
    printTable('-profile web and its peers, one run each', [
      ['Model', 'Run', 'MB', 'Seconds', 'Unlikeness', 'Holes'],
      ...rows,
    ]);
  });
}

function measureLikeness(source: string, results: string[]): { unlikeness: number; holes: number }[] {
  const script = process.env.WMR_LIKENESS;
  const lines = script
    ? measure(script, source, ...results, '--levels', '0', '--as-authored')
        .stdout.trim()
        .split('\n')
    : [];
  return lines.map((line) => JSON.parse(line));
}

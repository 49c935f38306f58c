/** Whole conversions, stage by stage, beside a plain resize with glTF-Transform's command. */
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findModels } from '../dist/batch/find.js';
import type { ConvertReport } from '../dist/index.js';
import {
  GLTF_TRANSFORM,
  LAUNCHER,
  measure,
  medians,
  printTable,
  timeAndPeak,
  withScratch,
  type Measured,
} from './shared/measure.js';

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

const STAGES = ['read', 'normalize', 'textures', 'export', 'check', 'write'] as const;

/** Without a folder, on the sample. */
export function benchConversions(folder?: string): Promise<void> {
  return withScratch(async (scratch) => {
    if (!folder) execFileSync(process.execPath, ['--import', 'tsx', inProject('samples/make.ts'), scratch]);
    const output = join(scratch, 'out.glb');
    const models = findModels([folder ?? join(scratch, 'lantern.glb')])
      .models.map(({ path }) => path)
      .filter((path) => /\.gl(b|tf)$/i.test(path));
    const convert = (path: string, ...flags: string[]): ConvertReport =>
      JSON.parse(measure(LAUNCHER, path, '-o', output, '-json', ...flags).stdout);
    const resize = (path: string): Measured =>
      measure(GLTF_TRANSFORM, 'resize', path, output, '--width', '512', '--height', '512');
    const rows = models.map((path) => {
      const [ours, peer] = medians(
        9,
        () => measure(LAUNCHER, path, '-o', output),
        () => resize(path),
      );
      const { stageSeconds } = convert(path);
      const stages = STAGES.map((stage) => Math.round(1000 * stageSeconds[stage]!));
      return [
        basename(path),
        ...timeAndPeak(ours),
        ...timeAndPeak(peer),
        (ours.seconds / peer.seconds).toFixed(2),
        ...stages,
      ];
    });
    const head = [
      'Model',
      'Seconds',
      'MiB',
      'resize, seconds',
      'resize, MiB',
      'Ratio',
      ...STAGES.map((stage) => `${stage}, ms`),
    ];
    printTable('Whole processes with default flags, median of 9; stages from one run with -json', [head, ...rows]);

    const sizes = models.map((path) => {
      const { fileBytes } = convert(path);
      const small = convert(path, '-fallbacks', 'small').fileBytes.after;
      resize(path);
      const figures = [fileBytes.before, fileBytes.after, small, statSync(output).size];
      return [basename(path), ...figures.map((size) => (size / 1e6).toFixed(2))];
    });
    printTable('Sizes in MB', [['Model', 'Source', 'Default', '-fallbacks small', 'resize'], ...sizes]);
  });
}

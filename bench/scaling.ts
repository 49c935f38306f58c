/** How time and memory grow with threads and with texels. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConvertReport } from '../dist/index.js';
import {
  LAUNCHER,
  measure,
  medians,
  printTable,
  timeAndPeak,
  TINY,
  withScratch,
  type Measured,
} from './shared/measure.js';
import { scannedPng, writeTexturedModel } from './shared/textured.js';

/** How many images, of what size, under what -max-texture-size. Four of 2048 px are what WaterBottle has. */
const MODELS = [
  [4, 2048, 512],
  [40, 2048, 512],
  [4, 2048, 2048],
  [40, 2048, 2048],
  [4, 4096, 4096],
];

export function benchScaling(): Promise<void> {
  return withScratch(async (scratch) => {
    const image = join(scratch, 'scan.png');
    writeFileSync(image, await scannedPng(TINY ? 64 : 2048, 0));
    const encode = (threads: number) => (): Measured => {
      const run = measure(LAUNCHER, 'texture', image, '-threads', String(threads), '-json');
      return { ...run, seconds: JSON.parse(run.stdout).encodeSeconds };
    };
    const [one, two] = medians(5, encode(1), encode(2)).map(({ seconds }) => seconds);
    printTable('Encoding one 2048 px image with mips, median of 5', [
      ['One thread, seconds', 'Two threads, seconds', 'Speed-up'],
      [one.toFixed(3), two.toFixed(3), (one / two).toFixed(2)],
    ]);

    const rows = [];
    for (const [count, size, limit] of TINY ? [[2, 64, 32]] : MODELS) {
      const [input, images] = [join(scratch, 'model.gltf'), [] as Uint8Array[]];
      for (let seed = 0; seed < count; seed++) images.push(await scannedPng(size, seed));
      await writeTexturedModel(input, images);
      const [run] = medians(3, () => measure(LAUNCHER, input, '-max-texture-size', String(limit), '-json'));
      const { fileBytes }: ConvertReport = JSON.parse(run.stdout);
      const perTexel = ((1e9 * run.seconds) / (count * size * size)).toFixed(0);
      rows.push([
        `${count} of ${size} px`,
        limit,
        (fileBytes.after / 2 ** 20).toFixed(0),
        ...timeAndPeak(run),
        perTexel,
      ]);
    }
    printTable('Generated models, median of 3', [
      ['Textures', 'Size limit', 'Output, MiB', 'Seconds', 'Peak, MiB', 'ns a source texel'],
      ...rows,
    ]);
  });
}

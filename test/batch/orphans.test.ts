import { expect, test } from '@jest/globals';
import { appendFileSync, copyFileSync, existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { run } from '../helpers/command';
import { copyStored } from '../released/contract';
import { artFolder, runFindings } from './art';

/** Converts `art` to `out`, and gives the means to change the folder and to run again. */
async function convertedFolder(...names) {
  const folder = await artFolder(...names);
  const at = (path) => join(folder, path);
  const again = async (input, options) =>
    (await convertAll([at(input)], { output: at('out'), threads: 1, ...options })).findings.map(({ place, code }) =>
      `${code} ${place.slice(folder.length + 1)}`.replaceAll('\\', '/'),
    );
  await again('art');
  return { folder, at, again };
}

test('the output of a renamed or deleted source is listed, and -prune removes it only if it is ours and unchanged', async () => {
  const { folder, at } = await convertedFolder('a.glb', 'deep/b.gltf', 'edited.glb', 'kept.glb');
  renameSync(at('art/a.glb'), at('art/new.glb'));
  for (const name of ['deep', 'edited.glb']) rmSync(at(`art/${name}`), { recursive: true });
  appendFileSync(at('out/edited.glb'), 'mine');
  copyFileSync(at('out/a.glb'), at('out/copy.glb'));

  const { status, stderr } = run(folder, 'art -o out');
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/out.a\.glb, out.deep.b\.glb: its source is gone: add -prune/),
  ]);
  expect(runFindings(run(folder, 'art -o out -prune -json').json)).toEqual({
    'out/a.glb': 'OUTPUT_PRUNED',
    'out/deep/b.glb': 'OUTPUT_PRUNED',
    'out/edited.glb': 'OUTPUT_ORPHANED',
  });
  const left = readdirSync(at('out'), { recursive: true }).filter((name) => name.endsWith('.glb'));
  expect(left.sort()).toEqual(['copy.glb', 'edited.glb', 'kept.glb', 'new.glb']);
});

test('without -o too', async () => {
  const { at, again } = await convertedFolder('a.gltf', 'b.gltf');
  await again('art', { output: undefined });
  rmSync(at('art/a.gltf'));
  expect(await again('art', { output: undefined, prune: true })).toEqual(['OUTPUT_PRUNED art/a.glb']);
});

test('what another run, glob or shard wrote into the folder stays', async () => {
  const { at, again } = await convertedFolder('a.glb', 'b.glb', 'c.glb', '../props/d.glb');
  await again('props');
  // As when its drive is not plugged in.
  rmSync(at('props'), { recursive: true });
  rmSync(at('art/c.glb'));
  expect(await again('art/a*', { prune: true })).toEqual([]);
  const byShard = [await again('art', { shard: '1/2' }), await again('art', { shard: '2/2' })];
  expect(byShard.flat()).toEqual(['OUTPUT_ORPHANED out/c.glb']);
  expect(await again('art', { prune: true })).toEqual(['OUTPUT_PRUNED out/c.glb']);
  expect(['a', 'b', 'd'].map((name) => existsSync(at(`out/${name}.glb`)))).toEqual([true, true, true]);
});

test('the cache follows sources that move, and a source that changes format keeps its output', async () => {
  const { at, again } = await convertedFolder('a.glb', 'b.glb', 'c.glb');
  renameSync(at('art'), at('models'));
  expect(await again('models', { prune: true })).toEqual([]);
  rmSync(at('models/a.glb'));
  renameSync(at('models/b.glb'), at('models/b.gltf'));
  expect(await again('models', { prune: true })).toEqual(['OUTPUT_PRUNED out/a.glb']);
});

test("the release's cache shows its outputs to be ours", () => {
  const folder = copyStored();
  copyFileSync(join(folder, 'art/badge.glb'), join(folder, 'art/medal.glb'));
  expect(run(folder, 'art/m* -o out -prune -json').json.findings).toEqual([]);
  rmSync(join(folder, 'art/badge.glb'));
  expect(runFindings(run(folder, 'art -o out -prune -json').json)).toEqual({
    'art/wmr-convert.json': 'CONFIG_UNMATCHED',
    'out/badge.glb': 'OUTPUT_PRUNED',
  });
});

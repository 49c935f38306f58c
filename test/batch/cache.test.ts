import { beforeEach, expect, test } from '@jest/globals';
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { png } from '../helpers/models';
import { artFolder, byInput, statuses } from './art';

let folder;
let first;
const at = (path) => join(folder, path);
const redone = (flags = '', cwd = folder) =>
  Object.entries(statuses(run(cwd, `art -o out -json ${flags}`).json)).flatMap(([input, status]) =>
    status === 'unchanged' ? [] : input,
  );
const ALL = ['art/a.gltf', 'art/dense.glb', 'art/hero.glb'];

beforeEach(async () => {
  folder = await artFolder('a.gltf', ['dense.glb', 10_002], 'hero.glb', 'hero_LOD1.glb');
  first = run(folder, 'art -o out -json').json;
});

test('a second run touches no output, and still reports the findings', () => {
  const written = statSync(at('out/dense.glb')).mtimeMs;
  utimesSync(at('art/dense.glb'), 1, 1);
  const second = run(folder, 'art -o out -json -threads 1').json;
  expect([second.converted, second.unchanged]).toEqual([0, 3]);
  expect(statSync(at('out/dense.glb')).mtimeMs).toBe(written);
  expect(byInput(second, ({ findings }) => findings)).toEqual(byInput(first, ({ findings }) => findings));
  expect(second.assets[1].findings).toMatchObject([{ code: 'TRIANGLE_LIMIT' }]);
});

test.each([
  ['a texture', async () => writeFileSync(at('art/color0.png'), await png(4, 4, [1, 2, 3])), ['art/a.gltf']],
  ['a level', () => copyFileSync(at('art/hero.glb'), at('art/hero_LOD1.glb')), ['art/hero.glb']],
  ['a new level', () => copyFileSync(at('art/hero.glb'), at('art/hero_LOD2.glb')), ['art/hero.glb']],
  ['a missing output', () => rmSync(at('out/a.glb')), ['art/a.gltf']],
  ['an overwritten output', () => writeFileSync(at('out/dense.glb'), 'other'), ['art/dense.glb']],
])('%s redoes only its asset', async (_, change, expected) => {
  await change();
  expect(redone()).toEqual(expected);
  expect(redone()).toEqual([]);
});

test('other options, and -force, redo all', () => {
  expect(redone('-force')).toEqual(ALL);
  expect(redone('-max-texture-size 8')).toEqual(ALL);
  expect(redone('-max-texture-size 8')).toEqual([]);
});

test('it holds after a move, with other times and paths', () => {
  const moved = scratchFolder();
  cpSync(folder, moved, { recursive: true });
  rmSync(at('art'), { recursive: true });
  expect(redone('', moved)).toEqual([]);
});

test.each([
  ['cut off', (text) => text.slice(0, 50)],
  ['altered', (text) => text.replace('"triangles":', '"triangles":1')],
  ['of another version', (text) => text.replace('"version":1', '"version":999')],
  ['null', () => 'null'],
])('a cache that is %s only costs time', (_, damage) => {
  const cache = at('out/.wmr-convert-cache');
  for (const name of readdirSync(cache))
    writeFileSync(join(cache, name), damage(readFileSync(join(cache, name), 'utf8')));
  expect(redone()).toEqual(ALL);
  expect(redone()).toEqual([]);
});

import { expect, test } from '@jest/globals';
import { existsSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTree, run } from '../helpers/command';
import { artFolder, byInput, outputs, statuses } from './art';

test('a folder is mirrored under -o, and its outputs are those of single runs', async () => {
  const folder = await artFolder('a.glb', 'props/deep/b.gltf', 'c.glb', '.hidden/d.glb');
  renameSync(join(folder, 'art/c.glb'), join(folder, 'art/C.GLB'));
  const { status, json } = run(folder, 'art -o out -json');
  expect(status).toBe(0);
  expect(outputs(json)).toEqual({
    'art/C.GLB': 'out/C.glb',
    'art/a.glb': 'out/a.glb',
    'art/props/deep/b.gltf': 'out/props/deep/b.glb',
  });
  run(folder, 'art/props/deep/b.gltf -o single.glb');
  expect(readFileSync(join(folder, 'single.glb')).equals(readFileSync(join(folder, 'out/props/deep/b.glb')))).toBe(
    true,
  );
});

test('globs are expanded, several files are taken, and a name with brackets is a name', async () => {
  const folder = await artFolder('a.glb', 'b.gltf', 'props/c.glb', 'tree [old].glb');
  expect(outputs(run(folder, 'art/**/?.glb -o out -json').json)).toEqual({
    'art/a.glb': 'out/a.glb',
    'art/props/c.glb': 'out/props/c.glb',
  });
  expect(
    outputs(run(folder, ['art/tree [old].glb', 'art/props/c.glb', 'art/props/c.glb', '-o', 'two', '-json']).json),
  ).toEqual({
    'art/tree [old].glb': 'two/tree [old].glb',
    'art/props/c.glb': 'two/c.glb',
  });
  expect(run(folder, 'art/*.fbx').stderr).toMatch(/art\/\*\.fbx: matches no model/);
});

test('earlier outputs are never inputs', async () => {
  const folder = await artFolder('a.glb', 'b.gltf');
  const expected = { 'art/a.glb': 'art/a_converted.glb', 'art/b.gltf': 'art/b.glb' };
  expect(outputs(run(folder, 'art -json').json)).toEqual(expected);
  expect(outputs(run(folder, 'art -json').json)).toEqual(expected);
  for (let round = 0; round < 2; round++)
    expect(Object.keys(outputs(run(folder, 'art -o art/out -json').json))).toEqual(Object.keys(expected));
  rmSync(join(folder, 'art/b.gltf'));
  expect(Object.keys(outputs(run(folder, 'art -json').json))).toEqual(['art/a.glb']);
});

test('files named as levels become levels', async () => {
  const folder = await artFolder(
    ['hero.glb', 8],
    ['Hero_LOD1.gltf', 6],
    ['hero-lod2.glb', 4],
    ['tree.LOD0.gltf', 12],
    ['tree.lod10.glb', 2],
    ['tree.lod2.glb', 10],
    'orphan_LOD1.glb',
  );
  const { json } = run(folder, 'art -o out -json');
  expect(byInput(json, ({ levels }) => levels.map(({ triangles }) => triangles))).toEqual({
    'art/hero.glb': [8, 6, 4],
    'art/tree.LOD0.gltf': [12, 10, 2],
    'art/orphan_LOD1.glb': [2],
  });
  expect(outputs(json)['art/tree.LOD0.gltf']).toBe('out/tree.glb');
});

test.each([
  [['a.glb', 'b.glb', 'B.gltf'], 'art -o out', /art.B\.gltf and art.b\.glb would share the output/],
  [['a.glb', 'b.glb', 'b.gltf'], 'art', /art.b\.gltf would overwrite the input art.b\.glb/],
  [['a.glb', 'a_LOD1.glb', 'a-lod1.glb'], 'art -o out', /would both be level 1 of art.a\.glb/],
  [['a.glb', 'b.glb'], 'art -o out.glb', /need an output folder/],
  [['a.glb', 'b.glb'], 'art -o out -compress-meshes', /^error: -compress-meshes needs.*\n$/],
])('%j with "%s" is refused before any work', async (names, args, message) => {
  const folder = await artFolder(...names);
  const before = readTree(folder);
  const { status, stderr } = run(folder, args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(readTree(folder)).toEqual(before);
});

test('links that loop are no trap', async () => {
  const folder = await artFolder('z/a.glb');
  symlinkSync(join(folder, 'art'), join(folder, 'art/z/up'), 'junction');
  symlinkSync(join(folder, 'art/z'), join(folder, 'art/alias'), 'junction');
  expect(outputs(run(folder, 'art -o out -json').json)).toEqual({ 'art/z/a.glb': 'out/z/a.glb' });
});

test('one bad asset does not stop the rest', async () => {
  const folder = await artFolder('a.glb', ['dense.glb', 10_002], 'z.glb');
  writeFileSync(join(folder, 'art/broken.glb'), '<html>');
  const { status, stderr } = run(folder, 'art -o out');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^\[4\/4\] /m);
  expect(stderr).toMatch(/^ {2}failed +broken\.glb +\S/m);
  expect(stderr).toMatch(/10,002 triangles, limit 10,000/);
  expect(stderr).toMatch(/3 converted, 0 unchanged, 1 failed/);
  expect(existsSync(join(folder, 'out/z.glb'))).toBe(true);

  rmSync(join(folder, 'art/broken.glb'));
  const strict = run(folder, 'art -o strict -strict -json');
  expect([strict.status, statuses(strict.json)['art/dense.glb'], existsSync(join(folder, 'strict/dense.glb'))]).toEqual(
    [2, 'rejected', false],
  );
});

test('shards cover each asset once, and a new file moves no other', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `m${index}.glb`);
  const sharesOf = (folder) =>
    [1, 2, 3].map((index) => Object.keys(statuses(run(folder, `art -o out -shard ${index}/3 -json`).json)));
  const shares = sharesOf(await artFolder(...names));
  expect(shares.flat().sort()).toEqual(names.map((name) => `art/${name}`).sort());
  expect(Math.min(...shares.map(({ length }) => length))).toBeGreaterThan(0);
  const later = await artFolder('a-new.glb', ...names);
  expect(sharesOf(later).map((share) => share.filter((name) => name !== 'art/a-new.glb'))).toEqual(shares);
  expect(run(later, 'art -shard 0/3').stderr).toMatch(/i from 1 to n/);
});

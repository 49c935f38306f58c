import { describe, expect, test } from '@jest/globals';
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findModels } from '../../dist/batch/find.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { openGlb } from '../helpers/glb';
import { artFolder, byInput, runFindings, statuses, writeConfig } from './art';

describe('globs', () => {
  const FILES = [
    'Program Files (x86)/art/a.gltf',
    '[old]/b.glb',
    'o/c.glb',
    'o/chair (2).glb',
    'o/deep/d.glb',
    'cafe\u0301/e.glb',
    '$RECYCLE.BIN/f.glb',
    'System Volume Information/g.glb',
    'h.zip',
  ];
  const folder = scratchFolder();
  for (const name of FILES) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), '');
  }

  test.each([
    ['Program Files (x86)/art/*.gltf', [0]],
    ['Program Files (x86)/*/*.gltf', [0]],
    ['* (x86)/art/*', [0]],
    ['[old]/*.glb', [1]],
    ['[no]/c.glb', [2]],
    ['o/chair (2)*', [3]],
    ['o/@(c|d).*', [2]],
    ['{o/deep,Program*/art}/*.{glb,gltf}', [0, 4]],
    ['o/d*', [4]],
    ['caf\u00e9*/*', [5]],
    ['**/?.glb', [1, 5, 2, 4]],
    ['*.zip', [8]],
  ])('%s', (glob, expected) => {
    const { models } = findModels([`${folder}/${glob}`]);
    expect(models.map(({ path }) => path)).toEqual(expected.map((at) => join(folder, FILES[at])));
  });
});

// Permissions do not stop root, which CI runs as.
const LOCKED = `
  const fs = require('node:fs');
  const list = fs.readdirSync;
  fs.readdirSync = (path, ...rest) => {
    if (/locked[\\\\/]?$/.test(path)) throw Object.assign(new Error('permission denied'), { code: 'EACCES' });
    return list(path, ...rest);
  };`;

test('an unreadable subfolder is a warning, and a glob that cannot match in it does not enter it', async () => {
  const folder = await artFolder('a.glb', 'locked/b.glb');
  const locked = (args) => run(folder, args, { preload: LOCKED });
  const { status, json } = locked('art -o out -json');
  expect([status, statuses(json)]).toEqual([0, { 'art/a.glb': 'converted' }]);
  expect(runFindings(json)).toEqual({ 'art/locked': 'FOLDER_UNREADABLE' });
  expect(locked('art/*.glb -o out -json').json.findings).toEqual([]);
  expect(locked('check art').stdout).toMatch(/art.locked: cannot be listed \(EACCES\)/);
  expect(locked('art/locked -json').json.error.code).toBe('FILE_UNREADABLE');
});

test('a folder converts where the system cannot give real paths', async () => {
  const preload = `require('node:fs').realpathSync.native = () => { throw Object.assign(new Error('no'), { code: 'EISDIR' }); };`;
  const folder = await artFolder('a.gltf', 'deep/b.glb');
  mkdirSync(join(folder, 'out'));
  expect(run(folder, 'art -o out -threads 1 -json', { preload }).json).toMatchObject({ converted: 2, failed: 0 });
});

test('an override applies whichever way an accent is stored, and to a name with brackets', async () => {
  const folder = await artFolder('cafe\u0301.gltf', '\u00fcber.glb', 'props (old)/b.glb', 'other.glb');
  const files = ['caf\u00e9.gltf', 'u\u0308ber.*', 'art/props (old)/*'];
  writeConfig(folder, { overrides: [{ files, platform: 'all' }] });
  const platforms = run(folder, 'art -o out -json').json.assets.map(({ platform }) => platform);
  expect(platforms).toEqual(['all', 'desktop', 'all', 'all']);
});

test('-screen-coverage reaches an asset whose levels are inside its file', async () => {
  const folder = await artFolder('a.glb');
  run(folder, 'art/a.glb -lod art/a.glb art/a.glb -o levels/a.glb');
  run(folder, 'levels -o out -screen-coverage 0.4 0.3 0.2');
  expect(openGlb(join(folder, 'out/a.glb')).json.nodes[0].extras.MSFT_screencoverage).toEqual([0.4, 0.3, 0.2]);
});

describe('other formats', () => {
  const facet = 'facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n';
  const STL = `solid part\n${facet}endsolid part\n`;
  const ply = (faces) =>
    'ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n' +
    `element face ${faces}\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n${'3 0 1 2\n'.repeat(faces)}`;

  async function withFiles(files, ...models) {
    const folder = await artFolder(...models);
    mkdirSync(join(folder, 'art'), { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, 'art', name), text);
    return folder;
  }

  test('STL and PLY are converted, and one that fails or clashes is only a warning', async () => {
    const files = {
      'part.STL': STL,
      'scan.ply': ply(1),
      'scan.stl': STL,
      'cloud.ply': ply(0),
      'hero.stl': STL,
      'hero_LOD1.stl': STL,
    };
    const folder = await withFiles({ ...files, 'b_LOD1.stl': STL }, 'hero.gltf', 'b.glb');
    const { status, json } = run(folder, 'art -o out -json');
    expect([status, json.failed]).toEqual([0, 0]);
    expect(byInput(json, ({ levels }) => levels.length)).toEqual({
      'art/b.glb': 1,
      'art/b_LOD1.stl': 1,
      'art/hero.gltf': 1,
      'art/part.STL': 1,
      'art/scan.ply': 1,
    });
    expect(Object.keys(runFindings(json)).sort()).toEqual(['art/cloud.ply', 'art/hero.stl', 'art/scan.stl']);
    expect(run(folder, 'art -o out').stderr).toMatch(
      /skipped art.cloud\.ply.*hero\.stl: its output is that of.*3 skipped/s,
    );
  });

  test("an STL does not overwrite the artist's GLB of the same name", async () => {
    const { status, json } = run(await withFiles({ 'a.stl': STL }, 'a.glb'), 'art -json');
    expect([status, statuses(json)]).toEqual([0, { 'art/a.glb': 'converted' }]);
    expect(json.findings[0].message).toMatch(/would overwrite art.a\.glb/);
  });

  test('a run that passed without them passes with them, under -strict and check too', async () => {
    const folder = await withFiles({ 'dense.ply': ply(10_001) }, 'a.glb');
    const strict = run(folder, 'art -o out -strict -json');
    expect([strict.status, runFindings(strict.json)]).toEqual([0, { 'art/dense.ply': 'FILE_SKIPPED' }]);
    expect(existsSync(join(folder, 'out/dense.glb'))).toBe(false);
    copyFileSync(join(folder, 'art/dense.ply'), join(folder, 'out/dense.ply'));
    const checked = run(folder, 'check out -json');
    expect([checked.status, runFindings(checked.json)]).toEqual([0, { 'out/dense.ply': 'FILE_SKIPPED' }]);
  });

  test('one that is asked for fails like any model, and so does a folder with nothing else', async () => {
    const folder = await withFiles({ 'cloud.ply': ply(0) }, 'a.glb');
    for (const args of ['art art/cloud.ply', 'art/a.glb art/*.ply', 'art/c*']) {
      expect([args, run(folder, `${args} -o out`).status]).toEqual([args, 1]);
    }
  });

  test('models that cannot be read are named, with what to do', async () => {
    const names = ['a.usd', 'b.usd', 'c.usd', 'd.usd', 'e.skp', 'f.blend', 'g.zip'];
    const folder = await withFiles(Object.fromEntries([...names, 'notes.txt'].map((name) => [name, ''])), 'z.glb');
    const { status, stderr } = run(folder, 'art -o out');
    expect([status, stderr.match(/(?<=art.)\w+\.\w+(?=[,:])/g)]).toEqual([0, names]);
    expect(stderr).toMatch(/f\.blend: a Blender project: export the model as GLB/);
    expect(run(folder, 'art/f*').stderr).toMatch(/matches no model.*f\.blend: a Blender project: export/);
  });
});

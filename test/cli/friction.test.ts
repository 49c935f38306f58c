import { expect, test } from '@jest/globals';
import { cpSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { artFolder, writeConfig } from '../batch/art';
import { launcher, run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';

test('a folder tells of its first asset before that is done, and of the steps of a large one', async () => {
  const folder = await artFolder(['heavy.glb', 30_000]);
  const events = [];
  await convertAll([join(folder, 'art')], {
    fit: true,
    threads: 1,
    onActivity: ({ step }) => events.push(step?.stage ?? 'start'),
    onAsset: () => events.push('end'),
  });
  expect([...new Set(events)].join(' ')).toMatch(/^start read .*fit .*end$/);
  expect(run(folder, 'art -o out').stderr).toMatch(/^\[0\/1\] starting with art.heavy.glb\n\[1\/1\]/);
  const onTerminal = run(folder, 'art -o again -fit', {
    preload: 'process.stderr.isTTY = true;',
    env: { TERM: 'xterm' },
  });
  expect(onTerminal.stderr).toMatch(/0 of 1, \d+ s {2}art.heavy.glb: fitting/);
});

test('an override that matches nothing is a warning, unless it is for a folder that was not searched', async () => {
  const folder = await artFolder('a.glb');
  mkdirSync(join(folder, 'other'));
  writeConfig(folder, { overrides: ['a.glb', 'art/b.glb', 'other/*.glb'].map((files) => ({ files, center: true })) });
  expect(run(folder, 'art -o out -json').json.findings).toMatchObject([
    { code: 'CONFIG_UNMATCHED', message: expect.stringContaining('"art/b.glb"') },
  ]);
});

test.each([
  ['{\n  "fit": true,\n  "center": yes\n}', 3],
  ['{\r\n  "fit": true\r\n  "center": true\r\n}', 3],
  ['{\n  "size": 1,\n  "overrides": [\n    { "files": "a",\n      "size": "big" }\n  ]\n}', 5],
  ['{\n  "fitt": true\n}', 2],
])('the mistake in %j is in line %d', async (text, line) => {
  const folder = await artFolder('a.glb');
  writeConfig(folder, text);
  expect(run(folder, 'art').stderr).toContain(`wmr-convert.json: line ${line}: `);
});

test('the summary of a plain file lists its textures', async () => {
  expect(run(await artFolder('a.glb'), 'art/a.glb -plain').stderr).toMatch(/Texture +base colour +PNG +16×16/);
});

test('unpack onto a disk that fills up leaves nothing', async () => {
  const folder = await artFolder('a.glb');
  const preload = `const fs = require('node:fs/promises'); const { open } = fs; let count = 0;
    fs.open = (...args) => (++count > 1 ? Promise.reject(Object.assign(new Error(), { code: 'ENOSPC' })) : open(...args));
    require('node:module').syncBuiltinESMExports();`;
  expect(run(folder, 'unpack art/a.glb -o new/loose', { preload }).stderr).toMatch(/the disk is full/);
  expect(readdirSync(folder)).toEqual(['art']);
});

test('a command that is not built says so in one line', () => {
  const cwd = scratchFolder();
  cpSync(dirname(launcher), join(cwd, 'bin'), { recursive: true });
  expect(existsSync(join(cwd, 'dist'))).toBe(false);
  expect(spawnSync(process.execPath, [join('bin', 'wmr-convert.js')], { cwd, encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*npm run build.*\n$/),
  });
});

import { afterEach, expect, test } from '@jest/globals';
import { appendFileSync, copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { start, until } from '../helpers/command';
import { expectTexels, openGlb } from '../helpers/glb';
import { png } from '../helpers/models';
import { artFolder, writeConfig } from './art';

let watcher;
afterEach(() => {
  watcher.child.kill();
  return watcher.ended;
});

const rounds = (count) => until(() => watcher.log().split('Watching for changes').length > count);

test('converts again what is saved: a texture, a new model, the config', async () => {
  const folder = await artFolder('a.gltf', 'b.glb');
  watcher = start(folder, 'art -o out -watch');
  await rounds(1);

  writeFileSync(join(folder, 'art/color0.png'), await png(4, 4, [10, 200, 30]));
  await rounds(2);
  const glb = openGlb(join(folder, 'out/a.glb'));
  expectTexels(glb.dds(glb.slots().baseColorTexture), [10, 200, 30]);
  expect(watcher.log().match(/\] converted art.b\.glb/g)).toHaveLength(1);

  copyFileSync(join(folder, 'art/b.glb'), join(folder, 'art/c.glb'));
  await rounds(3);
  expect(existsSync(join(folder, 'out/c.glb'))).toBe(true);

  writeConfig(join(folder, 'art'), { overrides: [{ files: 'b.glb', 'replace-textures': true }] });
  await rounds(4);
  expect(openGlb(join(folder, 'out/b.glb')).json.extensionsRequired).toEqual(['MSFT_texture_dds']);
});

test('waits for a half-written file', async () => {
  const folder = await artFolder('a.glb', ['b.glb', 6]);
  watcher = start(folder, 'art/a.glb -o out.glb -watch');
  await rounds(1);
  const bytes = readFileSync(join(folder, 'art/b.glb'));
  writeFileSync(join(folder, 'art/a.glb'), '');
  for (let at = 0; at < bytes.length; at += 100) {
    appendFileSync(join(folder, 'art/a.glb'), bytes.subarray(at, at + 100));
    await sleep(60);
  }
  await until(() => watcher.log().includes('6 triangles'));
  expect(watcher.log()).not.toMatch(/1 failed/);
});

test('an asset that failed is converted once its missing file arrives', async () => {
  const folder = await artFolder('a.gltf');
  rmSync(join(folder, 'art/color0.png'));
  watcher = start(folder, 'art -o out -watch');
  await rounds(1);
  expect(watcher.log()).toMatch(/1 failed/);
  writeFileSync(join(folder, 'art/color0.png'), await png(4, 4, [1, 2, 3]));
  await rounds(2);
  expect(existsSync(join(folder, 'out/a.glb'))).toBe(true);
});

import { expect, test } from '@jest/globals';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { check } from '../../dist/index.js';
import { projectRoot, run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { converted, openGlb } from '../helpers/glb';
import { copyStored, RELEASES } from './contract';

test.each(RELEASES)('a GLB of $release passes the check, and converts again with nothing lost', async (release) => {
  const path = join(copyStored(release), 'out', 'badge.glb');
  const { ok, levels, textures } = await check(path, { platform: 'all' });
  expect([ok, levels.length, textures.length]).toEqual([true, 3, 6]);

  const [before, after] = [openGlb(path), await converted(path, { platform: 'all' })];
  expect(after.report.levels).toEqual(levels);
  expect(after.json.extensions.EXT_animation_map).toEqual(before.json.extensions.EXT_animation_map);
  for (const slot of ['baseColorTexture', 'emissiveTexture', 'orm', 'rmo', 'packedNormal', 'nrm']) {
    expect(after.dds(after.slots()[slot])).toEqual(before.dds(before.slots()[slot]));
  }
});

test.each(RELEASES)('a config file of $release applies, and its cache entry is not taken for current', (release) => {
  const folder = copyStored(release);
  const [asset] = run(folder, 'art -o out -json').json.assets;
  expect(asset).toMatchObject({ status: 'converted', platform: 'all', ok: true });
  expect(asset.levels).toHaveLength(3);
  expect(openGlb(join(folder, asset.output)).json.extensions.EXT_animation_map.bindings[0].semantic).toBe('GAZE');
  expect(run(folder, 'art -o out -json').json.assets[0].status).toBe('unchanged');
});

test.each(RELEASES.filter(({ folder }) => existsSync(join(folder, 'stored', 'web'))))(
  'a web GLB of $release passes the check, and opens with all that its source has',
  async (release) => {
    const folder = copyStored(release);
    const path = join(folder, 'out', 'showpiece.glb');
    const { ok, profile, levels } = await check(path);
    expect([ok, profile]).toEqual([true, 'web']);

    const contentsOf = ({ json }) => ({
      nodes: json.nodes.flatMap(({ name }) => name ?? []).sort(),
      materials: json.materials.map(({ name, extensions = {} }) => [name, ...Object.keys(extensions)].join()).sort(),
      modes: json.meshes.flatMap(({ primitives }) => primitives.map(({ mode = 4 }) => mode)).sort(),
      animations: json.animations.map(({ name, channels }) => [name, channels.length]),
      images: json.images.length,
      cameras: json.cameras.length,
      lights: json.extensions.KHR_lights_punctual.lights.length,
      variants: json.extensions.KHR_materials_variants.variants,
    });
    const again = await converted(path, { profile: 'web', plain: true });
    expect(contentsOf(again)).toEqual(contentsOf(openGlb(join(folder, 'web', 'showpiece.glb'))));
    expect(again.report.levels).toEqual(levels);
    expect(run(folder, 'web/showpiece.glb -o again.glb -json').json).toMatchObject({ profile: 'web', ok: true });
  },
);

test('another build of the same version converts again', () => {
  const [folder, other] = [copyStored(), scratchFolder()];
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(projectRoot, name), join(other, name), { recursive: true });
  symlinkSync(join(projectRoot, 'node_modules'), join(other, 'node_modules'), 'junction');
  const statusFromOther = () => {
    const args = [join(other, 'bin', 'wmr-convert.js'), 'art', '-o', 'out', '-json'];
    return JSON.parse(spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }).stdout).assets[0].status;
  };

  run(folder, 'art -o out');
  expect(statusFromOther()).toBe('unchanged');
  const id = join(other, 'dist', 'build-id.txt');
  writeFileSync(id, [...readFileSync(id, 'utf8')].reverse().join(''));
  expect(statusFromOther()).toBe('converted');
});

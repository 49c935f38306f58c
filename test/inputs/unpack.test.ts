import { expect, test } from '@jest/globals';
import { validateBytes } from 'gltf-validator';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import sharp from 'sharp';
import { convert } from '../../dist/index.js';
import { unpack, unpackGlb } from '../../dist/io/unpack.js';
import { scratchFolder } from '../helpers/folders';
import { writeFiles } from './builders/files';
import { compressed, quad } from './builders/gltf';
import { blockDds, png, quadrants } from './builders/images';
import { convertFiles } from './reading';

const image = await png();
const unpackGlbFile = (glb) => unpack(writeFiles(scratchFolder(), { 'my model.glb': glb }));
const jsonOf = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function problemsOf(gltf) {
  const externalResourceFunction = async (uri) =>
    new Uint8Array(readFileSync(join(dirname(gltf), decodeURIComponent(uri))));
  const { issues } = await validateBytes(new Uint8Array(readFileSync(gltf)), { externalResourceFunction });
  return issues.messages.filter(({ severity }) => severity === 0);
}

test('a converted model comes apart into valid files, with a PNG beside each DDS', async () => {
  const { glb } = await convertFiles({ 'm.glb': quad().withImage(image).withRig().glb() });
  const [gltf, ...others] = await unpackGlbFile(glb);
  expect(await problemsOf(gltf)).toEqual([]);
  expect(readdirSync(dirname(gltf)).sort()).toEqual([gltf, ...others].map((path) => basename(path)).sort());
  const [dds] = others.filter((path) => path.endsWith('.dds'));
  const pixels = await sharp(`${dds}.png`).raw().toBuffer();
  expect(Math.max(...quadrants().data.map((value, at) => Math.abs(value - pixels[at])))).toBeLessThanOrEqual(1);
});

test.each([
  ['an image in the middle of the buffer', () => quad().withImage(image).withRig().glb()],
  ['Draco', () => compressed(quad().withImage(image).glb(), 'draco')],
  ['meshopt', () => compressed(quad().withImage(image).glb(), 'meshopt')],
])('with %s, the loose files hold the same model, and the image once', async (_, make) => {
  const glb = await make();
  const [gltf, bin, picture] = await unpackGlbFile(glb);
  expect(readFileSync(picture).equals(image)).toBe(true);
  expect(readFileSync(bin)).not.toContain(image);
  const { levels, textures } = await convert(gltf, { threads: 1, quality: 'fast' });
  const direct = await convertFiles({ 'm.glb': glb });
  expect([levels, textures[0].psnr]).toEqual([direct.levels, direct.textures[0].psnr]);
});

test('an unknown extension comes through, and its buffer views keep their numbers', async () => {
  const model = quad().withImage(image);
  const extensions = { ACME_sound: { clip: model.addView(Buffer.from('ding')) } };
  Object.assign(model.json, { extensions, extensionsUsed: ['ACME_sound'], extensionsRequired: ['ACME_sound'] });
  const [gltf, bin] = await unpackGlbFile(model.glb());
  const json = jsonOf(gltf);
  const { byteOffset } = json.bufferViews[json.extensions.ACME_sound.clip];
  expect(readFileSync(bin).toString('latin1', byteOffset, byteOffset + 4)).toBe('ding');
});

test('names from the file stay in the folder, and stay apart', async () => {
  const model = quad().withImage(image);
  const names = ['../../up', '..\\..\\up', '/tmp/UP', 'C:up.exe', 'NUL', '..', 'x'.repeat(400), 'a\0b\n'];
  model.json.images = names.map((name) => ({ ...model.json.images[0], name }));
  const root = scratchFolder();
  const folder = join(root, 'a', 'b');
  const paths = await unpack(writeFiles(root, { 'm.glb': model.glb() }), folder);
  expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(names.length + 2);
  expect(paths.filter((path) => dirname(path) !== folder || !/^m[\w-]*\.(png|bin|gltf)$/.test(basename(path)))).toEqual(
    [],
  );
  expect([readdirSync(root).sort(), readdirSync(join(root, 'a'))]).toEqual([['a', 'm.glb'], ['b']]);
});

test('an input is never overwritten', async () => {
  const folder = scratchFolder();
  const path = writeFiles(folder, { 'm.gltf': quad().glb() });
  await expect(unpack(path, folder)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  await expect(unpackGlb(quad().glb(), folder, 'm', [path])).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  expect(readdirSync(folder)).toEqual(['m.gltf']);
});

test('a corrupt DDS is written as it is, with a warning', async () => {
  const findings = [];
  const path = writeFiles(scratchFolder(), {
    'm.glb': quad()
      .withImage((await blockDds(quadrants(), 'bc7')).subarray(0, -4))
      .glb(),
  });
  const paths = await unpack(path, undefined, { onFinding: (finding) => findings.push(finding) });
  expect(paths.map((each) => basename(each))).toEqual(['m.gltf', 'm.bin', 'm_image0.dds']);
  expect(findings).toMatchObject([{ severity: 'warning', place: 'image "m_image0.dds"' }]);
});

test('the command lists what it wrote', () => {
  const folder = scratchFolder();
  const args = [
    'bin/wmr-convert.js',
    'unpack',
    writeFiles(folder, { 'm.glb': quad().glb() }),
    '-o',
    join(folder, 'out'),
    '-json',
  ];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect([status, JSON.parse(stdout).files]).toEqual([0, ['m.gltf', 'm.bin'].map((name) => join(folder, 'out', name))]);
});

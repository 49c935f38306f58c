import { describe, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as library from '../../dist/index.js';
import { io } from '../fit/io.js';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { boxObject, modelPart, parts } from '../inputs/builders/3mf';
import { writeFiles } from '../inputs/builders/files';
import { quad } from '../inputs/builders/gltf';
import { png } from '../inputs/builders/images';
import { zip } from '../inputs/builders/zip';
import { convertFiles } from '../inputs/reading';
import { buildNoisyBall } from '../web/models';

const { checkBytes, convertBytes } = library;
const image = await png();
const OPTIONS = { threads: 1, quality: 'fast' };

describe('bytes', () => {
  const obj = Buffer.from('mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1');

  test.each([
    ['m.glb', quad().withImage(image).glb(), {}],
    ['m.obj', obj, { 'm.mtl': Buffer.from('newmtl a\nmap_Kd a.png'), 'textures/a.png': image }],
    ['m.3mf', zip(parts(modelPart(boxObject()))), {}],
  ])('%s gives what its file gives, needs no name, and is left as it was', async (name, model, files) => {
    const before = Buffer.from(model);
    const { bytes, ok } = await convertBytes(model, { ...OPTIONS, name, files });
    expect(Buffer.compare(bytes, (await convertFiles({ [name]: model, ...files })).glb)).toBe(0);
    expect(ok).toBe(true);
    expect((await convertBytes(model, { ...OPTIONS, files })).ok).toBe(true);
    expect(before.equals(model)).toBe(true);
    expect((await checkBytes(bytes)).ok).toBe(true);
  });

  test('levels are named among the files, and strict gives no bytes', async () => {
    const options = { ...OPTIONS, lod: ['low.glb'], files: { 'low.glb': quad().glb() } };
    expect((await convertBytes(quad().glb(), options)).levels.length).toBeGreaterThan(1);
    expect((await convertBytes(quad().glb(), { strict: true, maxFileSize: 10 })).bytes).toBeUndefined();
  });

  test('a model cannot reach a file on the disk', async () => {
    const path = writeFiles(scratchFolder(), { 'a.png': image });
    const model = Buffer.from(JSON.stringify(quad().withImage(pathToFileURL(path).href).gltf()));
    await expect(convertBytes(model)).rejects.toMatchObject({ code: 'RESOURCE_NOT_FOUND' });
  });
});

test.each([
  ['convert', [7]],
  ['convert', ['a.glb', { output: 7 }]],
  ['check', [undefined]],
  ['preview', [null]],
  ['unpack', [7]],
  ['convertImage', [undefined]],
  ['convertAll', ['art']],
  ['convertAll', [[7]]],
  ['readAsset', [{}]],
  ['writeGlb', [7]],
  ['convertBytes', ['a.glb']],
])('%s%j is a BAD_OPTION', async (name, args) => {
  await expect(library[name](...args)).rejects.toMatchObject({ code: 'BAD_OPTION' });
});

describe('an abort', () => {
  // In a process of its own, which ends only if no worker is left, and fails on any stray rejection.
  const PROGRAM = `
    const [url, call, stage, threads] = process.argv.slice(2);
    const library = await import(url);
    const controller = new AbortController();
    const abortSoon = () => setTimeout(() => controller.abort(new Error('enough')), 30);
    const options = { fit: true, maxTriangles: 3000, threads: Number(threads), signal: controller.signal };
    const running = call === 'convert'
      ? library.convert('a.glb', { ...options, output: 'out/a.glb', onProgress: (step) => step.stage === stage && abortSoon() })
      : library.convertAll(['.'], { ...options, output: 'out', onActivity: abortSoon });
    console.log(await running.then(() => 'finished', (error) => error.message));`;

  test.each([
    ['convert', 'fit', 1],
    ['convert', 'fit', 2],
    ['convert', 'read', 2],
    ['convertAll', '', 2],
  ])('of %s in the stage %j on %d threads throws its reason, and leaves nothing', async (...args) => {
    const [folder, glb] = [scratchFolder(), await io.writeBinary((await buildNoisyBall(100, 256)).document)];
    for (const name of ['a.glb', 'b.glb', 'c.glb']) writeFileSync(join(folder, name), glb);
    const url = pathToFileURL(join(projectRoot, 'dist', 'index.js')).href;
    writeFileSync(join(folder, 'run.mjs'), PROGRAM);
    expect(
      execFileSync(process.execPath, ['run.mjs', url, ...args.map(String)], { cwd: folder, encoding: 'utf8' }).trim(),
    ).toBe('enough');
    expect(readdirSync(folder).sort()).toEqual(['a.glb', 'b.glb', 'c.glb', 'run.mjs']);
  });
});

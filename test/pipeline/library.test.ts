import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from '../../dist/index.js';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { converted, expectTexels, openGlb } from '../helpers/glb';
import { io, model, save, solidMaps } from '../helpers/models';
import { validatorErrors } from '../helpers/validator';
import { quad } from '../inputs/builders/gltf';
import { png } from '../inputs/builders/images';

const { compressTextures, convert, ConvertError, encodeGlb, mergeLevels, normalize, packTextures } = library;

test("the stages in a user's own transform give the bytes of convert()", async () => {
  const [high, low] = [model({ maps: await solidMaps() }), model({ maps: await solidMaps(4) })].map(
    ({ document }) => document,
  );
  const whole = await converted(high, { levels: [low], platform: 'all' });
  const [document, level] = await Promise.all(
    [high, low].map(async (each) => io.readBinary(await io.writeBinary(each))),
  );
  await document.transform(
    mergeLevels([level]),
    normalize(),
    packTextures({ platform: 'all' }),
    compressTextures({ threads: 1 }),
  );
  // convert() alone knows the target, and records it.
  document.getRoot().getAsset().extras = whole.json.asset.extras;
  expect(whole.bytes.equals(await encodeGlb(document))).toBe(true);
  expect(level.getRoot().listNodes()).toHaveLength(1);
});

test("glTF-Transform's own writer and reader carry a document from one stage to the next", async () => {
  const { document } = model({ maps: await solidMaps() });
  await document.transform(packTextures());
  const packed = await io.writeBinary(document);
  expect(await validatorErrors(packed)).toEqual([]);

  const reread = await io.readBinary(packed);
  await reread.transform(compressTextures({ threads: 1 }));
  const glb = openGlb(await save(join(scratchFolder(), 'out.glb'), reread));
  expect(await validatorErrors(glb.bytes)).toEqual([]);
  expectTexels(glb.dds(glb.slots().rmo), [90, 170, 40]);
});

test('equal images of merged documents are written once', async () => {
  const { document } = model({ maps: await solidMaps() });
  await document.transform(mergeLevels([model({ maps: await solidMaps() }).document]));
  const path = join(scratchFolder(), 'out.glb');
  await library.writeGlb(path, document);
  expect(openGlb(path).json.images).toHaveLength(5);
});

test('convert() reports progress and findings as they come', async () => {
  const { document, material } = model({ maps: await solidMaps() });
  material.setDoubleSided(true);
  const [progress, findings] = [[], []];
  const { report } = await converted(document, {
    onProgress: (step) => progress.push(step),
    onFinding: (finding) => findings.push(finding),
  });
  expect([...new Set(progress.map(({ stage }) => stage))]).toEqual([
    'read',
    'merge',
    'normalize',
    'fit',
    'textures',
    'export',
    'check',
    'write',
  ]);
  expect(progress).toContainEqual({ stage: 'textures', done: 7, total: 7 });
  expect(progress.filter(({ done, total }) => !(total > 0 && done <= total))).toEqual([]);
  const lastOfStages = [...new Map(progress.map((step) => [step.stage, step])).values()];
  expect(lastOfStages.filter(({ done, total }) => done < total)).toEqual([]);
  expect(findings).toEqual(report.findings);
  expect(report).toMatchObject({ ok: false, written: true, findings: [{ code: 'DOUBLE_SIDED' }] });
  // 152 bytes of geometry; five RGBA maps of 8×8 with mips before, four DDS chains of 7 blocks after.
  expect(report.gpuBytes).toEqual({ before: 152 + 5 * 341, after: 152 + 4 * 112 });
});

test('bad input and bad options throw a ConvertError with a code', async () => {
  await expect(convert('absent.glb')).rejects.toBeInstanceOf(ConvertError);
  await expect(convert('absent.glb')).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
  await expect(convert('absent.glb', { platform: 'phone' })).rejects.toMatchObject({ code: 'BAD_OPTION' });
});

test.each(['convert', 'check', 'readAsset', 'convertAll', 'convertImage', 'preview'])(
  '%s refuses what is no signal',
  async (name) => {
    const folder = scratchFolder();
    const isImage = name === 'convertImage';
    const path = join(folder, isImage ? 'a.png' : 'a.glb');
    writeFileSync(path, isImage ? await png() : quad().glb());
    const call = library[name](name === 'convertAll' ? [folder] : path, { signal: new AbortController() });
    await expect(call).rejects.toMatchObject({ code: 'BAD_OPTION', message: expect.stringContaining('"signal"') });
  },
);

test('readAsset and convertBytes take bytes, with their files in an object or a Map', async () => {
  const bytes = Buffer.from(JSON.stringify(quad().withImage('maps/a.png').gltf()));
  const files = { 'maps/a.png': await png() };
  for (const given of [files, new Map(Object.entries(files))]) {
    const { document } = await library.readAsset(bytes, { name: 'a.gltf', files: given });
    expect(document.getRoot().listTextures()[0].getSize()).toEqual([8, 8]);
    expect((await library.convertBytes(bytes, { files: given, threads: 1 })).textures).toHaveLength(1);
  }
  await expect(library.readAsset(bytes)).rejects.toMatchObject({ code: 'RESOURCE_NOT_FOUND' });
  await expect(library.readAsset(bytes, { files: new Map([[1, bytes]]) })).rejects.toMatchObject({
    code: 'BAD_OPTION',
  });
});

test('every example in docs/library.md compiles strictly and runs on the sample, and every export is in it', () => {
  const folder = scratchFolder();
  const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(node(projectRoot, '--import', 'tsx', join('samples', 'make.ts'), join(folder, 'art')).stderr).toBe('');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules', 'wmr-convert'), 'junction');
  symlinkSync(
    join(projectRoot, 'node_modules', '@gltf-transform'),
    join(folder, 'node_modules', '@gltf-transform'),
    'junction',
  );

  const manual = readFileSync(join(projectRoot, 'docs', 'library.md'), 'utf8');
  const examples = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  expect(examples.length).toBeGreaterThan(3);
  for (const code of examples) {
    writeFileSync(join(folder, 'example.mjs'), code);
    const { stdout, stderr } = node(folder, 'example.mjs');
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
    expect([stderr, stdout.trim().split('\n')]).toEqual(['', promised]);
  }
  const sources = examples.map((code, at) => (writeFileSync(join(folder, `${at}.mts`), code), `${at}.mts`));
  const modules = join(projectRoot, 'node_modules');
  const flags = '--strict --noEmit --skipLibCheck --module nodenext --target es2022 --types node --typeRoots'.split(
    ' ',
  );
  const compiled = node(
    folder,
    join(modules, 'typescript', 'bin', 'tsc'),
    ...flags,
    join(modules, '@types'),
    ...sources,
  );
  expect([compiled.stdout, compiled.status]).toEqual(['', 0]);
  expect(Object.keys(library).filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});

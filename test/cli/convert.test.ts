import { beforeEach, describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launcher, projectRoot, readTree, run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { openGlb } from '../helpers/glb';
import { animate, model, save, solidMaps } from '../helpers/models';

let folder;
beforeEach(async () => {
  folder = scratchFolder();
  const { document, node } = model({ triangles: 8, maps: await solidMaps() });
  animate(document, node, { name: 'Wave' });
  await save(join(folder, 'asset.glb'), document);
  await save(join(folder, 'l1.gltf'), model({ triangles: 4 }).document);
  await save(join(folder, 'l2.gltf'), model().document);
});

describe('a conversion', () => {
  test('writes beside the input and prints a summary to standard error', () => {
    const { status, stdout, stderr } = run(folder, 'asset.glb -lod l1.gltf l2.gltf');
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/asset\.glb → asset_converted\.glb\n +Level 0 +8 triangles.*\n +Level 1 +4 triangles/);
    expect(stderr).toMatch(/Texture +ORM +BC7 +8×8/);
    expect(stderr).toMatch(/File size .* → .*, GPU memory .* → .*, time \d/);
    expect(openGlb(join(folder, 'asset_converted.glb')).json.extensionsUsed).toContain('MSFT_lod');
    expect(run(folder, 'l1.gltf -quiet')).toEqual(expect.objectContaining({ status: 0, stdout: '', stderr: '' }));
    expect(existsSync(join(folder, 'l1.glb'))).toBe(true);
  });

  test('takes flags with one dash or two, in any order and letter case, and the old spellings of values', () => {
    const forms = [
      'asset.glb -lod l1.gltf l2.gltf -screen-coverage 0.4 0.1 0 -platform holographic -min-version 1809 -trigger gaze=Wave always=0 -share-materials -compress-meshes',
      '--Compress-Meshes --LOD l1.gltf --lod l2.gltf --platform=HoloLens --min-version RS5 --share-materials --trigger GAZE=Wave Always=0 --screen-coverage .4 .1 0 asset.glb',
    ];
    const [first, second] = forms.map((form) => run(folder, `${form} -json`).json);
    expect(first).toMatchObject({ platform: 'holographic', minVersion: '1809', ok: true });
    expect(second.sha256).toBe(first.sha256);
    const { json } = openGlb(join(folder, first.output));
    expect([json.nodes[0].extras.MSFT_screencoverage, json.materials.length]).toEqual([[0.4, 0.1, 0], 1]);
  });

  test('-o names a file, creating its folders, or an existing folder', () => {
    expect(run(folder, 'asset.glb -o new/deep/out.glb').status).toBe(0);
    expect(run(folder, 'asset.glb -o new').status).toBe(0);
    expect(Object.keys(readTree(join(folder, 'new')))).toEqual(['asset.glb', 'deep/out.glb']);
  });

  test('a texture size over 4096 is clamped, with a warning', () => {
    expect(run(folder, 'asset.glb -max-texture-size 8192 -json').json.findings).toContainEqual(
      expect.objectContaining({ code: 'TEXTURE_SIZE_CLAMPED', limit: 4096 }),
    );
  });

  test('-temp-directory is left with the unpacked glTF, PNG and DDS files', () => {
    expect(run(folder, 'asset.glb -temp-directory scratch').status).toBe(0);
    const kinds = Object.keys(readTree(join(folder, 'scratch'))).map((name) => name.split('.').at(-1));
    expect(new Set(kinds)).toEqual(new Set(['gltf', 'bin', 'png', 'dds']));
  });

  test('a broken limit is a finding; with -strict it is exit code 2 and no file', async () => {
    await save(join(folder, 'dense.glb'), model({ triangles: 19_800 }).document);
    const strict = run(folder, 'dense.glb -strict -quiet');
    expect([strict.status, existsSync(join(folder, 'dense_converted.glb'))]).toEqual([2, false]);
    const plain = run(folder, 'dense.glb');
    expect(plain.status).toBe(0);
    for (const { stderr } of [strict, plain])
      expect(stderr).toContain('19,800 triangles, limit 10,000: convert with -fit');
    expect(run(folder, 'dense.glb -fit -strict').status).toBe(0);
  });

  test('names from a file cannot steer the terminal', async () => {
    const { document, material } = model();
    material.setName('\u001b[2J\u009b\nfake').setDoubleSided(true);
    await save(join(folder, 'odd.glb'), document);
    const [text, json] = [run(folder, 'odd.glb').stderr, run(folder, 'odd.glb -json')];
    expect(text).toContain('material "\\u001b[2J\\u009b\\u000afake"');
    expect((text + json.stdout).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(json.json.findings[0].place).toBe(`material "${material.getName()}"`);
  });
});

describe('a mistake gets one line and exit code 1, and changes no file', () => {
  test.each([
    ['absent.glb', /absent\.glb: /],
    ['asset.glb -lod l1.gltf absent.gltf', /absent\.gltf: /],
    ['asset.glb -platfrom all', /unknown flag -platfrom\. Did you mean -platform\?/],
    ['asset.glb --texture-size 64', /Did you mean -max-texture-size\?/],
    ['asset.glb -kind normal', /-kind is a flag of wmr-convert texture/],
    ['asset.glb -platform phone', /-platform takes one of desktop, holographic, all/],
    ['asset.glb -platform', /-platform needs a value/],
    ['asset.glb -max-texture-size -4', /whole number above 0/],
    ['asset.glb -threads 1.5', /whole number above 0/],
    ['asset.glb -lod l1.gltf -screen-coverage 0.2 0.5', /falling values/],
    ['asset.glb -compress-meshes', /Add -min-version 1809/],
    ['asset.glb -trigger stare=0', /knows no "stare"/],
    ['asset.glb -profile environment -platform holographic', /HoloLens has no custom environments/],
    ['asset.glb -o ./asset.glb', /also an input/],
    ['asset.glb -lod l1.gltf -o l1.gltf', /also an input/],
    ['l1.gltf -o l1.bin', /also an input/],
    ['asset.glb -o l1.gltf/out.glb', /cannot be written: a part of its path is a file/],
    ['asset.glb -report l1.gltf', /must end in \.html/],
    ['-lod l1.gltf asset.glb', /Put the asset before -lod/],
  ])('%s', (args, message) => {
    const before = readTree(folder);
    const { status, stderr } = run(folder, args);
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
    expect(readTree(folder)).toEqual(before);
  });

  test('an output that is an input under another name', () => {
    linkSync(join(folder, 'asset.glb'), join(folder, 'alias.glb'));
    expect(run(folder, 'asset.glb -o alias.glb -json').json.error.code).toBe('OUTPUT_IS_INPUT');
  });

  test('with -json it is also one document on standard output', () => {
    expect(run(folder, 'asset.glb -json -bogus').json).toEqual({
      error: { code: 'BAD_OPTION', message: expect.stringContaining('-bogus') },
    });
  });

  // A limit on file size fails a write part-way, as a full disk does.
  (process.platform === 'win32' ? test.skip : test)('a write that runs out of room leaves the earlier output', () => {
    mkdirSync(join(folder, 'out'));
    writeFileSync(join(folder, 'out', 'a.glb'), 'earlier');
    const limited = ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, launcher, 'asset.glb', '-o', 'out/a.glb'];
    const { status, stderr } = spawnSync('sh', limited, { cwd: folder, encoding: 'utf8' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: out\/a\.glb: cannot be written: .*disk.*\n$/)]);
    expect(readdirSync(join(folder, 'out'))).toEqual(['a.glb']);
    expect(readFileSync(join(folder, 'out', 'a.glb'), 'utf8')).toBe('earlier');
  });
});

test('-version, and -help with every flag in the manual', () => {
  expect(run(folder, '-version').stdout.trim()).toBe(
    JSON.parse(readFileSync(join(projectRoot, 'package.json'))).version,
  );
  const manual = readFileSync(join(projectRoot, 'docs', 'command-line.md'), 'utf8');
  for (const command of ['', 'check', 'preview', 'texture', 'unpack']) {
    const { status, stdout } = run(folder, `${command} --help`);
    const flags = stdout.match(/(?<=^ {2})-[a-z-]+/gm);
    expect(status).toBe(0);
    expect(flags).toContain('-json');
    expect(flags.filter((flag) => !new RegExp(`\`${flag}[\` ]`).test(manual))).toEqual([]);
  }
});

describe('check', () => {
  test('exits with 2 and keeps what stops a load apart from advice', () => {
    const { status, stdout } = run(folder, 'check asset.glb');
    expect(status).toBe(2);
    expect(stdout).toMatch(
      /Warnings:\n.*nothing triggers it.*\n.*interleaved.*\nStops the home from loading it:\n.*DDS_MISSING/,
    );
  });

  test('exits with 0 for what the conversion passed, with the same findings', () => {
    const { findings } = run(folder, 'asset.glb -platform all -json').json;
    const checked = run(folder, '-json check asset_converted.glb -platform all');
    expect([checked.status, checked.json.ok, checked.json.findings]).toEqual([0, true, findings]);
  });

  test('takes folders, and goes on past a file that cannot be read', () => {
    writeFileSync(join(folder, 'broken.glb'), 'not a model');
    const { status, json } = run(folder, 'check . -min-version 1803 -json');
    expect([status, json.passed, json.rejected, json.failed]).toEqual([1, 1, 2, 1]);
  });
});

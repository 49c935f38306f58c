import { describe, expect, test } from '@jest/globals';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatConversion } from '../../dist/cli/format.js';
import { trackProgress } from '../../dist/cli/progress.js';
import { Terminal } from '../../dist/cli/terminal.js';
import { widthOf, wrapLine } from '../../dist/cli/wrap.js';
import { check, convert, convertAll } from '../../dist/index.js';
import { foldFindings } from '../../dist/support/fold-findings.js';
import { artFolder } from '../batch/art';
import { run } from '../helpers/command';
import { openGlb } from '../helpers/glb';
import { addPart, model, png, save } from '../helpers/models';

const codesOf = ({ findings }) => findings.map(({ code }) => code);

test.each(['art/dense.glb', 'art'])('%s -quiet gives the errors of an output that will not load', async (input) => {
  const { status, stderr } = run(await artFolder(['dense.glb', 10_002], 'fine.glb'), `${input} -quiet`);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/dense\.glb.*10,002 triangles, limit 10,000/s)]);
  expect(stderr).not.toMatch(/fine|Level/);
});

test('an output whose name promises another format gets a warning, and a plain run gets none', async () => {
  const folder = await artFolder('a.gltf');
  expect(run(folder, 'art/a.gltf -o model.gltf').stderr).toMatch(/model\.gltf: the output is a GLB.*OUTPUT_EXTENSION/);
  expect(run(folder, 'texture art/color0.png -o small.png').stderr).toMatch(/small\.png: the output is a DDS/);
  expect(run(folder, 'art/a.gltf -o model.GLB -threads 1 -force -report r.html -json').json.findings).toEqual([]);
  expect(run(folder, 'art -o out -threads 1 -force -report r.html -json -quiet').json.findings).toEqual([]);
});

test.each([
  ['-screen-coverage 0.5 0.2 0.01', undefined],
  ['-lod art/a.glb art/a.glb -screen-coverage 0.4 0.1', [0.4, 0.1, 0.01]],
  ['-lod art/a.glb art/a.glb -screen-coverage 0.4 0.3 0.2 0.1', [0.4, 0.3, 0.2]],
])('%s converts, with a warning', async (flags, coverage) => {
  const folder = await artFolder('a.glb');
  const { status, json } = run(folder, `art/a.glb ${flags} -json`);
  expect([status, json.ok, codesOf(json)]).toEqual([0, true, ['SCREEN_COVERAGE_COUNT']]);
  expect(openGlb(join(folder, json.output)).json.nodes[0].extras?.MSFT_screencoverage).toEqual(coverage);
});

test.each([
  ['convert', (art, options) => convert(join(art, 'a.glb'), options)],
  ['check', (art, options) => check(join(art, 'a.glb'), options)],
  ['convertAll', (art, options) => convertAll([art], options)],
])('%s() names the option that a misspelt one is nearest to', async (_, call) => {
  const { findings } = await call(join(await artFolder('a.glb'), 'art'), { platfrom: 'all', threads: 1 });
  expect(findings.filter(({ code }) => code === 'OPTION_UNKNOWN')).toMatchObject([
    { remedy: 'did you mean "platform"?' },
  ]);
});

describe('a broken installation', () => {
  const WITHOUT_SHARP = `
    const Module = require('node:module');
    const load = Module._load;
    Module._load = (name, ...rest) => load(name.startsWith('@img/sharp-') ? '@img/absent' : name, ...rest);`;

  test.each(['art/a.gltf', 'art -threads 2', 'texture art/color0.png', 'leaf.obj'])(
    '%s says what to install when sharp has no binary',
    async (args) => {
      const folder = await artFolder('a.gltf', 'b.glb', 'c.glb');
      // An opacity map is decoded by the reader, which blames the file for most errors.
      writeFileSync(
        join(folder, 'leaf.obj'),
        'mtllib leaf.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl leaf\nf 1/1 2/1 3/1\n',
      );
      writeFileSync(join(folder, 'leaf.mtl'), 'newmtl leaf\nmap_Kd art/color0.png\nmap_d art/color0.png\n');
      const { status, stderr } = run(folder, args, { preload: WITHOUT_SHARP });
      expect([status, stderr]).toEqual([1, expect.stringMatching(/sharp.*npm install --include=optional\.\n/)]);
      expect(stderr).not.toMatch(/u000a|unexpectedly|again as PNG|Export the model/);
      expect(existsSync(join(folder, 'art/a.glb'))).toBe(false);
    },
  );

  test.each(['art/a.glb', 'art -threads 1'])(
    '%s prints a stack on lines of its own, and only with WMR_DEBUG',
    async (args) => {
      const folder = await artFolder('a.glb');
      const preload = `WebAssembly.Module = WebAssembly.Instance = WebAssembly.instantiate = function () { throw new Error('one\\ntwo'); };`;
      const [plain, debug] = ['', '1'].map((WMR_DEBUG) => run(folder, args, { preload, env: { WMR_DEBUG } }).stderr);
      expect(plain).toMatch(/failed unexpectedly: one two\. Please report/);
      expect([plain, debug].map((text) => /^ +at /m.test(text))).toEqual([false, true]);
      expect(plain + debug).not.toContain('\\u000a');
    },
  );
});

describe('findings', () => {
  test('repeats of a code are one line, and all are in the JSON', async () => {
    const folder = await artFolder();
    const { document } = model();
    for (let at = 0; at < 5; at++) addPart(document, { maps: { baseColor: await png(600 + at, 4, [at, 0, 0]) } });
    await save(join(folder, 'wide.glb'), document);
    expect(run(folder, 'check wide.glb').stdout.match(/.*TEXTURE_SIZE_ADVISED.*/g)).toEqual([
      expect.stringMatching(
        /600 px.*601 px.*602 px, advised 512; and 2 more: convert with -max-texture-size 512 .* ×5/,
      ),
    ]);
    expect(codesOf(run(folder, 'check wide.glb -json').json).filter((code) => /ADVISED/.test(code))).toHaveLength(5);
  });

  test('a fold says a shared message once, and keeps an error apart from a warning', () => {
    const at = (place, severity = 'warning') => ({ code: 'A', severity, place, message: 'bad', remedy: 'mend' });
    expect(foldFindings([at('a'), at('b'), at('c', 'error'), at('d'), at('e')])).toMatchObject([
      { place: 'a, b, d, and 1 more', message: 'bad', remedy: 'mend', isAbridged: true },
      { place: 'c', severity: 'error', isAbridged: false },
    ]);
  });

  test('a line wraps between words, by the columns that its characters take', () => {
    expect(wrapLine('  one two \x1b[2mthree\x1b[22m a/long/path/stays/whole 木の箱 木の箱 x', 16)).toEqual([
      '  one two \x1b[2mthree\x1b[22m',
      '    a/long/path/stays/whole',
      '    木の箱',
      '    木の箱 x',
    ]);
    expect(widthOf('cafe\u0301')).toBe(4);
  });

  test('they wrap on a terminal and stay whole in a pipe; JSON always stays whole', async () => {
    const folder = await artFolder(['dense.glb', 10_002]);
    const preload = 'Object.assign(process.stdout, { isTTY: true, columns: 40, hasColors: () => false });';
    const [wrapped, whole] = [{ preload }, {}].map((options) => run(folder, 'check art/dense.glb', options).stdout);
    const longest = (text) => Math.max(...text.split('\n').map(({ length }) => length));
    expect(longest(wrapped)).toBeLessThanOrEqual(40);
    expect(longest(whole)).toBeGreaterThan(80);
    expect(wrapped.split(/\s+/)).toEqual(whole.split(/\s+/));
    expect(run(folder, 'check art/dense.glb -json', { preload }).json.ok).toBe(false);
  });
});

test('the summary has likeness, draw calls and the parts of the size, where the report does', async () => {
  const report = await convert(join(await artFolder('a.glb'), 'art', 'a.glb'), { threads: 1 });
  const summaryOf = (changed) => formatConversion({ ...report, ...changed }, new Terminal(false, false)).join('\n');
  const levels = [{ ...report.levels[0], error: 0.001, difference: 1.26 }];
  expect(summaryOf({ levels, drawCalls: { before: 1200, after: 9 } })).toMatch(
    /error 0\.10%, visual difference 1\.3\n.*draw calls 1,200 → 9.*holds geometry \d+ B, DDS \d+ B, fallbacks \d+ B, other/s,
  );
  expect(summaryOf({ drawCalls: undefined, outputBytes: undefined })).not.toMatch(/draw|holds|visual|undefined|NaN/);
});

test("the progress bar moves with the fit stage's steps, and never back", () => {
  const shares = [];
  const onProgress = trackProgress({ fit: true }, (share) => shares.push(share));
  const steps = [['fit', 0, 0], ['fit', 1, 3], ['fit', 2, 3], ['fit', 0, 2], ['textures', 1, 2], ['write', 0, 0]]; // prettier-ignore
  for (const [stage, done, total] of steps) onProgress({ stage, done, total });
  expect(shares.slice(1).map((share, at) => Math.sign(share - shares[at]))).toEqual([1, 1, 0, 1, 1]);
  expect(shares[2] - shares[0]).toBeGreaterThan(0.3);
  expect(shares.at(-1)).toBeLessThan(1);
});

import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { convert } from '../../dist/index.js';
import { OpenCascade } from '../../dist/io/cad/open-cascade.js';
import { run } from '../helpers/command';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { igesRectangle, stepOf } from './builders/cad';
import { writeFiles } from './builders/files';
import { zip } from './builders/zip';
import { boxOf, convertFiles, read, refusal, rounded } from './reading';

const treeOf = (node) => [node.getName(), ...node.listChildren().map(treeOf)];

const BLOCK = stepOf((step) => step.box('Block', [10, 20, 30]));

test.each([false, true])(
  'an assembly keeps its tree, names and colours, and copies share a mesh (swapped: %s)',
  async (isSwapped) => {
    const text = stepOf((step) => {
      const [cart, axle] = [step.product("Tom''s cart; #1"), step.product('Achse \\X2\\00FC\\X0\\')];
      const wheel = step.box('Wheel', [10, 20, 30], { color: [1, 0, 0], topColor: [0.5, 0.5, 1] });
      step.place(axle, wheel, [0, 0, 0], { isSwapped });
      step.place(axle, wheel, [100, 0, 0], { isSwapped });
      step.place(cart, axle, [0, 0, 50], { x: [0, 1, 0], isSwapped });
    });
    const result = await read({ 'm.stp': text });
    expect(result.root.getDefaultScene().listChildren().map(treeOf)).toEqual([
      ["Tom's cart; #1", ['Achse ü', ['Wheel'], ['Wheel']]],
    ]);
    expect(result.root.listMeshes()).toHaveLength(1);
    expect(boxOf(result)).toEqual([-0.02, 0.05, -0.11, 0, 0.08, 0]);
    expect(
      result.primitives.map((each) => [
        each.getIndices().getCount() / 3,
        rounded(each.getMaterial().getBaseColorFactor()),
      ]),
    ).toEqual([
      [10, [1, 0, 0, 1]],
      [2, [0.214, 0.214, 1, 1]],
    ]);
    expect(result.material.getDoubleSided()).toBe(false);
  },
);

test('a cylinder is round and smooth, rounder at the best quality, and an open one shows from both sides', async () => {
  const files = { 'm.step': stepOf((step) => step.tube('Pipe', 50, 100)) };
  const [usual, best] = [await read(files), await read(files, { quality: 'best' })];
  const [positions, normals] = ['POSITION', 'NORMAL'].map((name) => usual.primitive.getAttribute(name));
  for (let vertex = 0; vertex < positions.getCount(); vertex++) {
    const [[x, y], [towardX, towardY]] = [positions, normals].map((each) => each.getElement(vertex, []));
    expect((x * towardX + y * towardY) / 50).toBeGreaterThan(0.999);
  }
  expect(positions.getCount()).toBeGreaterThan(2 * 32);
  expect(best.primitive.getAttribute('POSITION').getCount()).toBeGreaterThan(1.5 * positions.getCount());
  expect(usual.material.getDoubleSided()).toBe(true);
});

test.each([
  ['m.stpz', gzipSync(BLOCK), {}, [0.01, 0.03, 0.02]],
  ['m.stpZ', zip({ 'm.stp': BLOCK }), {}, [0.01, 0.03, 0.02]],
  ['m.stp', stepOf((step) => step.box('Block', [1, 2, 10]), 'in'), {}, [0.0254, 0.254, 0.0508]],
  ['m.stp', stepOf((step) => step.box('Block', [1, 2, 10]), 'in'), { units: 'cm' }, [0.01, 0.1, 0.02]],
  ['m.igs', igesRectangle(10, 20, 2), {}, [0.01, 0, 0.02]],
  ['m.iges', igesRectangle(10, 20, 1), {}, [0.254, 0, 0.508]],
  ['m.iges', igesRectangle(10, 20, 1), { units: 'm' }, [10, 0, 20]],
])('%s has its true size: case %#', async (name, content, options, size) => {
  expect(rounded((await convertFiles({ [name]: content }, options)).size)).toEqual(size);
});

const assemblyOf = (...files) =>
  stepOf((step) => {
    const whole = step.product('Whole');
    files.forEach((file, at) => step.place(whole, step.external(`Part ${at}`, file), [0, 0, 100 * at]));
  });

test('an assembly of several files is put together, also in an archive, or names what it lacks', async () => {
  const files = { 'm.stp': assemblyOf('a.stp', 'b.stp'), 'a.stp': BLOCK, 'b.stp': BLOCK };
  expect((await read(files)).files).toHaveLength(3);
  for (const given of [files, { 'm.zip': zip(files) }])
    expect((await convertFiles(given)).size).toEqual([0.01, 0.13, 0.02]);
  expect(await refusal({ 'm.stp': files['m.stp'] })).toMatch(
    /^RESOURCE_NOT_FOUND .*"a.stp", "b.stp". Put them beside it/,
  );
  expect(await refusal({ 'm.stp': assemblyOf('m.stp') })).toMatch(/^MODEL_INVALID/);
});

test.each([
  ['m.stp', BLOCK.slice(0, 2000), /^FILE_TRUNCATED/],
  ['m.stpz', gzipSync(BLOCK).subarray(0, 200), /^FILE_TRUNCATED/],
  ['m.igs', igesRectangle(1, 1, 2).slice(0, 300), /^FILE_TRUNCATED/],
  ['m.stp', stepOf((step) => step.product('Nothing')), /holds no surface/],
  ['m.stp', 'hello', /^NOT_A_MODEL .*STP/],
])('a broken %s is refused: case %#', async (name, content, said) => {
  expect(await refusal({ [name]: content })).toMatch(said);
});

test('a run that does not end is stopped, and a crash is one error', async () => {
  for (const [options, format, said] of [
    [{ seconds: 0.001 }, 'Step', /did not end/],
    [{}, 'Unknown', /crashed/],
  ]) {
    const library = new OpenCascade(options);
    await expect(library.tessellate(format, Buffer.from(BLOCK))).rejects.toMatchObject({
      code: 'CAD_FAILED',
      message: expect.stringMatching(said),
    });
    await library.close();
  }
});

test("a broken file does not stop its folder, and the library's printing is not in our output", () => {
  const folder = scratchFolder();
  writeFiles(folder, {
    'in/good.stp': BLOCK,
    'in/bad.stp': BLOCK.replace(/DATA;[^]*ENDSEC/, 'DATA;\n#1=(((;\nENDSEC'),
  });
  const { status, json, stderr } = run(folder, 'in -o out -json');
  expect({ status, converted: json.converted, failed: json.failed }).toEqual({ status: 1, converted: 1, failed: 1 });
  expect(stderr).not.toMatch(/ERR|\*\*\*/);
});

describeWithCorpus('public CAD, 3MF and COLLADA files', () => {
  test('have the sizes that other readers give them', async () => {
    const answers = JSON.parse(readFileSync(join(corpus, 'cad', 'answers.json'), 'utf8'));
    expect(readdirSync(join(corpus, 'cad'))).toEqual(expect.arrayContaining(Object.keys(answers)));
    for (const [name, { size }] of Object.entries(answers)) {
      const report = await convert(join(corpus, 'cad', name), { output: join(scratchFolder(), 'out.glb'), threads: 1 });
      const error = Math.max(...size.map((side, axis) => Math.abs(side - report.size[axis]))) / Math.max(...size);
      expect({ name, error }).toEqual({ name, error: expect.closeTo(0, 2) });
    }
  });
});

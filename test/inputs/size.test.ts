import { expect, test } from '@jest/globals';
import { join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { listLevelNodes } from '../../dist/scene/levels.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { boxObject, modelPart, parts } from './builders/3mf';
import { collada } from './builders/collada';
import { binaryFbx, fbxScene } from './builders/fbx';
import { writeFiles } from './builders/files';
import { asciiStl, CUBE } from './builders/scans';
import { zip } from './builders/zip';
import { boxOf, convertFiles, read } from './reading';

const cube = (side) => asciiStl(CUBE.map((points) => points.map((point) => point.map((value) => side * value))));
/** 100 units of a centimetre. */
const PANEL = binaryFbx(fbxScene());

test.each([
  [{ 'm.stl': cube(45) }, {}, 45],
  [{ 'm.stl': cube(45) }, { units: 'mm' }, 0.045],
  [{ 'm.stl': cube(10) }, { units: 'in', scale: 2 }, 0.508],
  [{ 'm.stl': cube(10) }, { units: 'ft', scale: 2, size: 0.3 }, 0.3],
  [{ 'm.fbx': PANEL }, {}, 1],
  [{ 'm.fbx': PANEL }, { units: 'mm' }, 0.1],
  [{ 'm.fbx': PANEL }, { scale: 0.5, fit: true }, 0.5],
])('the size is right: case %#', async (files, options, metres) => {
  expect((await convertFiles(files, options)).size[0]).toBeCloseTo(metres, 6);
});

test('-units holds for each level, whatever its file says', async () => {
  const lod = [writeFiles(scratchFolder(), { 'low.stl': cube(100) })];
  const result = await read({ 'm.glb': (await convertFiles({ 'm.fbx': PANEL }, { lod, units: 'mm' })).glb });
  expect(
    listLevelNodes(result.document)
      .slice(0, 2)
      .map((nodes) => boxOf(result, { nodes })[3]),
  ).toEqual([0.1, 0.1]);
});

test.each([
  [45, '', true],
  [450, '', true],
  [0.5, '', false],
  [45, '-scale 0.5', false],
])('the summary gives the size of an STL of %d units with %j, and names -units: %s', (side, flags, isNoted) => {
  const folder = scratchFolder();
  writeFiles(folder, { 'm.stl': cube(side) });
  const { stdout, stderr } = run(folder, `m.stl ${flags}`);
  expect(stdout + stderr).toMatch(/Size [\d.]+ × [\d.]+ × [\d.]+ m/);
  expect((stdout + stderr).includes('-units')).toBe(isNoted);
});

test('a copy in an exchange format gives way, in a folder and in an archive, and a broken one fails nothing', async () => {
  const files = {
    ...{ 'chair.dae': collada(), 'chair.fbx': PANEL, 'chair.step': 'broken' },
    ...{
      'part.3mf': zip(parts(modelPart(boxObject()))),
      'part.stl': cube(1),
      'table.dae': collada(),
      'wreck.dae': '<COLLADA>',
    },
  };
  const [folder, output] = [scratchFolder(), scratchFolder()];
  writeFiles(folder, files);
  const { assets, failed } = await convertAll([folder], { output, threads: 1 });
  expect(assets.map(({ input }) => input).sort()).toEqual(
    ['chair.fbx', 'part.stl', 'table.dae'].map((name) => join(folder, name)),
  );
  expect(failed).toBe(0);
  expect((await convertFiles({ 'm.zip': zip({ 'chair.fbx': PANEL, 'table.dae': collada() }) })).said).toMatch(
    /did not read "table.dae"/,
  );
});

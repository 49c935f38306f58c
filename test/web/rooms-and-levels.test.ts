import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, preview } from '../../dist/index.js';
import { built } from '../environment/rooms';
import { io } from '../fit/io.js';
import { Model, sphere } from '../fit/models';
import { useComparison } from '../fit/seeing/compare';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { buildShowpiece } from './models';

const WEB = { profile: 'web' };
const trianglesOf = ({ report }) => report.levels.map(({ triangles }) => triangles);

function ball(rings) {
  const model = new Model();
  model.node({ mesh: model.mesh(sphere(rings), model.material([1, 0, 0, 1])) });
  return model.document;
}

const hall = () => built(({ room }) => room([100, 30, 50], [160, 33, 58]));

test('with -arrive, the file is a room to check and to the preview', async () => {
  const glb = await converted(hall(), { ...WEB, arrive: 'auto', fit: true });
  expect(await check(glb.path)).toMatchObject({ ok: true, profile: 'web', room: true, findings: [] });
  expect(readFileSync((await preview(glb.path)).output, 'utf8')).toContain('id="walk-hint"');

  const lost = await converted(hall(), { ...WEB, arrive: [0, 0, 0] });
  const finding = lost.report.findings.find(({ code }) => code === 'NO_FLOOR');
  expect(finding.remedy).toBe('convert with -profile web -arrive auto');
});

test('a room is fitted as it is seen from inside', async () => {
  const model = new Model();
  const shell = sphere(20, 5);
  shell.index.array.reverse();
  model.node({ mesh: model.mesh(shell.deleteAttribute('normal')), name: 'Walls' });
  model.node({ mesh: model.mesh(sphere(20)), at: [20, 0, 0], name: 'Outside' });
  const options = { ...WEB, fit: true, maxTriangles: 500, bake: 'never' };
  const hasOutside = async (more) =>
    (await converted(model.document, { ...options, ...more })).json.nodes.some(
      ({ name, mesh }) => name === 'Outside' && mesh !== undefined,
    );
  expect([await hasOutside({}), await hasOutside({ arrive: [0, -1, 0] })]).toEqual([true, false]);
});

test('-lod writes MSFT_lod, which is not required, and -fit keeps the levels falling', async () => {
  const glb = await converted(ball(20), { ...WEB, levels: [ball(15), ball(4)] });
  expect(trianglesOf(glb)).toEqual([1520, 840, 48]);
  expect(glb.json.extensionsUsed).toContain('MSFT_lod');
  expect(glb.json.extensionsRequired).not.toContain('MSFT_lod');
  expect((await check(glb.path)).findings).toEqual([]);

  const fitted = await converted(ball(20), { ...WEB, levels: [ball(15), ball(4)], fit: true, maxTriangles: 800 });
  expect(trianglesOf(fitted).map((count) => Math.ceil(count / 50) * 50)).toEqual([800, 400, 50]);
});

describeWithChromium('in a browser', () => {
  const compare = useComparison();

  test('-auto-lod leaves the best level as it was, and the lower ones keep their materials', async () => {
    const path = join(scratchFolder(), 'in.glb');
    await io.write(path, (await buildShowpiece(16)).document);
    const glb = await converted(path, { ...WEB, autoLod: true, meshFormat: 'plain', textureFormat: 'jpeg' });
    expect(trianglesOf(glb).map((count) => Math.round((4 * count) / 2882))).toEqual([4, 2, 1]);
    expect(glb.json.extensionsUsed).toEqual(expect.arrayContaining(['KHR_materials_variants', 'KHR_materials_sheen']));
    const pair = { before: readFileSync(path), after: glb.bytes };
    expect((await compare(pair, { views: 4 })).unlikeness).toBeLessThan(0.5);
    expect((await compare(pair, { views: 4, level: 2 })).unlikeness).toBeLessThan(10);
  });
});

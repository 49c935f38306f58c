import { describe, expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../dist/index.js';
import { projectRoot } from '../helpers/command';
import { converted } from '../helpers/glb';
import { model, png, save, solidMaps } from '../helpers/models';
import { editedLevels, ENVIRONMENT, flat, RULES, scratch, shaped, sound } from './rule-cases';

test.each(Object.keys(RULES))('%s is found past its limit and not inside it', async (code) => {
  const [severity, make, outside, inside, targetOf = () => ({})] = RULES[code];
  const findingFor = async (value) =>
    (await check(await make(value), targetOf(value))).findings.find((finding) => finding.code === code);
  expect(await findingFor(outside)).toMatchObject({ severity, place: expect.any(String), message: expect.any(String) });
  expect(await findingFor(inside)).toBeUndefined();
});

test('every rule has a test here and a row in the manual', () => {
  const folder = join(projectRoot, 'src', 'targets');
  const source = readdirSync(folder, { recursive: true })
    .filter((name) => /rules.*\.ts$/.test(name))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('');
  const codes = new Set(
    [...source.matchAll(/'([A-Z]+(?:_[A-Z0-9]+)+)'/g)].map(([, code]) => code).filter((code) => code !== 'TEXCOORD_1'),
  );
  expect([...codes, 'GLTF_INVALID'].sort()).toEqual(Object.keys(RULES).sort());
  const manual = ['check.md', 'web.md'].map((page) => readFileSync(join(projectRoot, 'docs', page), 'utf8')).join('');
  expect(Object.keys(RULES).filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});

describe('targets', () => {
  test('a finding has the place, the value beside its limit, and the remedy', async () => {
    expect((await check(await sound({ triangles: 19_800 }))).findings).toEqual([
      {
        code: 'TRIANGLE_LIMIT',
        severity: 'error',
        place: 'level 0',
        message: '19,800 triangles, limit 10,000',
        value: 19_800,
        limit: 10_000,
        remedy: 'convert with -fit',
      },
    ]);
  });

  test('a plain GLB loads from 1803, and not on 1709', async () => {
    const path = await save(scratch('plain.glb'), model({ maps: await solidMaps() }).document);
    expect([(await check(path)).ok, (await check(path, { minVersion: '1803' })).ok]).toEqual([false, true]);
  });

  test('HoloLens is never held to the rules of 1709, which it did not have', async () => {
    const path = await save(scratch('plain.glb'), model({ maps: await solidMaps() }).document);
    expect((await check(path, { platform: 'holographic' })).ok).toBe(true);
    const animated = await RULES.ANIMATION_VERSION[1]();
    expect((await check(animated, { platform: 'holographic' })).findings).toEqual([]);
  });

  test.each([
    ['holographic', 'desktop', false, 'error'],
    ['holographic', 'desktop', true, 'error'],
    ['desktop', 'holographic', false, 'warning'],
    ['desktop', 'holographic', true, 'warning'],
    ['desktop', 'all', false, 'warning'],
  ])('packed for %s and checked for %s, DDS only %s: %s', async (platform, other, replaceTextures, severity) => {
    const path = await sound({ maps: await solidMaps() }, { platform, replaceTextures });
    expect((await check(path, { platform })).findings).toEqual([]);
    const { findings } = await check(path, { platform: other });
    expect(new Set(findings.map((each) => `${each.code} ${each.severity}`))).toEqual(
      new Set([`PACKING_MISSING ${severity}`]),
    );
  });

  test("levels without screen coverage, as Microsoft's converter writes them, load", async () => {
    const { ok, findings } = await check(await editedLevels((root) => delete root.extras));
    expect([ok, findings]).toMatchObject([true, [{ code: 'SCREEN_COVERAGE', severity: 'warning' }]]);
  });

  test('an environment has no budgets, 2048 px textures and no RMO', async () => {
    const maps = { metallicRoughness: await png(2400, 4, [1, 2, 3]) };
    const { document, node } = model({ triangles: 20_000, maps });
    flat(node, 10);
    const { report } = await converted(document, ENVIRONMENT);
    expect(report).toMatchObject({
      ok: true,
      findings: [],
      platform: 'desktop',
      minVersion: '1803',
      textures: [{ width: 2048 }],
    });
  });

  test('every drawn copy of a mesh counts', async () => {
    const path = await shaped(({ document, node }) => node.addChild(document.createNode().setMesh(node.getMesh())), {
      triangles: 6000,
    });
    expect((await check(path)).levels).toMatchObject([{ triangles: 12_000, nodes: 2, submeshes: 2 }]);
  });
});

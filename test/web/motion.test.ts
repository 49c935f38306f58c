// A web file moves as its source does, to within the stated error.
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { io } from '../fit/io.js';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { compareInMotion, STATED_ERROR } from './motion';
import { buildScene, scenes } from './scenes';

/** Lights, cameras and joints keep their numbers, but for the last digit of a matrix that is taken apart. */
const ROUNDING = 1e-6;

async function expectSameMotion(source, options) {
  const { path, codes } = await converted(source, { profile: 'web', ...options });
  expect(codes).not.toContain('GLTF_INVALID');
  const { contents, vertices, fixtures } = await compareInMotion(source, path);
  expect(contents[1]).toEqual(contents[0]);
  expect(vertices).toBeLessThanOrEqual(STATED_ERROR);
  expect(fixtures).toBeLessThanOrEqual(ROUNDING);
}

test.each([
  ['meshopt', 60],
  ['draco', 25],
])('generated scenes, with %s', async (meshFormat, runs) => {
  const source = join(scratchFolder(), 'scene.glb');
  await fc.assert(
    fc.asyncProperty(scenes, async (scene) => {
      writeFileSync(source, await io.writeBinary(buildScene(scene).document));
      await expectSameMotion(source, { meshFormat });
    }),
    { seed: Number(process.env.WMR_SEED ?? 1), numRuns: Number(process.env.WMR_RUNS ?? runs) },
  );
});

describeWithCorpus('the corpus', () => {
  const listModels = (folder) =>
    readdirSync(join(corpus, folder), { recursive: true })
      .filter((name) => /\.(glb|gltf)$/.test(name))
      .map((name) => join(folder, name));
  const moving = listModels('conformance').filter((name) => name.includes('Animation'));
  test.each(['CesiumMan.glb', 'AnimatedMorphSphere.glb', 'CesiumMilkTruck.glb'])('%s, with draco', (name) =>
    expectSameMotion(join(corpus, 'models', name), { maxTextureSize: 16, meshFormat: 'draco' }),
  );
  test.each([...listModels('models'), ...moving])('%s', (name) =>
    expectSameMotion(join(corpus, name), { maxTextureSize: 16 }),
  );
});

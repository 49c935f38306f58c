import { KHRMaterialsSheen, KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../dist/index.js';
import { io } from '../fit/io.js';
import { box, gridPlace, Model, range } from '../fit/models';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { compareInMotion, STATED_ERROR } from './motion';
import { buildScene, scenes } from './scenes';

/** Twelve boxes, each with a colour of its own. `dress` may change a box's material. */
async function buildShelf(dress = () => {}) {
  const model = new Model();
  for (const n of range(12)) {
    const material = model.material([n / 12, 0.5, 0, 1]).setName(`Paint ${n}`);
    await dress(material, n, model);
    model.node({ name: `Box ${n}`, mesh: model.mesh(box(), material), at: gridPlace(n, 4) });
  }
  return model.document;
}

const sheen = (material, { document }) =>
  material.setExtension(
    'KHR_materials_sheen',
    document.createExtension(KHRMaterialsSheen).createSheen().setSheenColorFactor([1, 0, 0]),
  );

const WEB = { profile: 'web', fit: true };

test.each(['launcher', 'environment', 'web'])('a %s meets the budget, and -keep holds', async (profile) => {
  const { report, json } = await converted(await buildShelf(), {
    profile,
    fit: true,
    maxDrawCalls: 2,
    keep: ['Box 5'],
  });
  expect(report.levels).toMatchObject([{ submeshes: 2, triangles: 144 }]);
  const { primitives } = json.meshes[json.nodes.find(({ name }) => name === 'Box 5').mesh];
  expect(primitives.map(({ material }) => json.materials[material].name)).toEqual(['Paint 5']);
});

test('occlusion adds no atlas beyond the budget', async () => {
  const document = await buildShelf();
  // The boxes overlap, and so shade each other.
  for (const [n, node] of document.getRoot().listNodes().entries()) node.setTranslation([0.6 * n, 0.3 * (n % 2), 0]);
  const options = { fit: true, occlusion: true, quality: 'fast', maxTextureSize: 64, maxDrawCalls: 1 };
  const { report, codes } = await converted(document, options);
  expect(codes).toContain('OCCLUSION_ADDED');
  expect(report.levels).toMatchObject([{ submeshes: 1 }]);
});

test('without -fit it is a limit, which the file remembers', async () => {
  const { path, report } = await converted(await buildShelf(), { profile: 'web', maxDrawCalls: 11 });
  const remedy = 'convert with -fit -profile web -max-draw-calls 11';
  expect(report.findings).toMatchObject([{ code: 'DRAW_CALL_LIMIT', value: 12, limit: 11, remedy }]);
  expect((await check(path)).ok).toBe(false);
  expect((await check(path, { maxDrawCalls: 12 })).ok).toBe(true);
});

test('on the web, double-sided, unlit and velvet materials stay so', async () => {
  const document = await buildShelf((material, n, model) => {
    if (n < 3) material.setDoubleSided(true);
    else if (n < 6)
      material.setExtension('KHR_materials_unlit', model.document.createExtension(KHRMaterialsUnlit).createUnlit());
    else if (n === 6) sheen(material, model);
  });
  const { json } = await converted(document, { ...WEB, maxDrawCalls: 4 });
  const drawn = json.meshes
    .flatMap(({ primitives }) => primitives)
    .map(({ indices, material }) => {
      const { doubleSided, extensions = {} } = json.materials[material];
      return `${json.accessors[indices].count / 36} ${doubleSided ? 'double-sided' : Object.keys(extensions)}`;
    });
  expect(drawn.sort()).toEqual(['1 KHR_materials_sheen', '3 KHR_materials_unlit', '3 double-sided', '5 ']);
});

test('textured materials share an atlas, and keep their sides', async () => {
  const document = await buildShelf(async (material, n, model) =>
    material.setDoubleSided(n < 6).setBaseColorTexture(await model.texture(8, (u) => [255 * u, 20 * n, 0, 255])),
  );
  const { json, codes } = await converted(document, { ...WEB, maxDrawCalls: 2 });
  expect(codes).toContain('FIT_ATLAS');
  expect(json.materials.map(({ doubleSided = false }) => doubleSided).sort()).toEqual([false, true]);
});

test('extensions give way where the budget cannot be met with them, and that is said', async () => {
  const document = await buildShelf((material, _, model) => sheen(material, model));
  const { report, codes } = await converted(document, { ...WEB, maxDrawCalls: 3 });
  expect(report.ok).toBe(true);
  expect(codes).toContain('FIT_MATERIAL_EXTENSIONS');
});

test('in generated scenes, vertices, lights and cameras move as they did', async () => {
  const source = join(scratchFolder(), 'scene.glb');
  await fc.assert(
    fc.asyncProperty(scenes, async (scene) => {
      writeFileSync(source, await io.writeBinary(buildScene(scene).document));
      const { path } = await converted(source, { ...WEB, maxDrawCalls: 2 });
      const { vertices, fixtures } = await compareInMotion(source, path, { isRebuilt: true });
      expect(Math.max(vertices, fixtures)).toBeLessThanOrEqual(STATED_ERROR);
    }),
    { seed: 1, numRuns: 45 },
  );
});

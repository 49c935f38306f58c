import { expect, test } from '@jest/globals';
import { BoxGeometry } from 'three';
import { expectInsideLimits, run } from './inspect';
import { box, Model, plane, range, sphere } from './models';
import { add, matt } from './seeing/hard-models';
import { createProbe } from './shading';

const DOWN = [0, -1, 0];
const lightOf = ([{ color, occlusion }]) => ((color[0] + 0.055) / 1.055) ** 2.4 * occlusion;
const floor = (segments = 1) => plane(segments).rotateX(-Math.PI / 2);

/** A floor with a slab a little above its middle. */
function buildShelter({ segments = 1, dress = () => {} } = {}) {
  const model = new Model();
  add(model, floor(segments), matt(model));
  const material = matt(model);
  dress(model, add(model, new BoxGeometry(0.3, 0.01, 0.3), material, { at: [0, 0.03, 0] }), material);
  return model;
}

/** The light on the floor under the rim of the slab, and far from it. */
async function measureFloor({ after }) {
  const look = await createProbe(after);
  return [0.12, 0.45].map((x) => lightOf(look([x, 0.01, 0.013], DOWN)));
}

test('the corners of a room darken, on added vertices, and the middle of its floor stays light', async () => {
  const model = new Model();
  add(model, new BoxGeometry(6, 3, 6).translate(0, 1.5, 0), matt(model).setDoubleSided(true));
  const result = await run(model, { profile: 'environment', occlusion: true });
  const look = await createProbe(result.after);
  const [middle, edge, corner] = [
    [0.1, 0.2],
    [2.97, 0.2],
    [2.97, 2.96],
  ].map(([x, z]) => lightOf(look([x, 1, z], DOWN)));
  expect(middle).toBeGreaterThan(0.97);
  expect(edge).toBeLessThan(0.8);
  expect(corner).toBeLessThan(edge - 0.1);
  expect(result.allFindings.map(({ code }) => code)).toContain('OCCLUSION_ADDED');

  const again = await run(result.after, { profile: 'environment', occlusion: true });
  expect(lightOf((await createProbe(again.after))([2.97, 1, 0.2], DOWN))).toBeCloseTo(edge);
});

test('it is off by default, and needs no -fit', async () => {
  expect(await measureFloor(await run(buildShelter()))).toEqual([expect.closeTo(1), expect.closeTo(1)]);
  const [sheltered, open] = await measureFloor(await run(buildShelter(), {}, 'occlusion'));
  expect(sheltered).toBeLessThan(0.7);
  expect(open).toBeGreaterThan(0.97);
});

test('a baked level has it in its occlusion map, and no vertex colours', async () => {
  const result = await run(buildShelter({ segments: 30 }), {
    occlusion: true,
    bake: 'always',
    maxTriangles: 200,
    maxTextureSize: 128,
  });
  expectInsideLimits(result);
  const [sheltered, open] = await measureFloor(result);
  expect(sheltered).toBeLessThan(0.7);
  expect(open).toBeGreaterThan(0.97);
  expect(JSON.stringify(result.json.meshes)).not.toContain('COLOR_0');
});

test.each([
  ['glass', (_, __, material) => material.setAlphaMode('BLEND').setAlpha(0.3)],
  [
    'a part that moves',
    (model, slab) =>
      model.animate(slab, 'translation', [
        [0, 0.03, 0],
        [0, 1, 0],
      ]),
  ],
])('%s casts none', async (_, dress) => {
  expect(await measureFloor(await run(buildShelter({ dress }), { occlusion: true }))).toEqual([
    expect.closeTo(1),
    expect.closeTo(1),
  ]);
});

test('a material with occlusion of its own gets no more', async () => {
  const model = buildShelter();
  const map = await model.texture(4, () => [204, 0, 0, 255]);
  for (const material of model.document.getRoot().listMaterials()) material.setOcclusionTexture(map);
  const result = await run(model, { occlusion: true });
  expect(await measureFloor(result)).toEqual([expect.closeTo(0.8), expect.closeTo(0.8)]);
  expect(result.allFindings.map(({ code }) => code)).toContain('OCCLUSION_NOT_ADDED');
});

test('added vertices keep to the budget of each level', async () => {
  const model = buildShelter();
  for (const n of range(4)) add(model, n ? box(0.1) : sphere(14, 0.05), matt(model), { at: [0.3, 0.05, n / 5 - 0.3] });
  const result = await run(model, { occlusion: true, maxTriangles: 820, bake: 'never' });
  expect(result.levels[0].triangles).toBeLessThanOrEqual(820);
  expect(result.levels[0].triangles).toBeGreaterThan(790);
});

test('a lower level gains no more triangles than keep it under the one before', async () => {
  const model = buildShelter();
  const roots = model.scene.listChildren();
  const best = model.node();
  for (const root of roots) best.addChild(root);
  const lower = range(2).map(() => {
    const level = model.node({ parent: null });
    for (const root of roots) model.node({ parent: level, mesh: root.getMesh(), at: root.getTranslation() });
    return level;
  });
  model.levels(best, lower, [0.5, 0.2, 0.01]);
  const [first, second, third] = (await run(model, { occlusion: true })).levels.map(({ triangles }) => triangles);
  expect(second).toBeLessThan(0.6 * first);
  expect(third).toBeLessThan(0.6 * second);
});

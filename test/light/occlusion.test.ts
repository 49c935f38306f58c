import { expect, test } from '@jest/globals';
import { BoxGeometry } from 'three';
import { expectInsideLimits, rootOf, run } from '../fit/inspect';
import { box, Model, plane, range } from '../fit/models';
import { add, matt } from '../fit/seeing/hard-models';
import { createProbe, valuesOf } from '../fit/shading';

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

test('the corners of a room darken, and the middle of its floor stays light', async () => {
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

test('the shade along a straight edge is even, and no triangle is added', async () => {
  const model = new Model();
  add(model, new BoxGeometry(6, 3, 6).translate(0, 1.5, 0), matt(model).setDoubleSided(true));
  add(model, new BoxGeometry(3, 0.8, 0.05), matt(model), { at: [0, 1.5, -2.975] });
  const options = { profile: 'environment', plain: true };
  const result = await run(model, { ...options, occlusion: true });
  const look = await createProbe(result.after);
  const shades = range(41).map((n) => lightOf(look([n / 20 - 1, 1.085, 0])));
  expect(Math.max(...shades)).toBeLessThan(0.9);
  expect(Math.max(...shades) / Math.min(...shades)).toBeLessThan(1.08);
  expect(result.levels[0].triangles).toBe((await run(model, options)).levels[0].triangles);
  expect(JSON.stringify(result.json.meshes)).not.toContain('COLOR_0');
});

test.each([{}, { bake: 'always', maxTriangles: 200, maxTextureSize: 128 }])(
  'for HoloLens the shade is in the colour, with %j',
  async (options) => {
    const result = await run(buildShelter({ segments: 30 }), { occlusion: true, platform: 'holographic', ...options });
    const look = await createProbe(result.after);
    const [sheltered] = look([0.12, 0.01, 0.013], DOWN);
    expect(sheltered.occlusion).toBe(1);
    expect(lightOf([sheltered])).toBeLessThan(0.7);
  },
);

test('for the web it lies on a UV set of its own, and the material keeps its maps', async () => {
  const model = buildShelter();
  const map = await model.texture(4, (u) => [255 * u, 0, 0, 255]);
  for (const material of model.document.getRoot().listMaterials()) material.setBaseColorTexture(map);
  const { json, after } = await run(model, { profile: 'web', plain: true }, 'occlusion');
  expect(json.materials.map(({ occlusionTexture }) => occlusionTexture.texCoord)).toEqual([1, 1]);
  expect(
    Buffer.compare((await rootOf(after)).listMaterials()[0].getBaseColorTexture().getImage(), map.getImage()),
  ).toBe(0);
  expect((await createProbe(after))([0.12, 0.01, 0.013], DOWN)[0].occlusion).toBeLessThan(0.7);
});

test('a material keeps its colour, roughness, emission and bumps under the shade', async () => {
  const model = buildShelter();
  const [ground] = model.document.getRoot().listMaterials();
  ground.setBaseColorTexture(await model.texture(16, (u) => (u < 0.5 ? [200, 40, 40, 255] : [40, 40, 200, 255])));
  ground.setNormalTexture(await model.texture(16, () => [191, 128, 238, 255])).setEmissiveFactor([0, 0.2, 0]);
  const result = await run(model, { plain: true }, 'occlusion');
  const [before, after] = [await createProbe(result.before), await createProbe(result.after)];
  for (const x of [-0.4, 0.4]) {
    const [[source], [shaded]] = [before, after].map((look) => look([x, 0.01, 0.3], DOWN));
    expect(valuesOf(shaded)).toEqual(valuesOf(source).map((value) => expect.closeTo(value, 1)));
    expect(shaded.normal).toEqual([0.5, 0.866, 0].map((value) => expect.closeTo(value, 1)));
  }
});

test('a huge tiled ground keeps its map, and the user is told that it has no shade', async () => {
  const model = new Model();
  const ground = floor().scale(400, 1, 400);
  ground.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = 400 * value));
  add(model, ground, matt(model).setBaseColorTexture(await model.texture(256, (u) => [255 * u, 0, 0, 255])));
  add(model, box(1), matt(model), { at: [2, 0.5, 0] });
  const { allFindings, json } = await run(model, { profile: 'environment', quality: 'fast' }, 'occlusion');
  expect(allFindings.find(({ code }) => code === 'OCCLUSION_NOT_ADDED').message).toMatch(/1 submesh, whose tiled maps/);
  expect(json.accessors.map(({ count }) => count)).toContain(4);
  expect(json.materials.filter(({ occlusionTexture }) => occlusionTexture)).toHaveLength(1);
});

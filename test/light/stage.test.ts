// What `-light` makes of a model: its exposure, its materials, its levels, and what it says.
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { BoxGeometry, PlaneGeometry } from 'three';
import { light } from '../../dist/index.js';
import { countOpenEdges, expectInsideLimits, expectSamePoses, pose, run } from '../fit/inspect';
import { box, Model, range, sphere } from '../fit/models';
import { add, matt } from '../fit/seeing/hard-models';
import { createProbe } from '../fit/shading';
import { addFloor, addLamp, addRoom, buildLitFloor, DOWN, grey, lit } from './scenes';

const FAST = { quality: 'fast' };

function buildLampRoom(intensity = 10) {
  const model = new Model();
  addRoom(model);
  addLamp(model, { at: [0.5, 1.9, 0], intensity });
  return model;
}

test('exposure does not depend on the scale of the lamps, and -exposure shifts it by stops', async () => {
  const [dim, bright, darker] = [
    await lit(buildLampRoom(1), FAST),
    await lit(buildLampRoom(683), FAST),
    await lit(buildLampRoom(1), { ...FAST, exposure: -1 }),
  ];
  expect(dim.onFloor(0)).toBeGreaterThan(0.1);
  expect(dim.onFloor(0)).toBeLessThan(0.4);
  expect(bright.onFloor(0) / dim.onFloor(0)).toBeCloseTo(1, 1);
  expect(darker.onFloor(0) / dim.onFloor(0)).toBeCloseTo(0.5, 1);
});

test('highlights roll off below white, and keep their hue', async () => {
  const model = new Model();
  addFloor(model, 4, matt(model, [0.8, 0.35, 0.2, 1]));
  const [red, green, blue] = (await lit(model, { ...FAST, sky: 'white', exposure: 2.5 })).colorAt([0, 1, 0.1]);
  expect(red).toBeGreaterThan(0.9);
  expect(red).toBeLessThan(0.99);
  expect((green - blue) / (red - blue)).toBeCloseTo(0.25, 1);
});

test('a closed room with no light is shaded, not black, and the cure is named', async () => {
  const model = new Model();
  addRoom(model);
  const { onFloor, finding } = await lit(model, { ...FAST, sky: undefined });
  expect(onFloor(0)).toBeCloseTo(0.5, 1);
  expect(onFloor(1.48, 1.48)).toBeLessThan(0.7 * onFloor(0));
  expect(finding('LIGHT_NONE')).toMatchObject({ severity: 'warning', remedy: expect.stringContaining('add a lamp') });
});

test('a tiled floor larger than an atlas stays sharp, with no crack at the walls', async () => {
  const model = new Model();
  const stripes = await model.texture(64, (u) => (u < 0.5 ? [230, 230, 230, 255] : [20, 20, 20, 255]));
  const room = addRoom(model, matt(model).setBaseColorTexture(stripes), [4, 2.4, 4]);
  const uvs = room.getMesh().listPrimitives()[0].getAttribute('TEXCOORD_0');
  uvs.setArray(uvs.getArray().map((value) => 20 * value));
  addLamp(model, { at: [0, 2, 0] });
  const { onFloor, after, finding } = await lit(model, { ...FAST, maxTextureSize: 512 });
  for (const edge of range(8).map((n) => 0.2 * n - 0.9))
    expect(onFloor(edge - 0.012) / onFloor(edge + 0.012)).toBeGreaterThan(20);
  expect(countOpenEdges(await pose(after))).toBe(0);
  expect(finding('LIGHT_BAKED').message).toMatch(/1 lamp onto \d+ atlases, with texels of [3-7](\.\d)? mm/);
  expect(finding('LIGHT_COARSE')).toBeUndefined();

  const cramped = await lit(model, { ...FAST, maxFileSize: '150kB', plain: false, fit: true });
  expect(cramped.after.length).toBeLessThanOrEqual(150_000);
  expect(cramped.finding('LIGHT_COARSE').remedy).toContain('-max-file-size');
});

test('a huge ground is sharp at the start, and the user is told that the rest is not', async () => {
  const model = new Model();
  const ground = new PlaneGeometry(2000, 2000).rotateX(-Math.PI / 2);
  ground.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = 2000 * value));
  add(
    model,
    ground,
    matt(model).setBaseColorTexture(
      await model.texture(16, (u) => (u < 0.5 ? [230, 230, 230, 255] : [20, 20, 20, 255])),
    ),
  );
  const { onFloor, finding } = await lit(model, { ...FAST, sky: 'white', maxTextureSize: 512 });
  expect(onFloor(0.4) / onFloor(0.6)).toBeGreaterThan(20);
  expect(finding('LIGHT_COARSE').message).toMatch(/far from where the user starts/);
});

test('a room over its budget is simplified before it is lit, so that no triangle spans two charts', async () => {
  const model = buildLampRoom();
  add(model, sphere(30, 0.4), grey(model), { at: [-0.8, 0.4, 0.7] });
  const { levels, allFindings } = await lit(model, { ...FAST, fit: true, maxTriangles: 500 });
  expect(levels[0].triangles).toBeLessThanOrEqual(500);
  const steps = allFindings.map(({ code }) => code).filter((code) => /FIT_SIMPLIFIED|FIT_BAKED/.test(code));
  expect(steps).toEqual(['FIT_SIMPLIFIED']);
  expect(allFindings.find(({ code }) => code === 'FIT_SIMPLIFIED').message).toMatch(/3,492 triangles/);
});

test('both sides of a double-sided sheet get their own light', async () => {
  const sheet = new PlaneGeometry(1, 1).rotateX(-Math.PI / 2);
  const { at } = await lit(
    buildLitFloor((model) => add(model, sheet, grey(model).setDoubleSided(true), { at: [1, 1, 0] })),
  );
  expect(at([1, 0.5, 0.1], [0, 1, 0])).toBeGreaterThan(0.01);
  expect(at([1, 0.5, 0.1], [0, 1, 0])).toBeLessThan(0.5 * at([1, 2, 0.1]));
});

test('an unlit material stays as it is, and a lit file is not lit again', async () => {
  const model = buildLitFloor();
  const unlit = model.document.createExtension(KHRMaterialsUnlit).createUnlit();
  add(model, box(0.5), model.material([0.1, 0.6, 0.3, 1]).setExtension('KHR_materials_unlit', unlit), {
    at: [1, 0.25, 0],
  });
  const first = await lit(model, { ...FAST, fit: true });
  expect(first.colorAt([1, 1, 0.1])).toEqual([0.1, 0.6, 0.3].map((value) => expect.closeTo(value, 2)));
  expect(first.codes).not.toContain('FIT_LIGHTS_REMOVED');

  const again = await lit((await lit(buildLitFloor(), FAST)).after, FAST);
  expect(again.finding('LIGHT_NOT_BAKED')).toBeDefined();
  expect(again.onFloor(0)).toBeCloseTo(first.onFloor(-1), 1);
});

test('without -light, the warning for removed lamps names it', async () => {
  const { findings } = await run(buildLampRoom(), { profile: 'environment' });
  expect(findings.find(({ code }) => code === 'FIT_LIGHTS_REMOVED').message).toContain('-light');
});

test('skins, morphs and mirrors keep their shape and motion', async () => {
  const model = buildLitFloor();
  const joints = [model.node(), model.node({ at: [0, 1, 0] })];
  model.skin(add(model, new BoxGeometry(0.2, 2, 0.2, 1, 2).translate(1, 1, 0), grey(model)), joints, ([, y]) => [
    [0, 1 - y / 2],
    [1, y / 2],
  ]);
  model.animate(joints[1], 'translation', [
    [0, 1, 0],
    [0.5, 1, 0],
  ]);
  const morphed = model.morph(add(model, box(0.3), grey(model), { at: [-1, 0.15, 0] }), ([, y]) => [y, 0, 0]);
  model.animate(morphed, 'weights', [0, 1]);
  add(model, box(0.3), grey(model), { at: [0, 0.15, 1], scale: [-1, 1, 1] });
  const result = await lit(model, FAST);
  await expectSamePoses(result, [0.6]);
  expect(result.at([0, 1, 1.02]) / result.onFloor(-1.8, -1.8)).toBeCloseTo(1, 1);
});

test('a launcher is lit alike on every level, given or made, and keeps to its limits', async () => {
  const build = (rings) => {
    const model = new Model();
    return [model, add(model, sphere(rings, 0.2), grey(model))];
  };
  const [given, best] = build(12);
  given.levels(
    best,
    [8, 6].map((rings) => add(given, sphere(rings, 0.2), grey(given), { parent: null })),
    [0.5, 0.2, 0.01],
  );
  const options = { sky: 'black', sun: [0, 90], ...FAST };
  for (const result of [
    await run(given, options, 'light'),
    await run(build(60)[0], { ...options, fit: true }, 'light'),
  ]) {
    expectInsideLimits(result);
    expect(result.levels).toHaveLength(3);
    const tops = [];
    for (const level of [0, 1, 2]) {
      const look = await createProbe(result.after, { level });
      tops.push(look([0.01, 1, 0.02], DOWN)[0].emissive[1]);
      expect(look([0.01, -1, 0.02], [0, 1, 0])[0].emissive[1]).toBeLessThan(0.05);
    }
    expect(tops[0]).toBeGreaterThan(0.5);
    expect(tops).toEqual(tops.map(() => expect.closeTo(tops[0], 1)));
  }
});

test('for the web the result is unlit, and the stage alone leaves a document that anyone can write', async () => {
  const { document } = buildLitFloor();
  const steps = [];
  await document.transform(
    light({
      profile: 'web',
      maxTextureSize: 128,
      threads: 1,
      onProgress: (done, total) => steps.push(done / total),
      ...FAST,
    }),
  );
  const [material] = document.getRoot().listMaterials();
  expect(material.getExtension('KHR_materials_unlit')).not.toBeNull();
  expect(material.getBaseColorTexture().getMimeType()).toBe('image/png');
  expect(
    document
      .getRoot()
      .listExtensionsUsed()
      .map(({ extensionName }) => extensionName),
  ).toEqual(['KHR_materials_unlit']);
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  expect(steps.at(-1)).toBe(1);

  const { json } = await run(buildLitFloor(), { profile: 'web', maxTextureSize: 128, ...FAST }, 'light');
  expect(json.materials[0].extensions).toEqual({ KHR_materials_unlit: {} });
});

test('a room in millimetres is reported first, with the unit that cures it', async () => {
  const model = new Model();
  addRoom(model, grey(model), [3000, 2400, 3000]);
  const { allFindings } = await lit(model, FAST);
  expect(allFindings.filter(({ code }) => code === 'SIZE_UNLIKELY').map(({ remedy }) => remedy)).toEqual([
    'convert with -units mm',
  ]);
  expect((await lit(model, { ...FAST, units: 'mm' })).finding('SIZE_UNLIKELY')).toBeUndefined();
});

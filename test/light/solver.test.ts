// Holds the solver to answers that need no renderer.
import { expect, test } from '@jest/globals';
import { BoxGeometry, PlaneGeometry } from 'three';
import { Model, range, sphere, turn } from '../fit/models';
import { add, matt } from '../fit/seeing/hard-models';
import { addFloor, addGauge, addLamp, addRoom, buildLitFloor, glow, grey, lit, SHINING_DOWN, UP } from './scenes';

const expectNear = (value, wanted, share) => expect(Math.abs(value / wanted - 1)).toBeLessThan(share);

test('a lamp over a plane gives albedo × candela × cosine ÷ distance² ÷ π', async () => {
  const model = new Model();
  addFloor(model);
  addLamp(model, { at: [0, 1.5, 0], intensity: 10 });
  addGauge(model, 0.3);
  const { onFloor, gauge } = await lit(model, { exposure: -0.5 });
  for (const x of [0, 0.5, 1, 1.9])
    expectNear((0.3 * onFloor(x)) / gauge(), (0.5 * 10 * 1.5) / (1.5 ** 2 + x * x) ** 1.5 / Math.PI, 0.04);
});

test('a spot lights its cone, and a range ends a lamp', async () => {
  const model = new Model();
  addFloor(model);
  addLamp(model, { type: 'spot', at: [-1, 1, 0], rotation: SHINING_DOWN })
    .setInnerConeAngle(0.5)
    .setOuterConeAngle(0.6);
  addLamp(model, { at: [1, 1, 0] }).setRange(1.3);
  const { onFloor } = await lit(model, { exposure: -3 });
  expectNear(onFloor(-1.5) / onFloor(-1), 1.25 ** -1.5, 0.06);
  expectNear(onFloor(1) / onFloor(-1), 1 - 1.3 ** -4, 0.06);
  expect([onFloor(-1.75), onFloor(1.9)]).toEqual([0, 0]);
});

test('an even sky of one nit gives an open plane its albedo, and a wall beside it takes half', async () => {
  const model = new Model();
  addFloor(model);
  addGauge(model, 0.5);
  const open = await lit(model, { sky: 'white' });
  for (const x of [-1.9, 0, 0.7]) expectNear(open.onFloor(x), open.gauge(), 0.02);

  add(model, new BoxGeometry(0.1, 24, 24), matt(model, [0, 0, 0, 1]), { at: [-1.05, 0, 0] });
  const walled = await lit(model, { sky: 'white', quality: 'fast', exposure: -1, arrive: [0, 0, 0] });
  expectNear(walled.onFloor(-0.9), walled.gauge() / 2, 0.06);
});

test('a closed box that glows gives emission ÷ (1 − albedo) everywhere', async () => {
  const model = new Model();
  addRoom(model, glow(model, grey(model, 0.5), 2));
  addGauge(model, 4);
  const { at, onFloor, gauge } = await lit(model);
  for (const value of [onFloor(0), onFloor(-1.48, -1.48), at([0.3, 1, 0], UP), at([0, 1.2, 0.2], [1, 0, 0])])
    expectNear(value, gauge(), 0.04);
});

test('a small emissive ball lights as a lamp of nits × its disc does', async () => {
  const model = new Model();
  addFloor(model);
  add(model, sphere(12, 0.03), glow(model, matt(model, [0, 0, 0, 1]), 3000), { at: [0, 1.5, 0] });
  addGauge(model, 0.3);
  const { onFloor, gauge } = await lit(model, { exposure: -0.5 });
  const candela = 3000 * Math.PI * 0.03 ** 2;
  for (const x of [0, 1])
    expectNear((0.3 * onFloor(x)) / gauge(), (0.5 * candela * 1.5) / (1.5 ** 2 + x * x) ** 1.5 / Math.PI, 0.06);
});

test.each([
  ['of 6 cm', () => new BoxGeometry(0.06, 2.4, 3), 0.03],
  ['with no thickness', () => new PlaneGeometry(3, 2.4).rotateY(Math.PI / 2), 0],
])('a wall %s lets no light through, and no dark', async (_, wall, half) => {
  const model = new Model();
  addRoom(model, grey(model), [5, 2.4, 3]);
  add(model, wall(), grey(model).setDoubleSided(half === 0), { at: [0.5, 1.2, 0] });
  addLamp(model, { at: [-1, 1.5, 0], color: [1, 0, 0] });
  addLamp(model, { at: [1.5, 1.5, 0], color: [0, 0, 1] });
  const { colorAt } = await lit(model);
  for (const z of range(9).map((n) => 0.27 * n - 1.1)) {
    const [beside, further] = [0.02, 0.07].map((gap) => colorAt([0.5 - half - gap, 0.005, z]));
    expect(beside[2]).toBeLessThan(0.01 * beside[0]);
    expectNear(beside[0], further[0], 0.15);
  }
});

test('daylight outside a wall with no thickness draws no line inside it', async () => {
  const model = new Model();
  addFloor(model, 9);
  const shell = addRoom(model, grey(model).setDoubleSided(true), [3, 2.5, 3])
    .setTranslation([0, -0.1, 0])
    .setRotation(turn(1, 0.2));
  // Without its first two triangles, the room is open toward -Z.
  const indices = shell.getMesh().listPrimitives()[0].getIndices();
  indices.setArray(indices.getArray().slice(6));
  const { onFloor } = await lit(model, { sky: 'white', arrive: [0, 0, 0], exposure: -1 });
  const inRoom = (x, z) => onFloor(x * Math.cos(0.2) + z * Math.sin(0.2), z * Math.cos(0.2) - x * Math.sin(0.2));
  const steps = range(40).map((n) => inRoom(1.498, 0.06 * n - 1) / inRoom(1.45, 0.06 * n - 1));
  expect(Math.max(...steps)).toBeLessThan(1.7);
});

test.each([
  ['glass lets through 1 − alpha', (model) => matt(model, [0, 0, 0, 0.25]).setAlphaMode('BLEND'), [0.75, 0.75]],
  ['a solid lets through nothing, even from behind', (model) => matt(model, [0, 0, 0, 1]), [0, 0]],
  [
    'a cut-out casts its shape',
    async (model) =>
      matt(model)
        .setAlphaMode('MASK')
        .setBaseColorTexture(await model.texture(16, (u) => [0, 0, 0, u < 0.5 ? 255 : 0])),
    [0, 1],
  ],
])('%s', async (_, material, shares) => {
  const model = buildLitFloor();
  add(model, new PlaneGeometry(1, 1).rotateX(Math.PI / 2), await material(model), { at: [0, 2.2, 0] });
  const { onFloor } = await lit(model);
  expect([-0.25, 0.25].map((x) => onFloor(x) / onFloor(1.5))).toEqual(shares.map((share) => expect.closeTo(share, 1)));
});

test('the shadow of a thin rod is sharp and unbroken', async () => {
  const rod = new BoxGeometry(0.024, 0.01, 2).rotateY(0.05);
  const { onFloor } = await lit(
    buildLitFloor((model) => add(model, rod, matt(model, [0, 0, 0, 1]), { at: [1, 0.3, 0] })),
  );
  for (const z of range(20).map((n) => 0.09 * n - 0.9)) {
    expect(onFloor(1 + 0.05 * z, z) / onFloor(0)).toBeLessThan(0.4);
    expect(onFloor(1.04 + 0.05 * z, z) / onFloor(0)).toBeGreaterThan(0.95);
  }
});

test('a part that moves is lit at rest, and casts nothing', async () => {
  const model = buildLitFloor();
  const slab = add(model, new BoxGeometry(1, 0.05, 1), grey(model), { at: [1, 0.5, 0] });
  model.animate(slab, 'translation', [
    [1, 0.5, 0],
    [1, 2, 0],
  ]);
  const { onFloor, at, json } = await lit(model);
  expectNear(onFloor(1), onFloor(-1), 0.02);
  expectNear(at([1, 1, 0.1]), onFloor(-1), 0.02);
  expect(json.animations).toHaveLength(1);
});

test('a lamp inside the mesh of its bulb still shines', async () => {
  const model = new Model();
  addRoom(model);
  addLamp(model, { at: [0.5, 2, 0] });
  const bare = await lit(model, { quality: 'fast' });
  add(model, sphere(6, 0.05), grey(model), { at: [0.5, 2, 0] });
  const { onFloor, finding } = await lit(model, { quality: 'fast' });
  expect(finding('LIGHT_NONE')).toBeUndefined();
  expectNear(onFloor(0.5) / onFloor(-1.4), bare.onFloor(0.5) / bare.onFloor(-1.4), 0.05);
});

test('the output is the same on any number of threads', async () => {
  const model = new Model();
  addRoom(model);
  addLamp(model, { at: [0.5, 2, 0] });
  add(model, sphere(6, 0.3), glow(model, grey(model), 3), { at: [-0.8, 0.3, 0.6] });
  const [one, three] = [await lit(model, { quality: 'fast' }), await lit(model, { quality: 'fast', threads: 3 })];
  expect(Buffer.compare(one.after, three.after)).toBe(0);
});

import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { Vector3 } from 'three';
import { MSFTPackingOcclusionRoughnessMetallic } from '../../dist/extensions/index.js';
import {
  expectInsideLimits,
  expectSamePoses,
  expectThreeFullLevels,
  normalOf,
  pairUp,
  pose,
  rootOf,
  run,
} from './inspect';
import { box, gridPlace, Model, plane, range, seeded, sphere, turn } from './models';

/** The normal, tangent and bitangent of a triangle's first corner, in the world. */
function frameOf({ mesh: { geometry, matrixWorld }, vertices: [vertex] }) {
  const [normal, tangent] = ['normal', 'tangent'].map((name) =>
    new Vector3().fromBufferAttribute(geometry.attributes[name], vertex),
  );
  const bitangent = normal.clone().cross(tangent).multiplyScalar(geometry.attributes.tangent.getW(vertex));
  return [normal, tangent, bitangent].map((direction) => direction.transformDirection(matrixWorld));
}

function withTangents(geometry) {
  geometry.computeTangents();
  return geometry;
}

describe.each(['launcher', 'environment'])('%s', (profile) => {
  test('negative scale is baked, with winding and tangents, and a launcher keeps its hierarchy', async () => {
    const model = new Model();
    const mesh = model.mesh(withTangents(box().translate(1, 0, 0)));
    const mirror = model.node({ mesh, scale: [-2, 2, 2], rotation: turn(2, 0.4) });
    model.node({ mesh, parent: mirror, at: [1, 2, 3], rotation: turn(1, 1) });
    model.node({ mesh, at: [0, -5, 0] });
    const result = await run(model, { profile });
    expectInsideLimits(result);
    expect([result.levels[0].nodes, result.json.meshes.length]).toEqual(profile === 'launcher' ? [3, 2] : [1, 1]);
    for (const { gap, expected, actual } of pairUp(await pose(result.before), await pose(result.after))) {
      expect(gap).toBeLessThan(1e-5);
      frameOf(actual).forEach((direction, k) => expect(direction.dot(frameOf(expected)[k])).toBeCloseTo(1));
    }
  });

  test('a mirrored character with a skin and a morph target moves as before', async () => {
    const model = new Model();
    const root = model.node();
    const hip = model.node({ parent: root, at: [0.3, 0, 0] });
    const knee = model.node({ parent: hip, at: [0, 1, 0.2], rotation: turn(1, 0.5) });
    const node = model.skin(
      model.node({ parent: root, mesh: model.mesh(box().translate(0.4, 0.5, 0)) }),
      [hip, knee],
      ([, y]) => [
        [0, 1 - y],
        [1, y],
      ],
    );
    model.animate(
      model.morph(node, ([x]) => [x, 0.1, 0]),
      'weights',
      [[0], [1]],
    );
    model.animate(knee, 'rotation', [turn(2, 0), turn(2, 0.6)]);
    root.setScale([-1, 1, 1]);
    const result = await run(model, { profile });
    expectInsideLimits(result);
    await expectSamePoses(result, [0.5, 1]);
  });

  test('a double-sided material becomes back faces with a turned frame', async () => {
    const model = new Model();
    model.node({ mesh: model.mesh(withTangents(plane()), model.material().setDoubleSided(true)) });
    const result = await run(model, { profile });
    expectInsideLimits(result);
    const triangles = await pose(result.after);
    const [back, front] = [-1, 1].map((side) => triangles.filter((triangle) => normalOf(triangle).z === side));
    expect([back.length, front.length]).toEqual([2, 2]);
    frameOf(back[0]).forEach((direction, k) => expect(direction.dot(frameOf(front[0])[k])).toBeCloseTo(-1));
  });

  test.each([5, 200])('%i GPU instances, some mirrored, are expanded', async (count) => {
    const model = new Model();
    const instances = model.document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    instances.setAttribute(
      'TRANSLATION',
      model.accessor(
        3,
        range(count).map((n) => gridPlace(n, 6, 3)),
      ),
    );
    instances.setAttribute(
      'ROTATION',
      model.accessor(
        4,
        range(count).map((n) => turn(n % 3, n)),
      ),
    );
    instances.setAttribute(
      'SCALE',
      model.accessor(
        3,
        range(count).map((n) => [1, n % 2 ? -0.5 : 1, 2]),
      ),
    );
    const node = model
      .node({ mesh: model.mesh(box()), rotation: turn(0, 1) })
      .setExtension(instances.extensionName, instances);
    model.animate(node, 'translation', [
      [0, 0, 0],
      [0, 9, 0],
    ]);
    const result = await run(model, { profile });
    expect(result.json.extensionsUsed).toBeUndefined();
    if (profile === 'launcher') expectInsideLimits(result);
    await expectSamePoses(result, [0.5]);
  });

  test('points, lines and a lightmap on its own UVs go, and so does the packing made from that', async () => {
    const model = new Model();
    const texture = await model.texture(4, () => [1, 2, 3, 255]);
    const packing = model.document.createExtension(MSFTPackingOcclusionRoughnessMetallic).createPacking();
    const material = model.material().setBaseColorTexture(texture).setOcclusionTexture(texture);
    material.setExtension(packing.extensionName, packing.setTexture('occlusionRoughnessMetallicTexture', texture));
    material.getOcclusionTextureInfo().setTexCoord(1);
    const mesh = model.mesh(box(), material).addPrimitive(model.primitive(box()).setMode(0));
    mesh.listPrimitives()[0].setAttribute('TEXCOORD_1', model.accessor(2, box().attributes.uv.array));
    model.node({ mesh });
    model.node({ mesh: model.document.createMesh().addPrimitive(model.primitive(box()).setMode(1)) });
    const { json, findings } = await run(model, { profile, bake: 'never' });
    expect(json.meshes.map(({ primitives }) => primitives.map(({ attributes }) => Object.keys(attributes)))).toEqual([
      [['POSITION', 'NORMAL', 'TEXCOORD_0', 'COLOR_0']],
    ]);
    expect(Object.keys(json.materials[0])).toEqual(['extras', 'pbrMetallicRoughness']);
    expect(findings.map(({ code, severity }) => `${severity} ${code}`)).toEqual([
      'warning FIT_POINTS_LINES_REMOVED',
      'info FIT_LIGHT_IN_VERTICES',
    ]);
  });
});

test('an environment has no budgets', async () => {
  const model = new Model();
  for (const n of range(100)) model.node({ mesh: model.mesh(sphere(8)), at: gridPlace(n, 5) });
  const result = await run(model, { profile: 'environment' });
  expect(result.levels).toMatchObject([{ triangles: 100 * 4 * 8 * 7 }]);
  expect(result.findings.filter(({ severity }) => severity !== 'info')).toEqual([]);
});

test('a model of nothing but points is an error', async () => {
  const model = new Model();
  model.node({ mesh: model.document.createMesh().addPrimitive(model.primitive(box()).setMode(0)) });
  expect((await run(model)).findings[0]).toMatchObject({ code: 'FIT_NOTHING_LEFT', severity: 'error' });
});

test.each([5, 6])('primitive mode %i keeps its winding when mirrored', async (mode) => {
  const model = new Model();
  const corners = {
    5: [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
      [0, 2, 0],
    ],
    6: [
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 0],
    ],
  }[mode];
  const primitive = model.document.createPrimitive().setMode(mode).setAttribute('POSITION', model.accessor(3, corners));
  model.node({ mesh: model.document.createMesh().addPrimitive(primitive), scale: [1, -1, 1] });
  await expectSamePoses(await run(model));
});

test('an animation that turns a node inside out is a warning', async () => {
  const model = new Model();
  model.animate(model.node({ mesh: model.mesh(box()) }), 'scale', [
    [1, 1, 1],
    [-1, 1, 1],
  ]);
  const { after, json, codes } = await run(model);
  expect(codes).toEqual(['FIT_SCALE_SIGN_LOST']);
  expect([...(await rootOf(after)).listAccessors()[json.animations[0].samplers[0].output].getArray()]).not.toContain(
    -1,
  );
});

test('back faces count toward the budget', async () => {
  const model = new Model();
  model.node({ mesh: model.mesh(plane(60), model.material().setDoubleSided(true)) });
  model.node({ mesh: model.mesh(sphere(30, 0.3)), at: [0, 0, 1] });
  const result = await run(model);
  await expectThreeFullLevels(result);
  const sheet = (await pose(result.after, { level: 2 })).filter(({ a }) => Math.abs(a.z) < 1e-5);
  for (const side of [-1, 1]) {
    expect(
      sheet
        .filter((triangle) => normalOf(triangle).z * side > 0)
        .reduce((area, triangle) => area + triangle.getArea(), 0),
    ).toBeCloseTo(1);
  }
});

test('a closed opaque shape does without back faces before it is simplified', async () => {
  const model = new Model();
  const geometry = sphere(45);
  geometry.attributes.position.array.forEach((value, at, array) => (array[at] = value + (at % 7) * 1e-7));
  model.node({ mesh: model.mesh(geometry, model.material().setDoubleSided(true)) });
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.levels).toMatchObject([{ triangles: 4 * 45 * 44 }]);
});

describe('long animations', () => {
  const build = (count, seconds, valueAt, path = 'translation', interpolation = 'LINEAR') => {
    const model = new Model();
    const times = range(count).map((key) => (key * seconds) / (count - 1));
    model.animate(model.node({ mesh: model.mesh(box()) }), path, times.flatMap(valueAt), { times, interpolation });
    return run(model);
  };
  const inputOf = ({ json }) => json.accessors[json.animations[0].samplers[0].input];

  test('36,000 keyframes in 20 minutes stay', async () => {
    expect((await build(36_000, 1200, (time) => [[Math.sin(time), 0, 0]])).findings).toEqual([]);
  });

  test.each([
    ['translation', 'LINEAR', (time) => [[Math.sin(time), +(Math.abs(time - 77) < 0.003), 0]]],
    ['rotation', 'LINEAR', (time) => [turn(1, time)]],
    ['translation', 'STEP', (time) => [[Math.floor(time) % 2, 0, 0]]],
    ['translation', 'CUBICSPLINE', (time) => [Math.cos(time), Math.sin(time), Math.cos(time)].map((x) => [x, 0, 0])],
  ])('more are resampled: %s, %s', async (path, interpolation, valueAt) => {
    const result = await build(60_001, 600, valueAt, path, interpolation);
    expect(inputOf(result)).toMatchObject({ count: 36_000, max: [600] });
    expect(result.codes).toEqual(['FIT_KEYFRAMES_RESAMPLED']);
    await expectSamePoses(result, [0.5, 77, 433.333, 599.99], { tolerance: 1e-3 });
  });

  test('noise cannot be resampled without a warning', async () => {
    const random = seeded(3);
    expect((await build(50_000, 600, () => [[random(), 0, 0]])).codes).toEqual(['FIT_KEYFRAMES_LOST']);
  });

  test('one over 20 minutes is sped up', async () => {
    const result = await build(
      3,
      2400,
      (time) => [
        [1 / 600, 0, 0],
        [time / 1200, 0, 0],
        [0, 0, 0],
      ],
      'translation',
      'CUBICSPLINE',
    );
    expect(inputOf(result).max).toEqual([1200]);
    const [[was], [is]] = [await pose(result.before, { time: 1900 }), await pose(result.after, { time: 950 })];
    expect(is.a.x).toBeCloseTo(was.a.x, 4);
  });
});

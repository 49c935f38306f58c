import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { SphereGeometry } from 'three';
import {
  distanceBetween,
  expectInsideLimits,
  expectUnchanged,
  expectSamePoses,
  middleOf,
  normalOf,
  pose,
  run,
} from './inspect';
import { box, gridPlace, Model, range, sphere, turn } from './models';

const trianglesOf = ({ levels }) => levels.map(({ triangles }) => triangles);
const coverageOf = ({ json }) => json.nodes[json.scenes[0].nodes[0]].extras.MSFT_screencoverage;

function expectShares(result, triangles) {
  expect(result.levels).toHaveLength(3);
  trianglesOf(result).forEach((count, level) => {
    expect(count).toBeLessThanOrEqual(triangles[level]);
    expect(count).toBeGreaterThan(0.95 * triangles[level]);
  });
}

/** A sphere with a level for each number of rings. */
function withLevels(rings, coverage) {
  const model = new Model();
  const [best, ...lower] = rings.map((count, level) =>
    model.node({ mesh: model.mesh(sphere(count)), parent: level ? null : model.scene }),
  );
  model.levels(best, lower, coverage);
  return model;
}

describe('autoLod', () => {
  test('makes a half and a quarter, with shared materials and joints of their own', async () => {
    const model = new Model();
    const hip = model.node();
    const knee = model.node({ parent: hip });
    model.skin(model.node({ mesh: model.mesh(sphere(30), model.material()) }), [hip, knee], ([, y]) => [[+(y > 0), 1]]);
    model.animate(
      model.node({ mesh: model.mesh(sphere(30), model.material([1, 0, 0, 1])), at: [3, 0, 0], scale: [-1, 1, 1] }),
      'translation',
      [
        [3, 0, 0],
        [5, 0, 0],
      ],
    );
    model.animate(knee, 'rotation', [turn(1, 0), turn(1, 1)]);
    const result = await run(model, {}, 'autoLod');
    expectShares(result, [6960, 3480, 1740]);
    expect(coverageOf(result)).toEqual([0.5, 0.2, 0.01]);
    expect(result.json.materials).toHaveLength(2);
    expect(result.json.animations.map(({ channels }) => channels.length)).toEqual([6]);
    expect(new Set(result.json.skins.flatMap(({ joints }) => joints)).size).toBe(6);
    expect(result.errors[1]).toBeLessThan(result.errors[2]);
    const [source, lowest] = [await pose(result.before, { time: 1 }), await pose(result.after, { level: 2, time: 1 })];
    expect(distanceBetween(source, lowest)).toBeLessThan(0.01);
    const mirrored = lowest.filter(({ a }) => a.x > 2);
    expect(
      mirrored.filter((triangle) => normalOf(triangle).dot(middleOf(triangle).add({ x: -5, y: 0, z: 0 })) < 0).length,
    ).toBe(0);
  });

  test('adds the third of two levels, and keeps their coverage', async () => {
    const result = await run(withLevels([40, 30], [0.4, 0.1]), {}, 'autoLod');
    expectShares(result, [6240, 3480, 1560]);
    expect(coverageOf(result)).toEqual([0.4, 0.2, 0.1]);
  });

  test('leaves three levels alone, and says so', async () => {
    const result = await run(withLevels([9, 7, 5], [0.5, 0.2, 0.01]), {}, 'autoLod');
    await expectUnchanged(result);
    expect(result.codes).toEqual(['FIT_NO_LEVELS_MADE']);
  });

  test('keeps a box a box', async () => {
    const model = new Model();
    model.node({ mesh: model.mesh(box()) });
    expect(trianglesOf(await run(model, {}, 'autoLod'))).toEqual([12, 12, 12]);
  });

  test('keeps GPU instancing, lines and other scenes', async () => {
    const model = new Model();
    const instances = model.document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    instances.setAttribute(
      'TRANSLATION',
      model.accessor(
        3,
        range(9).map((n) => gridPlace(n, 3, 3)),
      ),
    );
    const node = model.node({ mesh: model.mesh(sphere(20)) }).setExtension(instances.extensionName, instances);
    model.node({ mesh: model.document.createMesh().addPrimitive(model.primitive(box()).setMode(1)) });
    model.document.createScene().addChild(node);
    const { after, json } = await run(model, {}, 'autoLod');
    expect((await pose(after, { level: 2 })).length / (9 * 1520)).toBeCloseTo(0.25, 1);
    expect(json.nodes.filter(({ mesh }) => json.meshes[mesh]?.primitives[0].mode === 1)).toHaveLength(3);
    expect(json.scenes[1].nodes).toHaveLength(1);
  });

  test('after fit has made back faces, the outside stays whole and the inside goes', async () => {
    const model = new Model();
    for (const n of range(2)) {
      const material = model.material([n, 0, 0, 1]).setDoubleSided(true);
      model.node({ mesh: model.mesh(new SphereGeometry(1, 30, 30, n * Math.PI, Math.PI), material) });
    }
    const result = await run((await run(model)).after, {}, 'autoLod');
    expectShares(result, [6960, 3480, 1740]);
    const lowest = await pose(result.after, { level: 2 });
    const outer = lowest.filter((triangle) => normalOf(triangle).dot(middleOf(triangle)) > 0);
    // The two shells are simplified apart, so at the outline some of the inner one shows.
    expect(outer.length).toBeGreaterThan(0.7 * lowest.length);
    expect(outer.reduce((area, triangle) => area + triangle.getArea(), 0) / (4 * Math.PI)).toBeCloseTo(1, 1.7);
  });
});

describe('fit', () => {
  test('leaves three levels inside the limits alone', async () => {
    await expectUnchanged(await run(withLevels([50, 45, 40], [0.5, 0.2, 0.01])));
  });

  test('brings each given level to its share when the best is over', async () => {
    const result = await run(withLevels([70, 45, 10], [0.6, 0.3, 0]));
    expectShares(result, [10_000, 5000, 360]);
    expect(coverageOf(result)).toEqual([0.6, 0.3, 0]);
  });

  test('makes the third of two levels', async () => {
    const result = await run(withLevels([20, 15], [0.5, 0.01]));
    expectShares(result, [1520, 840, 380]);
    expect(coverageOf(result)).toEqual([0.5, 0.2, 0.01]);
  });

  test('keeps three of five levels, with a warning', async () => {
    const result = await run(withLevels([20, 15, 10, 6, 3], [0.5, 0.4, 0.3, 0.2, 0.1]));
    expect(trianglesOf(result)).toEqual([1520, 360, 24]);
    expect(coverageOf(result)).toEqual([0.4, 0.2, 0.1]);
    expect(result.findings).toMatchObject([{ code: 'FIT_LEVELS_REMOVED', severity: 'warning' }]);
    expect(result.json.meshes).toHaveLength(3);
  });

  test('gathers levels from deep in the tree, which share a skeleton, under one root', async () => {
    const model = new Model();
    const group = model.node({ scale: [1, 1, -1] });
    const joint = model.node({ parent: group });
    const [best, lower] = [8, 6].map((rings, level) =>
      model.skin(model.node({ mesh: model.mesh(sphere(rings)), parent: level ? null : group }), [joint], () => [
        [0, 1],
      ]),
    );
    model.levels(best, [lower], [0.5, 0.01]);
    model.node({ mesh: model.mesh(box()), at: [3, 0, 0] });
    model.animate(joint, 'translation', [
      [0, 0, 0],
      [0, 2, 1],
    ]);
    const result = await run(model);
    expectInsideLimits(result);
    expect(result.json.nodes.filter(({ extensions }) => extensions)).toHaveLength(1);
    for (const level of [0, 1]) await expectSamePoses(result, [1], { level });
  });

  test('mends a lower level under a mirrored parent where it stands', async () => {
    const model = new Model();
    const parent = model.node({ scale: [-1, 1, 1] });
    const [best, ...lower] = range(3).map((level) =>
      model.node({ mesh: model.mesh(box().translate(level, 0, 0)), at: [1, level, 0], parent: level ? null : parent }),
    );
    model.levels(best, lower, [0.5, 0.2, 0.01]);
    const result = await run(model);
    expect(result.json.nodes).toHaveLength(4);
    for (const level of range(3)) await expectSamePoses(result, [], { level });
  });

  test('removes other scenes when it has to rebuild, with a warning', async () => {
    const model = new Model();
    model.document
      .createScene()
      .addChild(model.node({ mesh: model.mesh(sphere(60)) }))
      .addChild(model.node({ parent: null }));
    const result = await run(model);
    expectInsideLimits(result);
    expect(result.json.scenes).toHaveLength(1);
    expect(result.codes).toContain('FIT_SCENES_REMOVED');
  });
});

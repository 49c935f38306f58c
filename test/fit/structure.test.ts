import { expect, test } from '@jest/globals';
import { CylinderGeometry } from 'three';
import { EXTAnimationMap } from '../../dist/extensions/index.js';
import { fit } from '../../dist/index.js';
import {
  countOpenEdges,
  distanceBetween,
  expectInsideLimits,
  expectUnchanged,
  expectSamePoses,
  expectThreeFullLevels,
  pose,
  run,
} from './inspect';
import { box, gridPlace, Model, plane, range, seeded, sphere, turn } from './models';

const TIMES = [0.3, 1, 1.6];
const spin = (axis, angle) => [turn(axis, 0), turn(axis, angle), turn(axis, -angle)];

function movingBoxes(count, model = new Model()) {
  const mesh = model.mesh(box());
  for (const n of range(count)) {
    const holder = model.node({ at: gridPlace(n, 8, 3), rotation: turn(1, n), scale: [1.5, 1.5, 1.5] });
    model.animate(model.node({ mesh, parent: holder, at: [0.2, 0, 0] }), 'rotation', spin(n % 3, 0.5 + n / 100));
  }
  return model;
}

/** A tube along Y, on a chain of joints one unit apart. */
function snake(jointCount, { segments = jointCount * 2, sides = 5 } = {}) {
  const model = new Model();
  const joints = [];
  for (const n of range(jointCount))
    joints.push(model.node({ parent: joints.at(-1) ?? model.scene, at: [0, +(n > 0), 0] }));
  const tube = new CylinderGeometry(1, 1, jointCount - 1, sides, segments).translate(0, (jointCount - 1) / 2, 0);
  const node = model.skin(model.node({ mesh: model.mesh(tube) }), joints, ([, y]) => {
    const below = Math.min(Math.max(Math.floor(y), 0), jointCount - 2);
    const share = Math.min(Math.max(Math.round((y - below) * 256) / 256, 0), 1);
    return [
      [below, 1 - share],
      [below + 1, share],
    ];
  });
  return { model, joints, node };
}

test('64 nodes and 32 submeshes stay as they are; one more node does not', async () => {
  const build = (count) => {
    const model = new Model();
    for (const n of range(count))
      model.node({ mesh: n < 32 ? model.mesh(box()) : null, at: gridPlace(n, 8), name: `part ${n}` });
    return model;
  };
  await expectUnchanged(await run(build(64)));
  for (const result of [await run(build(65)), await run(build(64), { autoLod: true })]) {
    expect(result.levels[0]).toMatchObject({ nodes: 33, submeshes: 32 });
    expect(result.json.nodes.map(({ name }) => name)).toContain('part 31');
    await expectSamePoses(result);
  }
});

test('equal materials are merged and their submeshes joined', async () => {
  const model = new Model();
  for (const n of range(90))
    model.node({
      mesh: model.mesh(box(), model.material([(n % 3) / 2, 0, 0, 1]).setName(`m${n}`)),
      at: gridPlace(n, 5),
    });
  const result = await run(model);
  expect(result.levels).toMatchObject([{ submeshes: 3 }]);
  expect(result.json.materials).toHaveLength(3);
  expect(result.json.textures).toBeUndefined();
  await expectSamePoses(result);
});

test('a chain of 15,000 nodes is flattened', async () => {
  const model = new Model();
  let parent = model.scene;
  for (let n = 0; n < 15_000; n++) parent = model.node({ parent, at: [0.001, 0, 0] });
  parent.setMesh(model.mesh(box()));
  await model.document.transform(fit());
  const nodes = model.document.getRoot().listNodes();
  expect(nodes).toHaveLength(2);
  expect(nodes[1].getWorldTranslation()[0]).toBeCloseTo(15);
});

test.each(range(12))(
  'a random tree of mirrored, stretched and animated nodes moves as before (seed %i)',
  async (seed) => {
    const [model, random] = [new Model(), seeded(seed * 7919 + 1)];
    const pick = (list) => list[Math.floor(random() * list.length)];
    const vector = () => range(3).map(() => random() * 6 - 3);
    const meshes = range(3).map((n) => model.mesh(box(0.5 + n / 4), model.material([n / 2, 1, 1, 1])));
    const nodes = [];
    for (const n of range(seed % 3 ? 90 : 25)) {
      const scale = pick([
        [1, 1, 1],
        [1, 1, 1],
        [1.2, 1.2, 1.2],
        [-1, 1, 1],
        [-1, -1, 1],
        [1, 0.7, -1.3],
      ]);
      const [parent, rotation] = [pick([model.scene, ...nodes]), turn(pick([0, 1, 2]), random() * 3)];
      const node = model.node({ parent, rotation, scale, at: vector(), mesh: pick([null, ...meshes]) });
      nodes.push(node);
      if (n % 6) continue;
      const interpolation = pick(['LINEAR', 'STEP', 'CUBICSPLINE']);
      const path = pick(['translation', 'rotation', 'scale']);
      const value = {
        translation: vector,
        rotation: () => turn(pick([0, 1, 2]), random()),
        scale: () => scale.map((s) => s * (1 + random())),
      }[path];
      const tangent = () => value().map((number) => number / 10);
      const values = range(3).flatMap(() =>
        interpolation === 'CUBICSPLINE' ? [tangent(), value(), tangent()] : [value()],
      );
      model.animate(node, path, values, { interpolation });
    }
    const result = await run(model);
    expectInsideLimits(result);
    await expectSamePoses(result, TIMES);
  },
);

test('32 moving parts stay rigid; more become the joints of one skinned mesh', async () => {
  const rigid = await run(movingBoxes(32));
  expect(rigid.json.skins).toBeUndefined();
  for (const count of [33, 63]) {
    const result = await run(movingBoxes(count));
    expectInsideLimits(result);
    expect(result.levels[0].submeshes).toBe(1);
    expect(result.json.skins[0].joints).toHaveLength(count);
    await expectSamePoses(result, TIMES);
  }
});

test('a skinned part that grows from nothing still does', async () => {
  const model = movingBoxes(40);
  const node = model.node({ mesh: model.mesh(box()), at: [-4, 0, 0], scale: [0, 0, 0] });
  model.animate(node, 'scale', [
    [0, 0, 0],
    [1, 2, 1],
    [1, 1, 1],
  ]);
  await expectSamePoses(await run(model), TIMES);
});

test('too many moving parts is an error that says so, and they all still move', async () => {
  const result = await run(movingBoxes(80));
  expect(result.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { code: 'FIT_NODES_UNMET', limit: 64 },
    { code: 'NODE_LIMIT' },
  ]);
  expect(result.levels[0].submeshes).toBe(1);
  await expectSamePoses(result, TIMES);
});

test('parts that move as one, or only seem to move, need no nodes', async () => {
  const model = new Model();
  for (const n of range(70)) {
    model.animate(model.node({ mesh: model.mesh(box().translate(...gridPlace(n, 9))) }), 'rotation', spin(1, 1));
    const at = gridPlace(n, 9).with(2, 5);
    model.animate(model.node({ mesh: model.mesh(box()), at }), 'translation', [at, at], {
      name: 'Idle',
      times: [0, 7],
    });
  }
  const map = model.document.createExtension(EXTAnimationMap);
  const binding = map.createBinding().setSemantic('GAZE').addAnimation(model.document.getRoot().listAnimations()[1]);
  model.document.getRoot().setExtension(map.extensionName, map.createMap().addBinding(binding));
  const result = await run(model);
  expectInsideLimits(result);
  await expectSamePoses(result, TIMES);
  const { animations, accessors, extensions } = result.json;
  expect(accessors[animations[1].samplers[0].input].max).toEqual([7]);
  expect(extensions.EXT_animation_map.bindings).toEqual([{ semantic: 'GAZE', animations: [1] }]);
});

test('the motion of pivots is baked into the parts that they carry', async () => {
  const model = new Model();
  for (const n of range(40)) {
    const pivot = model.node({ at: gridPlace(n, 7, 4) });
    model.animate(pivot, 'rotation', spin(1, 1 + n / 50));
    model.animate(model.node({ mesh: model.mesh(box()), parent: pivot, at: [1, 0, 0] }), 'rotation', spin(0, 1), {
      interpolation: n % 2 ? 'STEP' : 'LINEAR',
    });
  }
  const result = await run(model);
  expectInsideLimits(result);
  await expectSamePoses(result, [0.31, 0.97, 1.61]);
});

test('joints that never move are folded into those that do', async () => {
  const { model, joints } = snake(100);
  for (const n of range(20)) model.animate(joints[n * 5 + 2], 'rotation', spin(2, 0.2));
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.codes).not.toContain('FIT_JOINTS_FROZEN');
  await expectSamePoses(result, TIMES);
});

test('still joints that were bound in another pose keep the rest pose', async () => {
  const { model, joints } = snake(100);
  for (const joint of joints) joint.setRotation(turn(0, 0.02));
  for (const n of range(20)) model.animate(joints[n * 5 + 2], 'rotation', spin(2, 0.2));
  const result = await run(model);
  expectInsideLimits(result);
  await expectSamePoses(result, TIMES, { tolerance: 1e-3 });
});

test('joints that barely move are frozen if that meets the limit, and only then', async () => {
  const build = (angleOf) => {
    const { model, joints } = snake(70);
    joints.forEach((joint, n) => model.animate(joint, 'rotation', spin(2, angleOf(n))));
    return run(model);
  };
  const slight = await build((n) => (n < 58 ? 0.04 : 0.01));
  expectInsideLimits(slight);
  expect(slight.codes).toContain('FIT_JOINTS_FROZEN');
  await expectSamePoses(slight, TIMES, { tolerance: 0.02 });
  const lively = await build(() => 0.3);
  expect(lively.codes).toContain('FIT_NODES_UNMET');
  await expectSamePoses(lively, TIMES);
});

test('many skinned meshes on one skeleton are joined', async () => {
  const { model, joints } = snake(4);
  model.animate(joints[1], 'rotation', spin(2, 1));
  for (const n of range(70)) {
    model.skin(
      model.node({ mesh: model.mesh(box(0.3).translate(2 + n, n % 4, 0)) }),
      [joints[n % 4], joints[(n + 1) % 4]],
      () => [
        [0, 0.75],
        [1, 0.25],
      ],
    );
  }
  const result = await run(model);
  expectInsideLimits(result);
  await expectSamePoses(result, TIMES);
});

test('a skin and a morph target survive simplification, at each level', async () => {
  const { model, joints, node } = snake(8, { segments: 200, sides: 60 });
  joints.forEach((joint) => model.animate(joint, 'rotation', spin(2, 0.3)));
  model.morph(node, ([x, y, z]) => [x, 0, z].map((value) => value * Math.max(0, 1 - (y - 5) ** 2)));
  model.animate(node, 'weights', [[0], [1], [0]]);
  const result = await run(model);
  await expectThreeFullLevels(result);
  expect(new Set(result.json.skins.flatMap((skin) => skin.joints)).size).toBe(24);
  expect(result.json.animations).toHaveLength(1);
  const source = await pose(result.before, { time: 1 });
  for (const level of range(3)) {
    const posed = await pose(result.after, { level, time: 1 });
    expect(distanceBetween(source, posed)).toBeLessThan(0.01);
    expect(countOpenEdges(posed)).toBe(0);
  }
});

test('the unmoved part of a mesh loses its targets, and nothing else', async () => {
  const model = new Model();
  const geometry = plane(38).toNonIndexed();
  geometry.attributes.uv.array.forEach((_, at, uvs) => (uvs[at] = at / uvs.length));
  const node = model.morph(model.node({ mesh: model.mesh(geometry) }), ([x]) => [0, 0, Math.max(x - 0.3, 0)]);
  node.getMesh().setWeights([0.25]).listPrimitives()[0].listTargets()[0].setName('Curl');
  model.animate(node, 'weights', [[0], [1], [0]]);
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.codes).toEqual(['FIT_MORPHS_SPLIT']);
  expect(result.json.meshes.map(({ extras }) => extras?.targetNames)).toEqual([['Curl'], undefined]);
  await expectSamePoses(result, [1]);
});

test('a mesh that moves all over is simplified to the morph limit, and the rest gets what that frees', async () => {
  const model = new Model();
  const faceted = sphere(60).toNonIndexed();
  faceted.computeVertexNormals();
  const node = model.morph(model.node({ mesh: model.mesh(faceted) }), ([x]) => [x + 2, 0, 0]);
  model.animate(node, 'weights', [[0], [1]]);
  model.node({ mesh: model.mesh(sphere(60)), at: [0, 3, 0] });
  // Baked, it would have a normal map in place of its facets, and far fewer vertices.
  const result = await run(model, { bake: 'never' });
  await expectThreeFullLevels(result);
  expect(result.levels[0].morphVertices).toBeGreaterThan(7000);
  expect(distanceBetween(await pose(result.before, { time: 1 }), await pose(result.after, { time: 1 }))).toBeLessThan(
    0.005,
  );
});

test('many morphed meshes are joined if nothing drives them, and an error if something does', async () => {
  const build = (driven) => {
    const model = new Model();
    for (const n of range(40)) {
      const node = model.morph(model.node({ mesh: model.mesh(box()), at: gridPlace(n, 7) }), ([x]) => [x, 0, 0]);
      node.getMesh().setWeights([0.5]);
      if (driven) model.animate(node, 'weights', [[0], [n / 40]]);
    }
    return run(model);
  };
  const [still, driven] = [await build(false), await build(true)];
  expectInsideLimits(still);
  await expectSamePoses(still);
  expect(driven.codes).toContain('FIT_SUBMESHES_UNMET');
  await expectSamePoses(driven, [0.5]);
});

test('cameras go only as far as nodes are short', async () => {
  const model = movingBoxes(10);
  for (const n of range(60)) model.node({ at: [n, 0, 0] }).setCamera(model.document.createCamera());
  const result = await run(model);
  expect(result.levels[0].nodes).toBe(64);
  expect(result.json.cameras).toHaveLength(53);
  expect(result.codes).toContain('FIT_CAMERAS_LIGHTS_REMOVED');
});

import { describe, expect, test } from '@jest/globals';
import { asciiFbx, binaryFbx, Fbx, FBX_6, int, shapeFields } from './builders/fbx';
import { solidPng } from './builders/images';
import { boxOf, convertFiles, read, rounded, valuesOf } from './reading';

const RISE = [[0, 0], [1, 1]]; // prettier-ignore
const keysOf = (animation, channel = 0) => {
  const sampler = animation.listChannels()[channel].getSampler();
  return { times: rounded(sampler.getInput().getArray()), values: rounded(sampler.getOutput().getArray()) };
};
const heightsOf = (result, times, animation) => times.map((time) => boxOf(result, { time, animation })[1]);
const converted = async (files) => read({ 'm.glb': (await convertFiles(files)).glb });

function panel(settings) {
  const fbx = new Fbx(settings);
  const model = fbx.model('Panel');
  return { fbx, model, geometry: fbx.geometry(model) };
}

describe('takes', () => {
  test.each([['binary', binaryFbx], ['ASCII', asciiFbx]])('%s: one keyed axis gives a take its length', async (_, encode) => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Turn'), model, 'turn', { Y: [[0, 0], [2, 90]] });
    const [animation] = (await converted({ 'm.fbx': encode(fbx.records()) })).root.listAnimations();
    const { times, values } = keysOf(animation);
    expect([animation.getName(), times.at(-1), values.slice(-4)]).toEqual(['Turn', 2, [0, 0.7071, 0, 0.7071]]);
  }); // prettier-ignore

  test('each plays its own range, with no key that adds nothing', async () => {
    const { fbx, model } = panel();
    for (const [name, range] of [['Open', [0, 1]], ['Close', [1, 2]]]) {
      fbx.animate(fbx.take(name, range), model, 'at', { X: [[0, 0], [2, 0]], Y: [...RISE, [2, 0]] });
    }
    fbx.take('Take 001', [0, 5]);
    const animations = (await converted(fbx.files())).root.listAnimations();
    expect(animations.map((animation) => [animation.getName(), animation.listChannels().length, keysOf(animation)])).toEqual([
      ['Open', 1, { times: [0, 1], values: [0, 0, 0, 0, 1, 0] }],
      ['Close', 1, { times: [0, 1], values: [0, 1, 0, 0, 0, 0] }],
    ]);
  }); // prettier-ignore

  test('keys that the only take never reaches are named', async () => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Take 001', [0, 0.5]), model, 'at', { Y: RISE });
    expect((await read(fbx.files())).said).toMatch(
      /warning .*plays from 0 to 0.5 s, though its keys run from 0 to 1 s/,
    );
  });

  test('a whole turn between two keys is kept', async () => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Spin', [0, 4]), model, 'turn', { Z: [[0, 0], [4, 360]] }); // prettier-ignore
    expect(boxOf(await read(fbx.files()), { time: 2 })).toEqual([-1, -1, 0, 0, 0, 0]);
  });

  test("a curve is sampled at the file's frame rate", async () => {
    const { fbx, model } = panel({ TimeMode: int(14), CustomFrameRate: 4 });
    fbx.animate(fbx.take('Ease', [0, 1]), model, 'at', { Y: RISE }, { kind: 'cubic' });
    const result = await read(fbx.files());
    expect(keysOf(result.root.listAnimations()[0]).times).toEqual([0, 0.25, 0.75, 1]);
    expect(heightsOf(result, [0.25, 0.5])).toEqual([expect.closeTo(5 / 32, 3), 0.5]);
  });

  test.each([
    [{ kind: 'step' }, [0, 0, 1]],
    [{ after: 'R' }, [0.5, 0.99, 0.25]],
    [{ after: 'M' }, [0.5, 0.99, 0.75]],
    [{ after: 'K' }, [0.5, 0.99, 1.25]],
  ])('%j', async (options, expected) => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Rise', [0, 2]), model, 'at', { Y: RISE }, options);
    expect(heightsOf(await read(fbx.files()), [0.5, 0.99, 1.25])).toEqual(
      expected.map((value) => expect.closeTo(value, 3)),
    );
  });

  test('a repeating curve jumps back at once', async () => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Saw', [0, 3]), model, 'at', { Y: RISE }, { after: 'R' });
    const times = [1.01, 1.99, 2.01];
    expect(heightsOf(await read(fbx.files()), times)).toEqual(times.map((time) => expect.closeTo(time % 1, 2)));
  });

  test.each([
    [{ Weight: 50 }, 3],
    [{ BlendMode: int(1) }, 4],
    [{ Mute: int(1) }, 1],
  ])('a layer with %j', async (own, expected) => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Rise', [0, 1]), model, 'at', { Y: RISE });
    fbx.animate(fbx.animationLayer(own), model, 'at', { Y: [[0, 0], [1, 4]] }); // prettier-ignore
    expect(heightsOf(await read(fbx.files()), [1])).toEqual([expected]);
  });

  test('a motion at map coordinates keeps its digits', async () => {
    const fbx = new Fbx();
    fbx.animate(fbx.take('Rise', [0, 1]), fbx.mesh('Panel', { at: [5400000.01, 0, 0] }), 'at', { Y: RISE });
    expect(boxOf(await read(fbx.files()), { time: 1 }).slice(0, 2)).toEqual([5400000.01, 1]);
  });

  test('a bad curve costs that curve alone', async () => {
    const { fbx, model } = panel();
    fbx.animate(fbx.take('Rise', [0, 1]), model, 'at', { X: [[0, 0], [1, NaN]], Y: RISE, Z: RISE.toReversed() }); // prettier-ignore
    const result = await read(fbx.files());
    expect(boxOf(result, { time: 1 })).toEqual([0, 1, 0, 1, 2, 0]);
    expect(result.said).toMatch(
      /warning .*take "Rise": a curve of "Panel.Lcl Translation" was left out: key \d.*\n.*backwards/,
    );
  });

  test('version 6 has its mesh, map, curves and blend shape read', async () => {
    const result = await read({ 'm.fbx': FBX_6, 'maps/a.png': await solidPng(1, 2, 3) });
    expect(result.material.getBaseColorTexture().getName()).toBe('a.png');
    expect([0.5, 1.5].map((time) => boxOf(result, { time }))).toEqual([[1, 0.5, 0, 2, 1.5, 0.25], [1, 2, 0, 2, 3, 0.75]]); // prettier-ignore
  });
});

describe('skins', () => {
  test('points follow their joints, and those with no weight follow the mesh', async () => {
    const { fbx, model, geometry } = panel();
    const joint = fbx.model('Top', { type: 'LimbNode', at: [0, 1, 0] });
    fbx.skin(geometry, [{ joint, weights: { 2: 0.5, 3: 2 }, bindAt: [0, 1, 0] }]);
    const take = fbx.take('Stretch', [0, 1]);
    fbx.animate(take, joint, 'at', { Y: [[0, 1], [1, 3]] }); // prettier-ignore
    fbx.animate(take, model, 'at', { Y: [[0, 0], [1, -1]] }); // prettier-ignore
    const result = await converted(fbx.files());
    expect([boxOf(result), boxOf(result, { time: 1 })]).toEqual([[0, 0, 0, 1, 1, 0], [0, -1, 0, 1, 3, 0]]); // prettier-ignore
  });

  test('the four strongest joints stay, and the rest are named', async () => {
    const { fbx, geometry } = panel();
    fbx.skin(geometry, [1, 2, 2, 2, 2].map((weight) => ({ joint: fbx.model('Joint'), weights: { 0: weight } }))); // prettier-ignore
    const { primitive, said } = await read(fbx.files());
    expect([valuesOf(primitive, 'JOINTS_0').slice(0, 4).sort(), valuesOf(primitive, 'WEIGHTS_0')[0]]).toEqual([[1, 2, 3, 4], 0.25]); // prettier-ignore
    expect(said).toMatch(/warning .*four strongest joints of 1 point; the others had up to 11.11%/);
  });

  test('what glTF cannot hold is named, and a bad cluster costs only itself', async () => {
    const { fbx, geometry } = panel();
    const clusters = [{ 0: 1 }, { 9: 1 }].map((weights, at) => ({ joint: fbx.model(`Joint${at}`), weights }));
    fbx.skin(geometry, [...clusters, { weights: { 1: 1 } }], ['SkinningType', ['DualQuaternion']]);
    fbx.add('Deformer', 'VertexCacheDeformer', 'Wave', geometry);
    fbx.add('Constraint', 'Aim', 'Look');
    const { levels, said } = await convertFiles(fbx.files());
    expect(levels[0].triangles).toBe(2);
    for (const part of [
      'dual quaternion',
      'vertex cache',
      'joint "Joint1" was left out',
      'linked to no node',
      'constraints: "Look"',
    ]) {
      expect(said).toMatch(new RegExp(`warning INPUT_DROPPED .*${part}`));
    }
  });
});

describe('blend shapes', () => {
  const depthsOf = (result, times) => times.map((time) => boxOf(result, { time })[5]);

  test('they keep their names and their weights at rest, and a bad one costs only itself', async () => {
    const { fbx, geometry } = panel();
    fbx.blend(geometry, 'Face.Smile', [{ 2: [0, 0, 2] }], { percent: 25 });
    fbx.blend(geometry, 'Broken', [{ 9: [0, 0, 1] }]);
    fbx.blend(geometry, 'Blink.001', [{ 0: [0, 0, 1] }]);
    const { glb, said } = await convertFiles(fbx.files());
    const [mesh] = JSON.parse(glb.toString('utf8', 20, 20 + glb.readUInt32LE(12))).meshes;
    expect([mesh.extras.targetNames, mesh.weights]).toEqual([['Smile', 'Blink.001'], [0.25, 0]]); // prettier-ignore
    expect(said).toMatch(/warning .*blend shape "Broken" was left out/);
  });

  test('an in-between is passed on the way', async () => {
    const { fbx, geometry } = panel();
    const channel = fbx.blend(geometry, 'Smile', [{ 2: [0, 0, 4] }, { 2: [0, 0, 2] }], { fullWeights: [50, 100] });
    fbx.animate(fbx.take('Talk', [0, 1]), channel, 'DeformPercent', { DeformPercent: [[0, 0], [1, 100]] }); // prettier-ignore
    const result = await converted(fbx.files());
    expect(depthsOf(result, [0.25, 0.5, 0.75, 1])).toEqual([2, 4, 3, 2]);
    expect(result.primitive.listTargets().map((target) => target.getName())).toEqual(['Smile 50%', 'Smile']);
  });

  test("Blender's vertex group masks a shape", async () => {
    const { fbx, geometry } = panel();
    fbx.blend(geometry, 'Smile', [{ 1: [0, 0, 4], 2: [0, 0, 4] }], { percent: 100, fullWeights: [0, 25] });
    expect(boxOf(await read(fbx.files()))[5]).toBe(1);
  });

  test('version 7.1 keeps them inside the geometry', async () => {
    const fbx = new Fbx();
    const fields = [['Shape', ['Smile'], shapeFields({ 2: [0, 0, 2] })]];
    const geometry = fbx.geometry(fbx.model('Panel'), { fields, own: { Smile: 50 } });
    fbx.animate(fbx.take('Talk', [0, 1]), geometry, 'Smile', { Smile: [[0, 0], [1, 100]] }); // prettier-ignore
    expect(depthsOf(await read({ 'm.fbx': binaryFbx(fbx.records(7100)) }), [undefined, 1])).toEqual([1, 2]);
  });
});

import { getBounds } from '@gltf-transform/core';
import { describe, expect, test } from '@jest/globals';
import { converted, rounded } from '../helpers/glb';
import { addMorphTarget, animate, io, model, rig } from '../helpers/models';

async function boundsOf({ path }) {
  const { min, max } = getBounds((await io.read(path)).getRoot().getDefaultScene());
  return rounded([...min, ...max]);
}

describe('center and size', () => {
  test('stand the model on the origin at its size, and move its levels alike', async () => {
    const [high, low] = [model(), model()];
    high.node.setTranslation([10, 20, 30]).setScale([4, 2, 1]);
    low.node.setTranslation([10, 22, 30]);
    const glb = await converted(high.document, { levels: [low.document], center: true, size: 2 });
    expect(await boundsOf(glb)).toEqual([-1, 0, 0, 1, 1, 0]);
    expect(glb.json.nodes).toHaveLength(2);
    expect(glb.json.nodes[1]).toMatchObject({ translation: [0, 1, 0], scale: [0.5, 0.5, 0.5] });
  });

  test('size alone scales about the origin', async () => {
    const { document, node } = model();
    node.setTranslation([0, 1, 0]);
    expect(await boundsOf(await converted(document, { size: 3 }))).toEqual([-1.5, 3, 0, 1.5, 6, 0]);
  });

  test("an animated root's keyframes move with it", async () => {
    const { document, node } = model();
    animate(document, node.setTranslation([5, 0, 0]), { values: [5, 0, 0, 5, 1, 0] });
    const glb = await converted(document, { center: true, size: 2 });
    expect(glb.json.animations[0].samplers).toHaveLength(1);
    expect(glb.values(glb.json.animations[0].samplers[0].output)).toEqual([0, 0, 0, 0, 2, 0]);
  });

  test('a skinned and morphed mesh is measured where its joints and weights put it', async () => {
    const built = model();
    rig(built)[0].setTranslation([0, 7, 0]);
    addMorphTarget(built, [0, 4, 0], 0.5);
    const { json } = await converted(built.document, { center: true });
    expect(json.nodes[json.skins[0].joints[0]].translation).toEqual([0, -2, 0]);
  });
});

describe('rotate', () => {
  test.each([
    [
      [90, 0, 0],
      [1, -3, 2],
    ],
    [
      [0, 90, 0],
      [3, 2, -1],
    ],
    [
      [0, 0, -270],
      [-2, 1, 3],
    ],
    [
      [90, 90, 0],
      [2, -3, -1],
    ],
    [
      [90, 90, 90],
      [3, 2, -1],
    ],
  ])('%j turns about the fixed X, Y and Z axes, in that order', async (rotate, expected) => {
    const { document, node } = model();
    node.setTranslation([1, 2, 3]);
    expect((await converted(document, { rotate })).json.nodes[0].translation).toEqual(expected);
  });

  test('comes before center and size, and turns every level', async () => {
    const [high, low] = [model(), model()];
    high.node.setScale([1, 4, 1]);
    const glb = await converted(high.document, { levels: [low.document], rotate: [0, 0, 90], center: true, size: 2 });
    expect(await boundsOf(glb)).toEqual([-1, 0, 0, 1, 0.5, 0]);
    expect(glb.json.nodes[1].rotation).toEqual(glb.json.nodes[0].rotation);
  });

  test("turns a root's keyframes, a spline's tangents and a skin", async () => {
    const built = model();
    const [joint] = rig(built);
    animate(built.document, joint, { path: 'rotation', values: [0, 0, 0, 1, 1, 0, 0, 0] });
    animate(built.document, joint, { values: [1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0, 5, 0, 0, 6, 0, 0] })
      .listSamplers()[0]
      .setInterpolation('CUBICSPLINE');
    const { json, values } = await converted(built.document, { rotate: [0, 180, 0] });
    const [turns, moves] = json.animations.map(({ samplers }) => rounded(values(samplers[0].output)));
    expect(turns).toEqual([0, 1, 0, 0, 0, 0, -1, 0]);
    expect(moves.filter(Boolean)).toEqual([-1, -2, -3, -4, -5, -6]);
    expect(rounded(json.nodes[json.skins[0].joints[0]].rotation)).toEqual([0, 1, 0, 0]);
  });
});

describe('triggers', () => {
  function animated() {
    const { document, node } = model();
    for (const name of ['Idle', 'Wave']) animate(document, node, { name });
    return document;
  }

  test('bind by name or index, and an existing map is kept', async () => {
    const first = await converted(animated(), { trigger: { gaze: ['Wave'] }, minVersion: '1803' });
    expect(first.report.findings).toMatchObject([{ code: 'ANIMATION_NOT_TRIGGERED', place: 'animation "Idle"' }]);
    const second = await converted(first.path, { trigger: { always: [0], gaze: ['1'] }, minVersion: '1803' });
    expect(second.json.extensions.EXT_animation_map.bindings).toEqual([
      { semantic: 'GAZE', animations: [1] },
      { semantic: 'ALWAYS', animations: [0] },
    ]);
    expect(second.codes).toEqual([]);
  });

  test('an unknown animation is refused with the choices', async () => {
    await expect(converted(animated(), { trigger: { held: ['Jump'] } })).rejects.toThrow(
      /in\.glb: -trigger held=Jump .*0 "Idle", 1 "Wave"/,
    );
  });
});

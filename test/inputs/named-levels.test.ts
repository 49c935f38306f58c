import { expect, test } from '@jest/globals';
import { listLevelNodes } from '../../dist/scene/levels.js';
import { scratchFolder } from '../helpers/folders';
import { Fbx, int } from './builders/fbx';
import { writeFiles } from './builders/files';
import { quad } from './builders/gltf';
import { zip } from './builders/zip';
import { boxOf, convertFiles, read } from './reading';

/** A unit square of `side` × `side` quads. */
function grid(side) {
  const cells = (count) => Array.from({ length: count * count }, (_, at) => [at % count, Math.floor(at / count)]);
  const faces = cells(side).map(([x, y]) => [0, 1, side + 2, side + 1].map((step) => y * (side + 1) + x + step));
  return { points: cells(side + 1).flatMap(([x, y]) => [x / side, y / side, 0]), faces };
}

/** An FBX of siblings, each with the side of its grid. */
function siblings(sides) {
  const fbx = new Fbx();
  for (const [name, side] of Object.entries(sides)) fbx.mesh(name, {}, grid(side));
  return fbx.files();
}

const THREE = { Box_LOD0: 3, Box_LOD1: 2, Box_LOD2: 1 };
const TWO = { Box_LOD0: 8, Box_LOD1: 4 };
/** A collapse takes two triangles at a time, and may pass the budget. */
const ABOUT_16 = { asymmetricMatch: (triangles) => triangles >= 14 && triangles <= 16 };
const trianglesOf = ({ levels }) => levels.map(({ triangles }) => triangles);

test('the children of a LodGroup are its levels, whatever their names, and hidden or not', async () => {
  const fbx = new Fbx();
  const parent = fbx.model('Box', { type: 'LodGroup', at: [0, 0, 1] });
  ['fine', 'fair', 'rough'].forEach((name, at) =>
    fbx.mesh(name, { parent, Visibility: Number(at === 0) }, grid(3 - at)),
  );
  const result = await convertFiles(fbx.files());
  expect([trianglesOf(result), result.ok]).toEqual([[18, 8, 2], true]);
  expect(result.said).toMatch(/info NAMED_LEVELS node "fine": the file holds 3 levels/);

  const output = await read({ 'm.glb': result.glb });
  expect(
    output.root
      .getDefaultScene()
      .listChildren()
      .map((root) => root.getExtras()),
  ).toEqual([{ MSFT_screencoverage: [0.5, 0.2, 0.01] }]);
  expect(listLevelNodes(output.document).map((nodes) => boxOf(output, { nodes }))).toEqual(
    Array(3).fill([0, 0, 1, 1, 1, 1]),
  );
  expect(trianglesOf(await convertFiles({ 'm.glb': result.glb }))).toEqual([18, 8, 2]);
});

test.each([
  [THREE, {}, [18, 8, 2], /NAMED_LEVELS /],
  [{ 'Box.lod_2': 1, Box: 3, 'Box.lod_1': 2 }, {}, [18, 8, 2], /NAMED_LEVELS /],
  [{ ...THREE, Stand: 1, Lid_LOD0: 2, Lid_LOD2: 1 }, {}, [28, 18, 6], /and 1 other/],
  [{ ...THREE, Box_LOD3: 4, Box_LOD4: 5 }, {}, [18, 2, 50], /warning NAMED_LEVELS_DROPPED .*left out LOD1, LOD3/],
  [TWO, {}, [128, 32, 32], /LOD0, LOD1, LOD1/],
  [TWO, { autoLod: true }, [128, 32, ABOUT_16], /FIT_LEVEL_MADE/],
  [TWO, { fit: true }, [128, 32, ABOUT_16], /FIT_LEVEL_MADE/],
  [THREE, { autoLod: true, fit: true }, [18, 8, 2], /FIT_NO_LEVELS_MADE/],
  [THREE, { plain: true }, [18], /warning NAMED_LEVELS_DROPPED .*left out LOD1, LOD2/],
  [{ Box_LOD0: 1, Lid_LOD1: 1, Melody1: 1, Melody2: 1 }, {}, [8], /^(?![^]*NAMED)/],
])('%j with %j', async (sides, options, expected, said) => {
  const result = await convertFiles(siblings(sides), options);
  expect([trianglesOf(result), result.ok, result.said]).toEqual([expected, true, expect.stringMatching(said)]);
});

test('-lod takes their place, and -screen-coverage applies to them', async () => {
  const level = writeFiles(scratchFolder(), siblings(TWO));
  expect(trianglesOf(await convertFiles(siblings(THREE), { lod: [level, level] }))).toEqual([18, 128, 128]);
  const { glb } = await convertFiles(siblings(THREE), { screenCoverage: [0.4, 0.1, 0] });
  expect(glb.toString()).toContain('"MSFT_screencoverage":[0.4,0.1,0]');
});

test('names count in a glTF, and as the groups of an OBJ', async () => {
  const model = quad();
  model.json.nodes = [0, 1, 2].map((level) => ({ name: `Box_LOD${level}`, mesh: 0 }));
  model.json.scenes[0].nodes = [0, 1, 2];
  expect(trianglesOf(await convertFiles({ 'm.glb': model.glb() }))).toEqual([2, 2, 2]);
  const groups = [3, 2, 1].map((count, level) => `g Box_LOD${level}\n${'f 1 2 3\n'.repeat(count)}`);
  expect(trianglesOf(await convertFiles({ 'm.obj': `v 0 0 0\nv 1 0 0\nv 0 1 0\n${groups.join('')}` }))).toEqual([
    3, 2, 1,
  ]);
});

test('each level of a character has its own joints, which the animation moves', async () => {
  const fbx = new Fbx();
  const models = [0, 1, 2].map((level) => fbx.model(`Body_LOD${level}`));
  const joint = fbx.model('Hip', { type: 'LimbNode', parent: models[0] });
  for (const model of models) fbx.skin(fbx.geometry(model), [{ joint, weights: { 0: 1, 1: 1, 2: 1, 3: 1 } }]);
  fbx.animate(fbx.take('Jump', [0, 1]), joint, 'at', { Y: [[0, 0], [1, 2]] }); // prettier-ignore
  const output = await read({ 'm.glb': (await convertFiles(fbx.files(), { trigger: { gaze: ['Jump'] } })).glb });
  for (const nodes of listLevelNodes(output.document)) {
    const drawn = nodes.filter((node) => node.getMesh());
    expect(drawn.length).toBe(1);
    expect(nodes).toContain(drawn[0].getSkin().listJoints()[0]);
    expect(boxOf(output, { nodes, time: 1 })).toEqual([0, 2, 0, 1, 3, 0]);
  }
});

test('levels that stand side by side get a warning', async () => {
  const fbx = new Fbx();
  for (const level of [0, 1, 2]) fbx.mesh(`Box_LOD${level}`, { at: [level * 2, 0, 0] });
  expect((await convertFiles(fbx.files())).said).toMatch(/warning NAMED_LEVELS_APART node "Box_LOD0"/);
});

/** Each mesh has as many squares as it says, all in one place. */
function stacked(meshes) {
  const fbx = new Fbx();
  for (const [path, count] of Object.entries(meshes)) {
    const [name, group] = path.split('/').reverse();
    fbx.mesh(name, group ? { parent: fbx.model(group, { type: 'Null' }) } : {}, {
      faces: Array(count).fill([0, 1, 2, 3]),
    });
  }
  return fbx.files();
}

test.each([
  [{ Crate: 3, UCX_Crate_01: 1, UBX_Crate: 1 }, [6]],
  [{ UCX_Alone: 1 }, [2]],
  [{ 'High/Rock_LOD0': 3, 'Middle/Rock_LOD1': 2, 'Low/Rock_LOD2': 1 }, [6, 4, 2]],
  [{ Body_LOD0: 3, Wheel_LOD0: 3, Body_LOD1: 2, Wheel_LOD1: 2, Car_LOD2: 1 }, [12, 8, 2]],
])('%j draws %j triangles', async (meshes, expected) => {
  expect(trianglesOf(await convertFiles(stacked(meshes)))).toEqual(expected);
});

test('the levels in an archive are one asset', async () => {
  const files = Object.fromEntries(
    [3, 2, 1].map((count, level) => [`rock_LOD${level}.fbx`, stacked({ Rock: count })['m.fbx']]),
  );
  expect(trianglesOf(await convertFiles({ 'm.zip': zip(files) }))).toEqual([6, 4, 2]);
});

test("a LodGroup's thresholds become the screen coverage", async () => {
  const fbx = new Fbx();
  const parent = fbx.model('Rock', { type: 'LodGroup' });
  fbx.add('NodeAttribute', 'LodGroup', '', parent, {
    ThresholdsUsedAsPercentage: int(1),
    'Thresholds|Level0': 64,
    'Thresholds|Level1': 16,
  });
  for (const name of 'abc') fbx.mesh(name, { parent });
  const { root } = await read({ 'm.glb': (await convertFiles(fbx.files())).glb });
  expect(root.getDefaultScene().listChildren()[0].getExtras().MSFT_screencoverage).toEqual([0.64, 0.16, 0.01]);
});

test.each([
  ['under the best', ['Lamp_LOD0', 'Lamp_LOD0', 'Lamp_LOD0']],
  ['each under the one before', ['Lamp_LOD0', 'Lamp_LOD0', 'Lamp_LOD1']],
  ['under a plain name', ['Lamp', 'Lamp', 'Lamp']],
  ['under the best, and beside it', ['Lamp_LOD0', 'Lamp_LOD0', undefined]],
])('levels may hang %s, and a part there shows in all', async (_, [best, parentOfSecond, parentOfThird]) => {
  const fbx = new Fbx();
  const group = fbx.model('Group', { at: [0, 0, 1] });
  const models = { [best]: fbx.mesh(best, { parent: group }, grid(4)) };
  models.Lamp_LOD1 = fbx.mesh('Lamp_LOD1', { parent: models[parentOfSecond] }, grid(3));
  fbx.mesh('Lamp_LOD2', { parent: models[parentOfThird] ?? group }, grid(2));
  fbx.mesh('Bulb', { parent: models[best] }, grid(1));
  expect(trianglesOf(await convertFiles(fbx.files()))).toEqual([34, 20, 10]);
});

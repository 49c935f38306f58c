import { KHRTextureTransform } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { converted } from '../helpers/glb';
import { addMorphTarget, addPart, animate, model, png, rig, solidMaps } from '../helpers/models';

const level = (name, triangles = 2) => model({ name, triangles });

/** The root node of each level. */
function levelRoots({ json }) {
  expect(json.scenes.map(({ nodes }) => nodes.length)).toEqual([1]);
  const root = json.nodes[json.scenes[0].nodes[0]];
  const { ids } = root.extensions.MSFT_lod;
  expect(json.nodes.flatMap(({ children = [] }) => children).filter((child) => ids.includes(child))).toEqual([]);
  return [root, ...ids.map((id) => json.nodes[id])];
}

const subtree = (json, node) => [node, ...(node.children ?? []).flatMap((child) => subtree(json, json.nodes[child]))];

test('single roots pair up, and each keeps its own transform', async () => {
  const [high, medium, low] = [level('High', 8), level('Medium', 4), level('Low', 2)];
  high.node.setScale([2, 2, 2]).setExtras({ author: 'kept' });
  medium.node.setTranslation([0, 1, 0]);
  const glb = await converted(high.document, { levels: [medium.document, low.document] });
  expect(levelRoots(glb).map(({ name, scale, translation }) => [name, scale, translation])).toEqual([
    ['High', [2, 2, 2], undefined],
    ['Medium', undefined, [0, 1, 0]],
    ['Low', undefined, undefined],
  ]);
  expect(levelRoots(glb)[0].extras).toEqual({ author: 'kept', MSFT_screencoverage: [0.5, 0.2, 0.01] });
  expect(glb.report.levels.map(({ triangles }) => triangles)).toEqual([8, 4, 2]);
});

test('roots that do not pair up go under a new root for each level', async () => {
  const high = level('High');
  addPart(high.document, { name: 'Hat' });
  const glb = await converted(high.document, { levels: [level('Low').document], screenCoverage: [0.3, 0.05] });
  expect(levelRoots(glb).map(({ children }) => children.map((child) => glb.json.nodes[child].name))).toEqual([
    ['High', 'Hat'],
    ['Low'],
  ]);
  expect(levelRoots(glb)[0].extras.MSFT_screencoverage).toEqual([0.3, 0.05]);
});

test('five levels merge, with falling coverage and a finding', async () => {
  const glb = await converted(level('0').document, {
    levels: ['1', '2', '3', '4'].map((name) => level(name).document),
  });
  expect(levelRoots(glb)[0].extras.MSFT_screencoverage).toEqual([0.5, 0.188, 0.0707, 0.0266, 0.01]);
  expect(glb.codes).toContain('LEVEL_COUNT');
});

test('each level has its own joints and morph targets', async () => {
  const [high, medium, low] = ['High', 'Medium', 'Low'].map((name) => level(name));
  rig(high, { jointCount: 3 });
  addMorphTarget(high);
  rig(medium);
  const glb = await converted(high.document, { levels: [medium.document, low.document] });
  const described = levelRoots(glb).map((root) => {
    const nodes = subtree(glb.json, root);
    const { skin, mesh } = nodes.find((node) => 'mesh' in node);
    const joints = glb.json.skins[skin]?.joints.map((joint) => glb.json.nodes[joint]) ?? [];
    expect(joints.filter((joint) => !nodes.includes(joint))).toEqual([]);
    return [joints.length, glb.json.meshes[mesh].primitives[0].targets?.length ?? 0];
  });
  expect(described).toEqual([
    [3, 1],
    [2, 0],
    [0, 0],
  ]);
});

test('channels join the animation of the same name, else of the same index', async () => {
  const [high, medium, low] = ['High', 'Medium', 'Low'].map((name) => level(name));
  for (const name of ['Walk', 'Wave']) animate(high.document, high.node, { name });
  for (const name of ['Wave', 'Walk', 'Extra'])
    animate(medium.document, medium.node, { name, times: [0, name.length + name.indexOf('l')] });
  animate(low.document, low.node, { name: 'Take 001' });
  const { json } = await converted(high.document, { levels: [medium.document, low.document] });
  const ends = ({ channels, samplers }) =>
    channels.map(
      ({ target, sampler }) => `${json.nodes[target.node].name} ${json.accessors[samplers[sampler].input].max}`,
    );
  expect(json.animations.map((animation) => [animation.name, ...ends(animation)])).toEqual([
    ['Walk', 'High 1', 'Medium 6', 'Low 1'],
    ['Wave', 'High 1', 'Medium 3'],
    ['Extra', 'Medium 4'],
  ]);
});

test('shared materials match by name, else by index, and nothing unused stays', async () => {
  const high = model({ name: 'Body', maps: { baseColor: await png(4, 4, [1, 2, 3]) } });
  addPart(high.document, { name: 'Eyes' });
  const medium = model({ name: 'Eyes', maps: await solidMaps() });
  addPart(medium.document, { name: 'Body' });
  const low = model({ name: 'Unknown', maps: await solidMaps() });
  const { json } = await converted(high.document, { levels: [medium.document, low.document], shareMaterials: true });
  expect(json.meshes.map(({ primitives }) => primitives[0].material)).toEqual([0, 1, 1, 0, 0]);
  expect([json.materials.length, json.images.length]).toEqual([2, 2]);
});

test('a material that matches none is kept, with a warning', async () => {
  const low = level('Body');
  addPart(low.document, { name: 'Extra' });
  const glb = await converted(level('Body').document, { levels: [low.document], shareMaterials: true });
  expect(glb.json.materials.map(({ name }) => name)).toEqual(['Body', 'Extra']);
  expect(glb.codes).toContain('MATERIAL_NOT_SHARED');
});

test("a shared material's texture transform is baked into the lower levels too", async () => {
  const high = model({ maps: { baseColor: await png(4, 4, [1, 2, 3]) } });
  const transform = high.document.createExtension(KHRTextureTransform).createTransform().setOffset([5, 0]);
  high.material.getBaseColorTextureInfo().setExtension('KHR_texture_transform', transform);
  const glb = await converted(high.document, { levels: [model().document], shareMaterials: true });
  expect(glb.json.meshes.map(({ primitives }) => glb.values(primitives[0].attributes.TEXCOORD_0)[0])).toEqual([5, 5]);
});

test('new levels take the place of those that a file has, with a warning', async () => {
  const old = level('Old');
  animate(old.document, old.node);
  const first = await converted(level('High').document, { levels: [old.document] });
  const glb = await converted(first.path, { levels: [level('Medium').document, level('Low').document] });
  expect(glb.json.nodes.map(({ name }) => name)).toEqual(['High', 'Medium', 'Low']);
  expect([glb.json.meshes.length, glb.json.animations]).toEqual([3, undefined]);
  expect(glb.codes).toContain('LEVELS_REPLACED');
});

test("a level's other scenes are left out, with a warning", async () => {
  const low = level('Low');
  low.document.createScene().addChild(low.document.createNode('Elsewhere'));
  const glb = await converted(level('High').document, { levels: [low.document] });
  expect(glb.json.nodes.map(({ name }) => name)).toEqual(['High', 'Low']);
  expect(glb.codes).toContain('SCENES_DROPPED');
});

test("a level's images stay byte for byte, and a corrupt one names its file", async () => {
  const baseColor = await png(64, 64, (x, y) => [x * y, x, y]);
  const levelWith = (bytes) => ({ levels: [model({ maps: { baseColor: bytes } }).document] });
  const glb = await converted(level('High').document, levelWith(baseColor));
  expect(glb.fallback(glb.slots(1).baseColorTexture).equals(baseColor)).toBe(true);
  await expect(converted(level('High').document, levelWith(baseColor.slice().fill(7, 200, 400)))).rejects.toThrow(
    /level1\.glb/,
  );
});

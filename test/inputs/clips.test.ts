import { expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { openGlb } from '../helpers/glb';
import { binaryFbx, Fbx } from './builders/fbx';
import { writeFiles } from './builders/files';
import { floats, quad } from './builders/gltf';
import { zip } from './builders/zip';
import { boxOf, convertFiles, read, refusal } from './reading';

function hero() {
  const fbx = new Fbx();
  fbx.skin(fbx.geometry(fbx.model('Body')), [
    { joint: fbx.model('Hip', { type: 'LimbNode' }), weights: { 0: 1, 1: 1, 2: 1, 3: 1 } },
  ]);
  return binaryFbx(fbx.records());
}

/** The joints rise by `height` in a second. */
function clip({ take = 'mixamo.com', height = 1, joints = ['Hip'] } = {}) {
  const fbx = new Fbx();
  const layer = fbx.take(take, [0, 1]);
  for (const name of joints)
    fbx.animate(layer, fbx.model(name, { type: 'LimbNode' }), 'at', {
      Y: [
        [0, 0],
        [1, height],
      ],
    });
  return binaryFbx(fbx.records());
}

const saved = (files) => Object.entries(files).map(([name, bytes]) => writeFiles(scratchFolder(), { [name]: bytes }));
const namesIn = ({ root }) => root.listAnimations().map((animation) => animation.getName());

test.each([{}, { fit: true, minVersion: '1803', trigger: { gaze: ['Jump'] } }])(
  'clips are named and move the model, with %j',
  async (options) => {
    const clips = saved({
      'hero@Walk.fbx': clip({ take: 'Take' }),
      'Jump.fbx': clip({ height: 4, joints: ['rig:Hip'] }),
      'c.fbx': clip({ take: 'Bow' }),
    });
    const result = await read({ 'm.glb': (await convertFiles({ 'hero.fbx': hero() }, { clips, ...options })).glb });
    expect(namesIn(result)).toEqual(['Walk', 'Jump', 'Bow']);
    expect(boxOf(result, { animation: 1, time: 0.5 })).toEqual([0, 2, 0, 1, 3, 0]);
  },
);

test('a channel with no node is a warning, and a clip with none an error', async () => {
  const [partly, stranger] = saved({ 'a.fbx': clip({ joints: ['Hip', 'Tail'] }), 'b.fbx': clip({ joints: ['Tail'] }) });
  expect((await convertFiles({ 'm.fbx': hero() }, { clips: [partly] })).said).toMatch(
    /warning CLIP_CHANNELS_DROPPED .*"Tail"/,
  );
  expect(await refusal({ 'm.fbx': hero() }, { clips: [stranger] })).toMatch(/^CLIP_UNMATCHED .*b\.fbx/);
});

test('alone, a model names -clips, and so does a clip; in an archive they join', async () => {
  const files = { 'hero.fbx': hero(), 'hero@Walk.fbx': clip() };
  expect((await convertFiles(files)).said).toMatch(/info CLIPS_BESIDE/);
  expect(await refusal({ 'hero@Walk.fbx': clip() })).toMatch(/^ANIMATION_ONLY .*-clips/);
  expect(namesIn(await read({ 'm.glb': (await convertFiles({ 'm.zip': zip(files) })).glb }))).toEqual(['Walk']);
});

test('in a folder they join, the cache follows them, and a stray clip fails nothing', async () => {
  const [folder, output] = [scratchFolder(), scratchFolder()];
  writeFiles(folder, { 'hero.fbx': hero(), 'hero@Walk.fbx': clip(), 'Dance.fbx': clip() });
  const again = async () => {
    const { converted, failed } = await convertAll([folder], { output, threads: 1 });
    return { converted, failed, names: openGlb(join(output, 'hero.glb')).json.animations.map(({ name }) => name) };
  };
  expect(await again()).toEqual({ converted: 1, failed: 0, names: ['Walk'] });
  expect((await again()).converted).toBe(0);
  writeFileSync(join(folder, 'hero@Walk.fbx'), clip({ height: 2.25 }));
  expect((await again()).converted).toBe(1);
  writeFiles(folder, { 'hero@Run.fbx': clip() });
  expect(await again()).toEqual({ converted: 1, failed: 0, names: ['Run', 'Walk'] });
  expect(run(folder, 'check . -json').json.failed).toBe(0);
});

test('a clip that joins by its name and moves no node is a warning, in a folder and in a ZIP', async () => {
  const files = { 'hero.fbx': hero(), 'hero@Walk.fbx': clip({ joints: ['Tail'] }) };
  const [folder, output] = [scratchFolder(), scratchFolder()];
  writeFiles(folder, files);
  const { converted, assets } = await convertAll([folder], { output, threads: 1 });
  expect(converted).toBe(1);
  expect(assets[0].findings).toContainEqual(expect.objectContaining({ code: 'CLIP_UNMATCHED', severity: 'warning' }));
  expect((await convertFiles({ 'hero.zip': zip(files) })).said).toMatch(/warning CLIP_UNMATCHED/);
});

/** Nodes are `[name, index of the parent]`. In a clip, the node at each index rises by that index and one. */
function tree(nodes, isClip) {
  const model = quad();
  model.json.nodes = nodes.map(([name], at) => {
    const children = nodes.flatMap(([, parent], child) => (parent === at ? [child] : []));
    return { name, mesh: 0, ...(children.length > 0 && { children }) };
  });
  model.json.scenes = [{ nodes: [0] }];
  const input = isClip && model.addAccessor('SCALAR', floats(0, 1), { min: [0], max: [1] });
  if (isClip)
    model.json.animations = [
      {
        samplers: nodes.map((_, at) => ({ input, output: model.addAccessor('VEC3', floats(0, 0, 0, 0, at + 1, 0)) })),
        channels: nodes.map((_, at) => ({ sampler: at, target: { node: at, path: 'translation' } })),
      },
    ];
  return model.glb();
}

const CAR = [['Car'], ['Wheel', 0], ['Wheel', 0]];
const ARMS = [['Body'], ['Left', 0], ['Arm', 1], ['Hand', 2], ['Right', 0], ['Arm', 4], ['Hand', 5]];

test.each([
  ['siblings, by their order', CAR, CAR, [1, 2, 3], /^$/],
  ['a parent and its child', [['Door'], ['Door', 0]], [['Door'], ['Door', 0]], [1, 2], /^$/],
  ['cousins, by their paths', ARMS, ARMS.with(1, ['Right', 0]).with(4, ['Left', 0]), [1, 5, 6, 7, 2, 3, 4], /^$/],
  ['one too few, with a warning', CAR, CAR.slice(0, 2), [1, 2, 0], /CLIP_NODES_AMBIGUOUS .*"Wheel"/],
  ['one too many, with a warning', CAR.slice(0, 2), CAR, [1, 2], /CLIP_CHANNELS_DROPPED .*"Wheel"/],
])('nodes of one name are told apart: %s', async (_, ofModel, ofClip, heights, warned) => {
  const { glb, findings } = await convertFiles(
    { 'm.glb': tree(ofModel) },
    { clips: saved({ 'c.glb': tree(ofClip, true) }) },
  );
  const { root } = await read({ 'm.glb': glb });
  const channels = root.listAnimations()[0].listChannels();
  const heightOf = (node) =>
    channels
      .find((each) => each.getTargetNode() === node)
      ?.getSampler()
      .getOutput()
      .getArray()[4] ?? 0;
  const inOrder = (node) => [node, ...node.listChildren().flatMap(inOrder)];
  expect(inOrder(root.getDefaultScene().listChildren()[0]).map(heightOf)).toEqual(heights);
  const warnings = findings.filter(({ code, severity }) => code.startsWith('CLIP') && severity === 'warning');
  expect(warnings.map(({ code, message }) => `${code} ${message}`).join()).toMatch(warned);
});

import { expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertAll } from '../../dist/index.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { openGlb } from '../helpers/glb';
import { binaryFbx, Fbx } from './builders/fbx';
import { writeFiles } from './builders/files';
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

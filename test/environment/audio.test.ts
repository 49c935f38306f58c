import { KHRNodeVisibility } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { check, readAsset, unpack } from '../../dist/index.js';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { converted, openGlb, rounded } from '../helpers/glb';
import { addPart, animate, io, model, save, solidMaps } from '../helpers/models';
import { ENVIRONMENT } from './rooms';
import { attach, AUDIO, dataUri, sounding, wav } from './sounds';

const onNode = (name) => (json) =>
  attach(
    json.nodes.find((node) => node.name === name),
    { emitters: [0] },
  );
const plain = (edit = onNode('Square'), options = {}) => sounding(model().document, edit, options);

function clipsOf({ json, binary }) {
  return json.extensions[AUDIO].clips.map(({ bufferView }) => {
    const { byteOffset = 0, byteLength } = json.bufferViews[bufferView];
    return binary.subarray(byteOffset, byteOffset + byteLength);
  });
}

const RADIO = {
  name: 'Radio',
  extras: { station: 4 },
  loop: false,
  volume: 0.5,
  distanceModel: 'linear',
  refDistance: 2,
  maxDistance: 9,
  rolloffFactor: 3,
  innerAngle: 1,
  outerAngle: 2,
};

/** A radio deep in a crowd of nodes, a sound on the scene, one that only an app plays, and events. */
async function everything({ triangles = 2, times = [0, 2], eventTime = 1 } = {}) {
  const { document, scene, node, material } = model({ triangles, maps: await solidMaps() });
  for (let at = 0; at < 70; at++) addPart(document).primitive.setMaterial(material);
  scene.addChild(
    document
      .createNode('Shelf')
      .setTranslation([1, 0, 0])
      .addChild(document.createNode('Radio').setTranslation([0, 2, 0])),
  );
  animate(document, node, { name: 'Dance', times });
  return sounding(document, (json, audio) => {
    audio.clips.push({ name: 'Hum', uri: dataUri(wav(50, 7)) });
    audio.emitters = [
      { ...RADIO, clips: [{ clip: 0, weight: 3 }, { clip: 1 }] },
      { name: 'Wind', loop: true, clips: [{ clip: 1 }] },
      { name: 'Spare', clips: [{ clip: 0 }] },
    ];
    onNode('Radio')(json);
    attach(json.scenes[0], { emitters: [1] });
    attach(json.animations[0], { events: [{ action: 'play', emitter: 0, time: eventTime, startOffset: 0.05 }] });
  });
}

async function expectEverything(glb, eventTime = 1) {
  const { json } = glb;
  const { emitters, clips } = json.extensions[AUDIO];
  const nameOf = (index) => emitters[index].name;
  expect(emitters.map(({ name }) => name).sort()).toEqual(['Radio', 'Spare', 'Wind']);
  const { clips: choices, ...radio } = emitters.find(({ name }) => name === 'Radio');
  expect(radio).toEqual(RADIO);
  expect(choices.map(({ clip, weight }) => [clipsOf(glb)[clip], weight])).toEqual([
    [wav(), 3],
    [wav(50, 7), undefined],
  ]);
  expect(clips.map(({ uri, mimeType }) => [uri, mimeType])).toEqual(Array(2).fill([undefined, 'audio/wav']));
  expect(json.scenes[0].extensions[AUDIO].emitters.map(nameOf)).toEqual(['Wind']);
  expect(
    json.animations[0].extensions[AUDIO].events.map((event) => ({ ...event, emitter: nameOf(event.emitter) })),
  ).toEqual([{ action: 'play', emitter: 'Radio', time: eventTime, startOffset: 0.05 }]);
  const holders = (await readAsset(glb.path)).document
    .getRoot()
    .listNodes()
    .filter((node) => node.getExtension(AUDIO));
  expect(holders.map((node) => [node.getName(), rounded(node.getWorldTranslation())])).toEqual(
    Array(glb.report?.levels.length ?? 1).fill(['Radio', [1, 2, 0]]),
  );
}

describe('sounds are kept and embedded', () => {
  test.each([
    ['plainly', {}],
    ['by flattening', { fit: true }],
    ['in an environment', { ...ENVIRONMENT, fit: true }],
    ['in each level that is made', { fit: true, maxTriangles: 300 }],
    ['beside Draco and DDS alone', { compressMeshes: true, replaceTextures: true, minVersion: '1809', autoLod: true }],
  ])('%s', async (_, options) => {
    const glb = await converted(await everything({ triangles: 400 }), options);
    await expectEverything(glb);
    expect(glb.codes.filter((code) => /EXTENSION|AUDIO/.test(code))).toEqual([]);
  });

  test('once, where each level brings a copy', async () => {
    const path = await everything();
    await expectEverything(await converted(path, { lod: [path, path] }));
  });

  test('where only a lower level has them', async () => {
    const { json } = await converted(model().document, { lod: [await everything()] });
    expect(json.extensions[AUDIO].emitters).toHaveLength(3);
    expect([json.scenes[0], json.animations[0]].map(({ extensions }) => AUDIO in extensions)).toEqual([true, true]);
  });

  test('through unpacking, a second conversion, and a plain glTF-Transform round trip', async () => {
    const first = await converted(await everything());
    expect((await converted(first.path)).report.sha256).toBe(first.report.sha256);

    const [gltf, ...files] = await unpack(first.path, scratchFolder());
    const sounds = files.filter((file) => file.endsWith('.wav'));
    expect(sounds.map((file) => [basename(file), readFileSync(file)])).toEqual([
      ['out_Hum.wav', wav(50, 7)],
      ['out_clip0.wav', wav()],
    ]);
    expect(readFileSync(gltf.replace(/gltf$/, 'bin'))).not.toContain('WAVE');
    await expectEverything(await converted(gltf));
    await expectEverything(openGlb(await save(join(scratchFolder(), 'again.glb'), await io.read(first.path))));
  });

  test('with their events in time, when an animation is moved or sped up', async () => {
    await expectEverything(await converted(await everything({ times: [-1, 2] })), 2);
    await expectEverything(await converted(await everything({ times: [0, 2400], eventTime: 600 }), { fit: true }), 300);
  });

  test('in an animation that moves nothing', async () => {
    const { json, values } = await converted(
      await plain((json) =>
        attach((json.animations = [{ name: 'Ring' }])[0], { events: [{ action: 'play', emitter: 0, time: 3 }] }),
      ),
    );
    const [{ extensions, samplers }] = json.animations;
    expect([extensions[AUDIO].events.length, values(samplers[0].input)]).toEqual([1, [0, 3]]);
  });

  test('on a hidden node, and in a model with no mesh', async () => {
    const { document, node } = model();
    node.setExtension(
      'KHR_node_visibility',
      document.createExtension(KHRNodeVisibility).createVisibility().setVisible(false),
    );
    const glb = await converted(await sounding(document, onNode('Square')), { fit: true });
    expect([glb.json.nodes[0].extensions, clipsOf(glb)]).toEqual([{ [AUDIO]: { emitters: [0] } }, [wav()]]);
  });
});

describe('a clip', () => {
  const at = (uri, options) => plain((json, audio) => [onNode('Square')(json), (audio.clips[0].uri = uri)], options);

  test("is one of the model's files, so that a batch sees it change", async () => {
    const path = await plain();
    expect((await readAsset(path)).files).toContain(join(dirname(path), 'clip.wav'));
  });

  test("outside the model's folder needs -allow-outside-buffers, also behind a link", async () => {
    const above = scratchFolder();
    writeFileSync(join(above, 'private.wav'), wav(9));
    const path = await at('../private.wav', { folder: join(above, 'model') });
    await expect(converted(path)).rejects.toMatchObject({ code: 'OUTSIDE_FOLDER' });
    expect(clipsOf(await converted(path, { allowOutsideBuffers: true }))).toEqual([wav(9)]);

    const linked = await at('link/private.wav');
    symlinkSync(above, join(dirname(linked), 'link'), 'junction');
    await expect(converted(linked)).rejects.toMatchObject({ code: 'OUTSIDE_FOLDER' });
  });

  test.each([
    ['missing', () => at('gone.wav'), /audio clip 0 "gone.wav" was not found/],
    ['a URL', () => at('https://example.invalid/a.wav'), /never fetched/],
    ['no sound', () => plain(undefined, { clip: 'notes' }), /"clip.wav" is not a sound file/],
    ['a pointer', () => plain(undefined, { clip: 'version https://git-lfs.github.com/spec/v1' }), /git lfs pull/],
    ['empty', () => at('data:audio/wav;base64,'), /audio clip 0 is empty/],
    ['nowhere', () => at(undefined), /neither a uri nor a buffer view/],
    ['out of range', () => plain((_, audio) => (audio.emitters[0].clips[0].clip = 4)), /names clip 4, out of range/],
    ['on no emitter', () => plain((json) => attach(json.nodes[0], { emitters: [2] })), /names emitter 2, out of range/],
  ])('that is %s is refused with one message', async (_, make, message) => {
    await expect(converted(await make())).rejects.toThrow(message);
  });

  test('that nothing plays is not read, and is reported', async () => {
    const { codes, json } = await converted(await plain((_, audio) => audio.clips.push({ uri: 'gone.wav' })));
    expect([codes, json.extensions[AUDIO].clips.length]).toEqual([['INPUT_DROPPED'], 1]);
  });

  test('that is no WAV is kept under its real type, with a warning', async () => {
    const { json, codes } = await converted(await plain(undefined, { clip: 'OggS and so on' }));
    expect([json.extensions[AUDIO].clips[0].mimeType, codes]).toEqual(['audio/ogg', ['AUDIO_FORMAT']]);
  });
});

test('check takes the odd JSON that reading forgives', async () => {
  const path = await plain((json, audio) => [attach(json.scenes[0], null), (audio.emitters[0].refDistance = null)]);
  expect((await check(path)).findings.filter(({ code }) => code.startsWith('AUDIO'))).toEqual([]);
});

// In a process of its own, for speed. Node has no Web Audio, so what the loader does to each Sound is only recorded.
const BABYLON = `
import { readFileSync } from 'node:fs';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { AppendSceneAsync } from '@babylonjs/core/Loading/sceneLoader.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Sound } from '@babylonjs/core/Audio/sound.js';
import { Scene } from '@babylonjs/core/scene.js';
import '@babylonjs/core/Materials/standardMaterial.js';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';
import '@babylonjs/loaders/glTF/2.0/Extensions/MSFT_audio_emitter.js';
import '@babylonjs/loaders/glTF/glTFFileLoader.js';

Logger.LogLevels = Logger.NoneLogLevel;
const [clips, attached] = [[], []];
URL.createObjectURL = (blob) => 'blob:' + clips.push([blob.type, blob.size]);
for (const name of ['refDistance', 'maxDistance', 'rolloffFactor', 'distanceModel', 'directionalConeInnerAngle', 'directionalConeOuterAngle'])
  Object.defineProperty(Sound.prototype, name, { value: undefined, writable: true });
for (const name of ['setLocalDirectionToMesh', 'setDirectionalCone', 'setVolume']) Sound.prototype[name] = () => {};
Sound.prototype.attachToMesh = function (node) { attached.push([node.name, this.maxDistance]); };
const scene = new Scene(new NullEngine());
const glb = new Uint8Array(readFileSync(process.argv[1]));
await AppendSceneAsync(glb, scene, { pluginExtension: '.glb', pluginOptions: { gltf: { skipMaterials: true } } });
const events = scene.animationGroups[0].targetedAnimations[0].animation.getEvents().map(({ frame }) => frame);
console.log(JSON.stringify({ clips: clips.sort(), attached, events }));
process.exit();
`;

test('Babylon.js loads the clips, puts the sound on its node, and finds the event', async () => {
  const { path } = await converted(await everything(), { fit: true });
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', BABYLON, path], {
    cwd: projectRoot,
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    clips: [
      ['audio/wav', 845],
      ['audio/wav', 94],
    ],
    attached: Array(2).fill(['Radio', 9]),
    events: [1],
  });
});

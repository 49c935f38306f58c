import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { symlinkSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readAsset } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders';
import { pack, writeFiles } from './builders/files';
import { compressed, floats, fromGlb, quad, toGlb } from './builders/gltf';
import { png } from './builders/images';
import { convertFiles, read, refusal } from './reading';

const image = await png();
const LFS = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 1234\n`;
const edited = (edit, model = quad()) => (edit(model.json, model), { 'm.glb': model.glb() });
const chain = (length) => (json) => {
  json.nodes = Array.from({ length }, (_, at) => (at + 1 < length ? { children: [at + 1] } : { mesh: 0 }));
};
const lod = (...ids) => ({ extensions: { MSFT_lod: { ids } } });

describe('a file that is no model', () => {
  test.each([
    ['m.glb', '', /^NOT_A_MODEL .*empty/],
    ['m.glb', LFS, /^NOT_A_MODEL .*git lfs pull/],
    ['m.fbx', LFS, /^NOT_A_MODEL .*git lfs pull/],
    ['m.obj', '\n<!DOCTYPE html><html>', /^NOT_A_MODEL .*web page/],
    ['m.glb', 'PK\x03\x04rest', /^NOT_A_MODEL .*ZIP/],
    ['m.glb', gzipSync(quad().glb()), /^NOT_A_MODEL .*archive/],
    ['m.glb', image, /^NOT_A_MODEL .*an image/],
    ['m.glb', Buffer.alloc(500), /^NOT_A_MODEL .*GLB/],
    ['m.gltf', '{"message":"Not Found"}', /^NOT_A_MODEL .*asset.version/],
    ['m.x3d', 'Shape { }', /^FORMAT_UNSUPPORTED .*GLB, glTF, FBX or OBJ/],
    ['m.3mf', 'PK\x03\x04rest', /^FILE_TRUNCATED .*archive is cut off/],
    ['m.gltf', '{"asset":{"version":"1.0"},"meshes":{}}', /^VERSION_UNSUPPORTED .*glTF 1.0/],
    ['m.glb', Buffer.concat([Buffer.from('glTF'), pack('5I', 1, 24)]), /^VERSION_UNSUPPORTED .*glTF 1.0/],
    ['m.gltf', '{"asset":{"version":"2.1","minVersion":"2.1"}}', /^VERSION_UNSUPPORTED .*needs glTF 2.1/],
    ['m.gltf', '{\n"asset": {}\n"nodes": []}', /^MODEL_INVALID .*syntax error on line 3/],
  ])('%s, case %#', async (name, content, expected) => {
    expect(await refusal({ [name]: content })).toMatch(expected);
  });

  test('one that is absent, or a folder', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'm.glb');
    await expect(readAsset(path)).rejects.toMatchObject({ code: 'FILE_NOT_FOUND', probed: [path] });
    await expect(readAsset(folder)).rejects.toMatchObject({ code: 'FILE_UNREADABLE' });
  });
});

test('a GLB or glTF that is cut off anywhere says so', async () => {
  const folder = scratchFolder();
  for (const [name, bytes] of [['m.glb', quad().glb()], ['m.gltf', Buffer.from(JSON.stringify(quad().gltf()))]]) {
    for (let length = 4; length < bytes.length; length += 3) {
      const { code } = await readAsset(writeFiles(folder, { [name]: bytes.subarray(0, length) })).catch((error) => error);
      expect([name, length, code]).toEqual([name, length, 'FILE_TRUNCATED']);
    }
  } // prettier-ignore
});

test.each([
  [(json) => (json.extensionsRequired = ['ACME_glow']), /^EXTENSION_UNSUPPORTED .*"ACME_glow"/],
  [(json) => (json.nodes[0].mesh = 7), /node 0 "Panel": mesh names mesh 7, out of range: the file has 1 mesh\./],
  [(json) => (json.nodes[0].scale = [1, '2', 1]), /node 0 "Panel": scale\[1\] should be a finite number, but is "2"/],
  [(json) => (json.accessors[0].count = 4e9), /accessor 0 has a count of 4,000,000,000.*buffer view 0 has 48/],
  [(json) => (json.bufferViews[1].byteLength = 999), /buffer view 1 ends at byte 1,047, but buffer 0 has 140/],
  [(json) => (json.accessors[1].count = 3), /mesh 0 "Quad".*accessor 1 \(NORMAL\) has 3 elements, but there are 4/],
  [
    (_, { bin }) => bin.writeUInt16LE(4, 128),
    /mesh 0 "Quad".*accessor 3 holds the index 4, out of range for 4 vertices/,
  ],
  [(_, { bin }) => bin.writeFloatLE(NaN, 12), /accessor 0 \(POSITION\) holds NaN.*element 1/],
  [(json) => json.nodes.push({ name: 'A', children: [2] }, { children: [1] }), /node 1 "A" is part of a cycle/],
  [(json) => json.nodes.push(lod(2), lod(1)), /node 1 is part of a cycle: its levels of detail/],
  [(json) => Object.assign(json.materials[0], lod(0)), /material 0 "Paint" is part of a cycle/],
  [
    (json) => json.nodes.push({ children: [0] }, { children: [0] }),
    /node 0 "Panel" is a child of both node 1 and node 2/,
  ],
  [chain(10_000), /^INPUT_TOO_LARGE node 0 starts a chain of 10,000 nested nodes, over the limit of 1,000/],
  [
    (json) => (json.nodes = Array.from({ length: 60 }, (_, at) => (at < 59 ? lod(at + 1, at + 1) : {}))),
    /^INPUT_TOO_LARGE node 0 leads to/,
  ],
  [
    (json) => Object.assign(json.accessors[0], { bufferView: undefined, count: 2e9 }),
    /^INPUT_TOO_LARGE accessor 0 has 2,000,000,000/,
  ],
  [
    (json) => (json.extras = { a: JSON.parse('['.repeat(200) + ']'.repeat(200)) }),
    /^INPUT_TOO_LARGE .*extras is nested/,
  ],
])('a broken glTF is refused by the thing in it, case %#', async (edit, expected) => {
  expect(await refusal(edited(edit))).toMatch(expected);
});

test.each([
  [
    (json) => json.skins[0].joints.pop(),
    /node 0 "Panel": accessor 4 names joint 1, out of range: its skin has 1 joint/,
  ],
  [(json) => (json.animations[0].channels[0].sampler = 9), /animation 0 "Bend": channel 0 names a sampler/],
  [
    (json) => (json.animations[0].samplers[1].interpolation = 'LINEAR'),
    /"Bend", channel 1: .*6 values, but 2 are needed/,
  ],
  [
    (json, model) => (json.animations[0].samplers[0].input = model.addAccessor('SCALAR', floats(1, 0))),
    /run backwards/,
  ],
])('a broken rig is refused, case %#', async (edit, expected) => {
  expect(await refusal(edited(edit, quad().withRig()))).toMatch(expected);
});

test('the longest chain of nodes that is allowed converts', async () => {
  expect((await convertFiles(edited(chain(1000)))).levels[0]).toMatchObject({ triangles: 2 });
});

test('a file over the limit is refused unread', async () => {
  const path = writeFiles(scratchFolder(), { 'm.glb': 'glTF' });
  truncateSync(path, 2_000_000_001);
  await expect(readAsset(path)).rejects.toMatchObject({ code: 'INPUT_TOO_LARGE', files: [] });
});

test.each([['draco', /mesh 0 "Quad": its Draco data is corrupt/], ['meshopt', /buffer view 0: its meshopt data is corrupt/]])(
  'corrupt %s data is refused',
  async (method, expected) => {
    const { json, bin } = fromGlb(await compressed(quad().glb(), method));
    expect(await refusal({ 'm.glb': toGlb(json, bin.fill(7)) })).toMatch(expected);
  },
); // prettier-ignore

describe('the files that a model names', () => {
  const model = quad().withImage('wood.png');
  const huge = Object.assign(Buffer.from(image), { 17: 1, 21: 1 });

  test.each([
    [{ 'm.bin': undefined }, /^RESOURCE_NOT_FOUND buffer 0 "m.bin"/],
    [{ 'm.bin': model.bin.subarray(0, 50) }, /^FILE_TRUNCATED buffer 0 "m.bin" is cut off: it has 50 of 140 bytes/],
    [{ 'm.bin': `${LFS}${' '.repeat(50)}` }, /^RESOURCE_INVALID buffer 0 "m.bin" is a Git LFS pointer/],
    [{ 'wood.png': undefined }, /^RESOURCE_NOT_FOUND image 0 "wood.png"/],
    [{ 'wood.png': LFS }, /image 0 "wood.png" is a Git LFS pointer/],
    [{ 'wood.png': image.subarray(0, 20) }, /^IMAGE_CORRUPT image 0 "wood.png"/],
    [{ 'wood.png': image.subarray(0, -30) }, /^IMAGE_CORRUPT .*wood.png/],
    [{ 'wood.png': huge }, /^IMAGE_TOO_LARGE image 0 "wood.png": it has 65,544 × 65,544 pixels/],
  ])('case %#', async (change, expected) => {
    const files = Object.entries({ 'm.gltf': model.gltf('m.bin'), 'm.bin': model.bin, 'wood.png': image, ...change });
    expect(await refusal(Object.fromEntries(files.filter(([, content]) => content)))).toMatch(expected);
  });

  test.each(['../private.bin', '..\\private.bin', '%2E%2E/private.bin', 'a/../../private.bin'])(
    'a buffer at %s needs the flag',
    async (uri) => {
      const files = { 'in/m.gltf': quad().gltf(uri), 'private.bin': model.bin };
      expect(await refusal(files)).toMatch(/^OUTSIDE_FOLDER buffer 0 ".*private.bin".*-allow-outside-buffers/);
      expect((await read(files, { allowOutsideBuffers: true })).files).toHaveLength(2);
    },
  );

  test('neither an absolute path nor a link leads a buffer out of the folder', async () => {
    const [outside, folder] = [scratchFolder(), scratchFolder()];
    const secret = writeFiles(outside, { 'private.bin': model.bin });
    expect(await refusal({ 'm.gltf': quad().gltf(secret) })).toMatch(/^OUTSIDE_FOLDER/);
    symlinkSync(outside, join(folder, 'link'), 'junction');
    const linked = writeFiles(folder, { 'm.gltf': quad().gltf('link/private.bin') });
    await expect(readAsset(linked)).rejects.toMatchObject({ code: 'OUTSIDE_FOLDER' });
  });

  test.each([['private text'], [Buffer.concat([image.subarray(0, 33), Buffer.from('private text')])]])(
    'outside the folder, only what decodes is an image, case %#',
    async (content) => {
      const files = { 'in/m.gltf': quad().withImage('../notes.png').gltf(), 'notes.png': content };
      const message = await refusal(files, { allowOutsideBuffers: true });
      expect(message).toMatch(/image 0 "..\/notes.png" is outside the model's folder/);
      expect(message).not.toContain('private');
    },
  );

  test('a URL is never fetched', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(image)).on('connection', () => requests++);
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    const url = `http://127.0.0.1:${server.address().port}/wood.png`;
    try {
      expect(await refusal({ 'm.gltf': quad().withImage(url).gltf() })).toMatch(/^URL_REFUSED image 0/);
      expect(await refusal({ 'm.gltf': quad().gltf(url) })).toMatch(/^URL_REFUSED buffer 0/);
      expect(requests).toBe(0);
    } finally {
      server.close();
    }
  });
});

test('the command prints one line and exits with 1', () => {
  const path = writeFiles(scratchFolder(), { 'm.glb': quad().glb().subarray(0, 300) });
  const { status, stdout, stderr } = spawnSync(process.execPath, ['bin/wmr-convert.js', path], { encoding: 'utf8' });
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^error: .*m\.glb: the file is cut off: it has 300 of [\d,]+ bytes\. .*\n$/);
});

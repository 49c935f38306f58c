import { expect, test } from '@jest/globals';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../helpers/folders';
import { binaryFbx, fbxScene } from './builders/fbx';
import { writeFiles } from './builders/files';
import { quad } from './builders/gltf';
import { solidPng } from './builders/images';
import { binaryStl, CUBE } from './builders/scans';
import { zip } from './builders/zip';
import { convertFiles, read, refusal } from './reading';

const image = await solidPng(10, 20, 30);
const OBJ = 'mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n';
const objWith = (path) => ({ 'm.obj': OBJ, 'm.mtl': `newmtl a\nmap_Kd ${path}\n` });
const fbx = binaryFbx(fbxScene({ materials: [{ maps: { DiffuseColor: { path: 'C:\\art\\Wood.png' } } }] }));

/** Changes a field of the first entry in the archive's list. */
function edited(archive, offset, value) {
  archive.writeUInt32LE(value, archive.indexOf('PK\x01\x02') + offset);
  return { 'm.zip': archive };
}

test.each([0, 6])(
  'at level %i, an archive gives what its extracted files do, and is all that is read',
  async (level) => {
    const files = { ...objWith('maps/a.png'), 'maps/a.png': image };
    const archive = { 'm.zip': zip({ ...files, '__MACOSX/._m.obj': 'x', 'readme.txt': 'x' }, { level }) };
    expect((await convertFiles(archive)).sha256).toBe((await convertFiles(files)).sha256);
    const { files: paths, probed, folder } = await read(archive);
    expect([paths, probed, readdirSync(folder)]).toEqual([[join(folder, 'm.zip')], [], ['m.zip']]);
  },
);

test.each([
  ['a glTF in a folder', { 'lamp/scene.gltf': JSON.stringify(quad().withImage('textures/a%20b.png').gltf()), 'lamp/textures/a b.png': image }],
  ['a source beside its textures', { 'source/m.fbx': fbx, 'textures/wood.png': image }],
  ['an archive in the archive', { 'source/m.zip': zip({ 'm.fbx': fbx }), 'textures/wood.png': image }],
  ['a map in any folder', { 'FBX/m.fbx': fbx, 'Maps/4K/wood.png': image }],
  ['backslashes', { 'art\\m.fbx': fbx, 'art\\textures\\wood.png': image }],
  ])('%s', async (_, files) => {
  const { textures, said } = await convertFiles({ 'm.zip': zip(files) });
  expect([textures.length, said]).toEqual([1, expect.not.stringMatching(/IMAGE_MISSING/)]);
}); // prettier-ignore

test('no path in it reaches a file outside', async () => {
  const outside = writeFiles(scratchFolder(), { 'a.png': image });
  for (const path of ['a.png', '../a.png', '../../in/a.png', outside]) {
    const files = { 'in/m.zip': zip({ ...objWith(path), '../a.png': image }), 'in/a.png': image, 'a.png': image };
    const { material, said } = await read(files, { allowOutsideBuffers: true });
    expect(material.getBaseColorTexture()).toBeNull();
    expect(said).toMatch(/ignored entries that lead out of it: "..\/a.png"[^]*IMAGE_MISSING/);
  }
  const json = quad().gltf();
  json.buffers[0].uri = '../a.bin';
  const files = { 'm.zip': zip({ 'm.gltf': JSON.stringify(json) }), 'a.bin': Buffer.alloc(999) };
  expect(await refusal(files)).toMatch(/^RESOURCE_NOT_FOUND m.gltf: buffer 0/);
});

test('of one model in several formats, the richest is taken and named', async () => {
  const { levels, said } = await convertFiles({
    'm.zip': zip({ 'stl/Lamp.stl': binaryStl(CUBE), 'lamp.glb': quad().glb() }),
  });
  expect([levels[0].triangles, said]).toEqual([2, expect.stringMatching(/took "lamp.glb", not "stl\/Lamp.stl"/)]);
});

test.each([
  [{ 'm.zip': zip({ 'a.obj': OBJ, 'sub/b.fbx': fbx }) }, /^SEVERAL_MODELS .*2 models: "sub\/b.fbx", "a.obj". Extract/],
  [{ 'm.zip': zip({ 'a/m.obj': OBJ, 'b/m.obj': OBJ }) }, /^SEVERAL_MODELS /],
  [{ 'm.zip': zip({ 'a.png': image }) }, /^NOT_A_MODEL .*no model, only "a.png"/],
  [{ 'm.zip': zip({ 'a.blend': 'BLENDER' }) }, /^FORMAT_UNSUPPORTED .*a Blender project, "a.blend"/],
  [{ 'm.zip': zip({ 'm.obj': 'v 1 x 2\n' }) }, /^MODEL_INVALID m.obj: line 1/],
  [{ 'm.zip': zip({ 'm.obj': OBJ }).subarray(0, 90) }, /^FILE_TRUNCATED /],
  [edited(zip({ 'm.obj': OBJ }), 8, 1), /^FORMAT_UNSUPPORTED .*has a password/],
  [edited(zip({ 'm.obj': OBJ }), 16, 1), /^MODEL_INVALID .*damaged in "m.obj"/],
  [edited(zip({ 'm.obj': OBJ.padEnd(1e6) }), 24, 100), /^MODEL_INVALID .*damaged in "m.obj"/],
  [edited(zip({ 'm.obj': OBJ }), 24, 3e9), /^INPUT_TOO_LARGE /],
])('refusal %#', async (files, expected) => {
  expect(await refusal(files)).toMatch(expected);
});

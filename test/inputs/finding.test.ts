// Which file is taken for a map, on the disk and in an archive alike.
import { describe, expect, test } from '@jest/globals';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { binaryFbx, fbxScene } from './builders/fbx';
import { pack } from './builders/files';
import { quad } from './builders/gltf';
import { paint, solidPng, toSharp } from './builders/images';
import { withRawNames, zip } from './builders/zip';
import { firstTexel, read, refusal } from './reading';

const [RED, BLUE] = [await solidPng(255, 0, 0), await solidPng(0, 0, 255)];
const RED_TIFF = await toSharp(paint(4, 4, () => [255, 0, 0]))
  .tiff({ compression: 'none' })
  .toBuffer();
const PSD = Buffer.from('8BPS'.padEnd(64, '\0'));

const asking = (path, property = 'DiffuseColor') =>
  binaryFbx(fbxScene({ materials: [{ maps: { [property]: { path } } }] }));
const colorOf = async ({ material }) =>
  material.getBaseColorTexture() && (await firstTexel(material.getBaseColorTexture())).slice(0, 3);

describe.each([
  ['on the disk', (files) => files],
  ['in an archive', (files) => ({ 'm.zip': zip(files) })],
])('%s', (_, wrap) => {
  test.each([
    [
      'a folder beside its own',
      'C:\\art\\wood.png',
      { 'pack/fbx/texture/none.png': BLUE, 'pack/texture/wood.png': RED },
    ],
    ['two folders up', 'wood.png', { 'Textures/wood.png': RED }],
    ['the nearer of two', 'wood.png', { 'Textures/wood.png': BLUE, 'pack/fbx/maps/wood.png': RED }],
    [
      'the longer tail of the path',
      'D:/oak/wood.png',
      { 'pack/fbx/textures/ash/wood.png': BLUE, 'pack/textures/oak/wood.png': RED },
    ],
    ['another format', 'wood.png', { 'pack/fbx/wood.tif': RED_TIFF }],
    ['a further extension', 'hull.tga', { 'pack/fbx/hull.tga.png': RED }],
    [
      'the twin of an image of an unknown kind',
      'wood.rgb',
      { 'pack/fbx/wood.rgb': '\x01\xda', 'pack/textures/wood.png': RED },
    ],
    ['the twin of an image with a wrong name', 'wood.tif', { 'pack/fbx/wood.tif': PSD, 'pack/fbx/wood.png': RED }],
    ['the PNG beside a PSD', 'wood.psd', { 'pack/fbx/wood.psd': PSD, 'pack/fbx/wood.png': RED }],
  ])('it takes %s, and says so', async (_, path, files) => {
    const result = await read(wrap({ 'pack/fbx/m.fbx': asking(path), ...files }));
    expect(await colorOf(result)).toEqual([255, 0, 0]);
    expect(result.said).toMatch(/^info FILE_RELOCATED/);
  });

  test.each([
    [
      'a tie',
      'wood.png',
      { 'textures/a/wood.png': RED, 'textures/b/wood.png': BLUE },
      /warning FILE_AMBIGUOUS .*b\/wood.png/,
    ],
    ['a format that cannot be read', 'wood.psd', { 'wood.psd': PSD }, /warning MAP_UNREADABLE .*Photoshop/],
    ['a name that only looks alike', '木.png', { '石.png': RED }, /warning IMAGE_MISSING/],
  ])('%s is a warning', async (_, path, files, said) => {
    expect((await read(wrap({ 'm.fbx': asking(path), ...files }))).said).toMatch(said);
  });

  test('maps that no material links are named', async () => {
    const { said } = await read(
      wrap({
        'crate.fbx': binaryFbx(fbxScene()),
        'textures/crate_BaseColor.png': RED,
        'textures/barrel_BaseColor.png': RED,
      }),
    );
    expect(said).toMatch(/info MAPS_UNLINKED .*: "textures\/crate_BaseColor.png"$/);
  });
});

test('outside its folder, a model gets nothing but an image', async () => {
  const { material, said } = await read({ 'fbx/m.fbx': asking('key.png'), 'textures/key.png': 'a private text' }).catch(
    (error) => ({ said: error.code }),
  );
  expect(material?.getBaseColorTexture() ?? null).toBeNull();
  expect(said).toMatch(/OUTSIDE_FOLDER/);
});

test.each([
  ['437', 'tür.png', [0x74, 0x81, 0x72], [0x74, 0x94, 0x72]],
  ['866', 'дуб.png', [0xa4, 0xe3, 0xa1], [0xa1, 0xe3, 0xaa]],
  ['932', 'a木.png', [0x61, 0x96, 0xd8], [0x61, 0x90, 0xce]],
])('names in code page %s are told apart', async (_, path, right, wrong) => {
  const archive = withRawNames(zip({ 'm.fbx': asking(path), 'QQQ.png': BLUE, 'ZZZ.png': RED }), {
    QQQ: wrong,
    ZZZ: right,
  });
  expect(await colorOf(await read({ 'm.zip': archive }))).toEqual([255, 0, 0]);
});

test("an entry's Unicode path is read", async () => {
  const field = Buffer.concat([pack('BI', 1, crc32('___.png')), Buffer.from('дуб.png')]);
  const archive = zip({ 'm.fbx': asking('дуб.png'), '___.png': RED }, { extra: { 0x7075: field } });
  expect(await colorOf(await read({ 'm.zip': archive }))).toEqual([255, 0, 0]);
});

test('an archive may hold its maps in another, and its model in folders named after formats', async () => {
  const files = {
    'FBX/m.fbx': asking('wood.png'),
    'FBX (Unity)/m.fbx': asking('wood.png'),
    'textures.zip': zip({ 'wood.png': RED }),
  };
  expect(await colorOf(await read({ 'm.zip': zip(files) }))).toEqual([255, 0, 0]);
  expect(await refusal({ 'm.zip': zip({ 'source/m.rar': 'Rar!' }) })).toMatch(/"source\/m.rar".*[Ee]xtract/);
});

test("a hardware shader's map is read by its property's name", async () => {
  expect(await colorOf(await read({ 'm.fbx': asking('a.png', 'Maya|DiffuseTexture'), 'a.png': RED }))).toEqual([
    255, 0, 0,
  ]);
});

test('each triangle gets its own UDIM tile', async () => {
  const obj =
    'mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt .2 .2\nvt 1.2 .2\nvt .2 1.2\nf 1/1 2/1 3/1\nf 1/2 2/2 3/2\nf 1/3 2/3 3/3';
  const { primitives } = await read({
    'm.obj': obj,
    'm.mtl': 'newmtl a\nmap_Kd s.1001.png',
    's.1001.png': RED,
    's.1002.png': BLUE,
    's.1011.png': BLUE,
  });
  expect(primitives.map((each) => each.getMaterial().getBaseColorTexture().getName())).toEqual([
    's.1001.png',
    's.1002.png',
    's.1011.png',
  ]);
});

test("a glTF file's image has a twin too", async () => {
  const result = await read({
    'm.gltf': JSON.stringify(quad().withImage('wood.psd').gltf()),
    'wood.psd': PSD,
    'wood.png': RED,
  });
  expect(await colorOf(result)).toEqual([255, 0, 0]);
  expect(result.said).toMatch(/^info FILE_RELOCATED/);
});

test('the usual places in which a missing map may later appear are recorded, for the cache and for -watch', async () => {
  const { probed, folder } = await read({ 'm.fbx': asking('C:\\art\\wood.png'), 'textures/other.png': BLUE });
  const places = ['wood.png', 'wood.jpg', 'textures/wood.png'].map((path) => join(folder, path));
  expect(probed).toEqual(expect.arrayContaining(places));
});

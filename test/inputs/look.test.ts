// What exporters mean by their colours, opacity and winding.
import { expect, test } from '@jest/globals';

import { faceVector } from '../../dist/support/matrix.js';
import { binaryFbx, fbxScene } from './builders/fbx';
import { floatTiff, paint, png } from './builders/images';
import { asciiStl, binaryStl, CUBE, ply } from './builders/scans';
import { convertFiles, firstTexel, read, refusal, rounded, valuesOf } from './reading';

const fbxOf = (material, creator) => ({ 'm.fbx': binaryFbx(fbxScene({ materials: [material], creator })) });
const [BYTE, OTHER] = [128 / 255, 0.5];

test.each([
  ['CINEMA 4D', OTHER, undefined, 0.214, true],
  ['Blender', BYTE, undefined, BYTE, false],
  ['Maya', BYTE, undefined, BYTE, false],
  ['Unknown', BYTE, undefined, 0.216, true],
  ['Unknown', OTHER, undefined, OTHER, false],
  ['Blender', OTHER, 'srgb', 0.214, false],
  ['CINEMA 4D', OTHER, 'linear', OTHER, false],
])('from %s, %d with -colors %s is %d', async (creator, value, colors, linear, isNoted) => {
  const { glb, said } = await convertFiles(fbxOf({ properties: { DiffuseColor: [value, value, 0] } }, creator), {
    colors,
  });
  expect((await read({ 'm.glb': glb })).material.getBaseColorFactor()[0]).toBeCloseTo(linear, 2);
  expect(said.includes('COLORS_SRGB')).toBe(isNoted);
});

test.each([
  [{ shading: 'unknown', properties: { TransparencyFactor: 0.7, TransparentColor: [1, 1, 1] } }, 0.3],
  [{ properties: { Opacity: 0 } }, 0.2],
])('%j has the opacity %d', async (material, alpha) => {
  expect((await read(fbxOf(material))).material.getAlpha()).toBeCloseTo(alpha);
});

test('strong emission keeps its hue', async () => {
  const { material } = await read(fbxOf({ properties: { EmissiveColor: [1, 0.4, 0.1], EmissiveFactor: 20 } }));
  expect(rounded(material.getEmissiveFactor())).toEqual([1, 0.4, 0.1]);
});

test.each([
  [255, 'MASK'],
  [128, 'BLEND'],
])('an opacity map of 0 and %d gives %s', async (level, mode) => {
  const image = await png(paint(16, 16, (x) => Array(3).fill(x < 8 ? 0 : level)));
  expect(
    (
      await read({ ...fbxOf({ maps: { TransparentColor: { path: 'a.png' } } }), 'a.png': image })
    ).material.getAlphaMode(),
  ).toBe(mode);
});

test('a float TIFF of roughness is read as numbers', async () => {
  const tiff = floatTiff(4, 0.8);
  const obj = 'mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1';
  const { material } = await read({ 'm.obj': obj, 'm.mtl': 'newmtl a\nmap_Pr r.tif', 'r.tif': tiff });
  expect((await firstTexel(material.getMetallicRoughnessTexture()))[1]).toBe(204);
});

test.each([
  ['inside out', CUBE.map((points) => points.toReversed()), 1],
  ['of mixed winding', CUBE.map((points, at) => (at % 3 ? points : points.toReversed())), 1],
  ['that is open stays as it', CUBE.slice(2).map((points) => points.toReversed()), -1],
])('an STL %s is wound', async (_, triangles, volume) => {
  const { primitive } = await read({ 'm.stl': binaryStl(triangles) });
  const [positions, indices] = [primitive.getAttribute('POSITION').getArray(), primitive.getIndices().getArray()];
  const cones = Array.from(
    { length: indices.length / 3 },
    (_, at) => faceVector(positions, indices, 3 * at)[0] * positions[3 * indices[3 * at]],
  );
  expect(cones.reduce((a, b) => a + b) / 2).toBeCloseTo(volume);
});

test("an ASCII STL may start with a comment, and MeshLab's has face colours", async () => {
  expect((await convertFiles({ 'm.stl': `# by a script\n${asciiStl(CUBE)}` })).levels[0].triangles).toBe(12);
  const { primitive } = await read({ 'm.stl': binaryStl(CUBE.slice(0, 1), { header: 'VCG', words: [0xfc00] }) });
  expect(valuesOf(primitive, 'COLOR_0').slice(0, 3)).toEqual([1, 0, 0]);
});

test.each([
  ['a float just over 1', 'float', [1.01, 0, 0], undefined],
  ['white vertices under face colours', 'uchar', [255, 255, 255], [255, 0, 0]],
])('a PLY with %s is red', async (_, type, ofVertex, ofFace) => {
  const colors = `${type} red, ${type} green, ${type} blue`;
  const file = ply('ascii', {
    vertex: [`float x, float y, float z, ${colors}`, CUBE[0].map((point) => [...point, ...ofVertex])],
    face: [`list uchar int vertex_indices${ofFace ? `, ${colors}` : ''}`, [[[0, 1, 2], ...(ofFace ?? [])]]],
  });
  expect(valuesOf((await read({ 'm.ply': file })).primitive, 'COLOR_0').slice(0, 3)).toEqual([1, 0, 0]);
});

test("the count in a PLY's header is checked against the file's size", async () => {
  const file = ply('binary_little_endian', {
    vertex: ['float x, float y, float z', CUBE[0]],
    face: ['list uchar int vertex_indices', [[[0, 1, 2]]]],
  });
  expect(
    await refusal({ 'm.ply': Buffer.from(file.toString('latin1').replace('vertex 3', 'vertex 9000000'), 'latin1') }),
  ).toMatch(/^FILE_TRUNCATED/);
});

test.each([
  [true, 8, /^(?![^]*UNMATCHED)/],
  [['Le*'], 6, /^(?![^]*UNMATCHED)/],
  [['Rock'], 4, /TWO_SIDED_UNMATCHED/],
])('-two-sided %j gives %d triangles with -fit', async (twoSided, triangles, said) => {
  const files = { 'm.fbx': binaryFbx(fbxScene({ materials: [{ name: 'Leaf' }, { name: 'Pot' }] })) };
  const result = await convertFiles(files, { twoSided, fit: true });
  expect(result.levels[0].triangles).toBe(triangles);
  expect(result.said).toMatch(said);
});

import { expect, test } from '@jest/globals';
import { decodeName } from '../../dist/io/files/text.js';
import { collada, instance } from './builders/collada';
import { solidPng } from './builders/images';
import { withRawNames, zip } from './builders/zip';
import { firstTexel, read } from './reading';

const bytesOf = (hex) => Buffer.from(hex, 'hex');
/** The text, with its `%` replaced by raw bytes. */
const holding = (text, hex) => Buffer.from(text.replaceAll('%', bytesOf(hex).toString('latin1')), 'latin1');

test.each([
  ['底板支架', 'b5d7b0e5d6a7bcdc'],
  ['齿轮', 'b3ddc2d6'],
  ['M3螺母', '4d33c2ddc4b8'],
  ['表カバー', '955c834a836f815b'],
  ['本体', '967b91cc'],
  ['外殼', 'a57eb4df'],
  ['브라켓', 'baeab6f3c4cf'],
  ['Корпус', 'caeef0eff3f1'],
  ['КРЫШКА', 'cad0dbd8cac0'],
  ['Gehäuse', '476568e4757365'],
  ['Größe', '4772f6df65'],
  ['TRÄGER', '5452c4474552'],
  ['AÇÃO', '41c7c34f'],
  ['Ø10', 'd83130'],
  ['20°C', '3230b043'],
  ['l’arbre', '6c926172627265'],
  ['ÄÖÜ', 'c4d6dc'],
  ['ÉÈÀÇ', 'c9c8c0c7'],
  ['Þórður', 'def372f07572'],
])('%s is recognised', (name, hex) => {
  expect(decodeName(bytesOf(hex))).toBe(name);
});

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n';
const BRACKET = 'd6a7bcdc';

test.each([
  ['m.obj', `${TRIANGLE}o %\nf 1 2 3\n`],
  [
    'm.stl',
    'solid %\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n',
  ],
  ['m.dae', collada({ nodes: `<node name="%">${instance()}</node>` })],
])('a name in %s is decoded', async (name, text) => {
  expect((await read({ [name]: holding(text, BRACKET) })).node('支架')).toBeDefined();
});

test('XML is read in the code page that it declares', async () => {
  const text = collada({ nodes: `<node name="%">${instance()}</node>` }).replace('utf-8', 'windows-1250');
  expect((await read({ 'm.dae': holding(text, 'b3f364bf') })).node('łódż')).toBeDefined();
});

test('a wrong guess loses neither a material nor its map', async () => {
  // In Greek, which is not guessed. The library has more text than the model, and is taken for another language.
  const { material, said } = await read({
    'm.obj': holding(`mtllib m.mtl\n${TRIANGLE}usemtl %\nf 1/1 2/1 3/1\n`, 'e4e1'),
    'm.mtl': Buffer.concat([holding('newmtl %\n', 'e4e1'), holding('map_Kd %.png\n', 'ecdcf1ece1f1ef')]),
    'μάρμαρο.png': await solidPng(0, 0, 255),
  });
  expect(await firstTexel(material.getBaseColorTexture())).toEqual([0, 0, 255, 255]);
  expect(said).not.toMatch(/warning/);
});

test('a name in an archive is found, though its bytes are also UTF-8', async () => {
  const files = { 'm.obj': `mtllib m.mtl\n${TRIANGLE}usemtl a\nf 1/1 2/1 3/1\n`, 'm.mtl': 'newmtl a\nmap_Kd 木头.png' };
  const archive = zip({ ...files, 'XXXX.png': await solidPng(0, 0, 255) }, { level: 0 });
  const { material } = await read({ 'm.zip': withRawNames(archive, { XXXX: bytesOf('c4becdb7') }) });
  expect(await firstTexel(material.getBaseColorTexture())).toEqual([0, 0, 255, 255]);
});

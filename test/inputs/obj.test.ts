import { describe, expect, test } from '@jest/globals';
import { join } from 'node:path';
import { scratchFolder } from '../helpers/folders';
import { writeFiles } from './builders/files';
import { quad } from './builders/gltf';
import { bmp, quadrants, solidPng, tga } from './builders/images';
import { boxOf, convertFiles, firstTexel, read, refusal, rounded, valuesOf } from './reading';

const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n';
const withMtl = (mtl, files = {}) => ({
  'm.obj': `mtllib m.mtl\nusemtl a\n${SQUARE}`,
  'm.mtl': `${mtl[0] === '#' ? '' : 'newmtl a\n'}${mtl}\n`,
  ...files,
});

describe('geometry', () => {
  test('a square has four vertices, V turned over, and normals', async () => {
    const { primitive } = await read({ 'm.obj': SQUARE });
    expect([...primitive.getIndices().getArray()]).toEqual([0, 1, 2, 0, 2, 3]);
    expect(valuesOf(primitive, 'TEXCOORD_0')).toEqual([0, 1, 1, 1, 1, 0, 0, 0]);
    expect(valuesOf(primitive, 'NORMAL')).toEqual(Array(4).fill([0, 0, 1]).flat());
  });

  const U_SHAPE = [[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]]; // prettier-ignore
  const DART = [[0, 0], [2, 1], [4, 0], [2, 3]]; // prettier-ignore
  test.each([0, 1, 2].flatMap((axis) => [1, -1].flatMap((turn) => [[U_SHAPE, 5, axis, turn], [DART, 4, axis, turn]])))(
    'a concave face keeps its area and its side, case %#',
    async (outline, area, axis, turn) => {
      const points = outline.map((point) => [0, 1, 2].map((at) => [...point, 0][(at + 5 - axis) % 3]));
      const corners = [...outline.keys()].map((at) => at + 1);
      const text = `${points.map((point) => `v ${point.join(' ')}\n`).join('')}f ${(turn > 0 ? corners : corners.reverse()).join(' ')}\n`;
      const { primitive } = await read({ 'm.obj': text });
      const flat = Array.from(primitive.getIndices().getArray(), (index) => primitive.getAttribute('POSITION').getElement(index, []));
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      const areas = Array.from({ length: flat.length / 3 }, (_, at) => {
        const [a, b, c] = flat.slice(at * 3);
        return (turn * ((b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]))) / 2;
      });
      expect(Math.min(...areas)).toBeGreaterThanOrEqual(-0);
      expect(areas.reduce((sum, each) => sum + each)).toBe(area);
    },
  ); // prettier-ignore

  test.each([
    ['', 0.2, 4],
    ['', 1, 6],
    ['s 1', 1, 4],
    ['s off', 0.2, 6],
  ])('with "%s", a fold of slope %f has %i vertices', async (statement, slope, vertices) => {
    const { primitive } = await read({
      'm.obj': `v 0 0 0\nv 0 1 0\nv 1 0 ${-slope}\nv -1 0 ${-slope}\n${statement}\nf 1 3 2\nf 1 2 4\n`,
    });
    expect(primitive.getAttribute('POSITION').getCount()).toBe(vertices);
    if (vertices === 4) expect(valuesOf(primitive, 'NORMAL').slice(0, 3)).toEqual([0, 0, 1]);
  });

  test('given normals are kept, at unit length', async () => {
    const { primitive } = await read({
      'm.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 3 4\nvn nan nan nan\nf 1//1 2//1 3//2\n',
    });
    expect(valuesOf(primitive, 'NORMAL')).toEqual([0, 0.6, 0.8, 0, 0.6, 0.8, 0, 0, 1]);
  });

  test.each(['1 0.5 0', '255 127.5 0'])('vertex colours %s become linear', async (color) => {
    const { primitive, material } = await read({ 'm.obj': `v 0 0 0 ${color}\nv 1 0 0 ${color}\nv 0 1 0\nf 1 2 3\n` });
    expect(valuesOf(primitive, 'COLOR_0')).toEqual([1, 0.214, 0, 1, 0.214, 0, 1, 1, 1]);
    expect(material.getBaseColorFactor()).toEqual([1, 1, 1, 1]);
  });

  test('objects become nodes, and materials primitives', async () => {
    const face = 'f 1 2 3\n';
    const { root, said } = await read({
      'm.obj': `v 0 0 0\nv 1 0 0\nv 0 1 0\no Lid\nusemtl a\n${face}usemtl b\n${face}usemtl a\n${face}o Big box\n${face}l 1 2\n`,
    });
    const counts = (node) =>
      node
        .getMesh()
        .listPrimitives()
        .map((primitive) => primitive.getIndices().getCount());
    expect(root.listNodes().map((node) => [node.getName(), counts(node)])).toEqual([['Lid', [6, 3]], ['Big box', [3]]]); // prettier-ignore
    expect(said).toMatch(/warning .*left out 1 line/);
  });

  test.each([
    ['CRLF and a byte-order mark', `\ufeff${SQUARE.replaceAll('\n', '\r\n')}`],
    ['carriage returns alone', SQUARE.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${SQUARE}`, 'utf16le')],
    ['tabs and comments', SQUARE.replaceAll(' ', ' \t').replaceAll('\n', ' # note\n')],
    ['a continued line', SQUARE.replace('2/2 ', '2/2 \\\n')],
    ['relative indices', SQUARE.replace(/f .*\n/, 'f -4/-4 -3/-3 -2/-2 -1/-1')],
    ['decimal commas', SQUARE.replace('v 1 1 0', 'v 1,0 1,0 0,0')],
  ])('%s gives the clean result', async (_, text) => {
    expect((await convertFiles({ 'm.OBJ': text })).sha256).toBe((await convertFiles({ 'm.obj': SQUARE })).sha256);
  });

  test.each([
    [`${SQUARE}f 1 2 9\n`, /^MODEL_INVALID line 10: the face names vertex 9, out of range: the file has 4/],
    [`v 1 x 2\n${SQUARE}`, /^MODEL_INVALID line 1: a vertex should be three finite numbers, but is "v 1 x 2"/],
    [`${SQUARE}f 1 2`, /^FILE_TRUNCATED .*line 10/],
    ['v 0 0 0\n', /no faces/],
  ])('a broken file is refused, case %#', async (text, expected) => {
    expect(await refusal({ 'm.obj': text })).toMatch(expected);
  });

  test('map coordinates keep their digits', async () => {
    const points = [[0.01, 0.05], [0.21, 0.05], [0.21, 0.2]].map(([x, y]) => `v ${500000 + x} ${5400000 + y} 0\n`); // prettier-ignore
    const files = { 'm.obj': `${points.join('')}f 1 2 3\n` };
    expect(boxOf(await read(files))).toEqual([500000.01, 5400000.05, 0, 500000.21, 5400000.2, 0]);
    const { glb } = await convertFiles(files, { center: true });
    expect(boxOf(await read({ 'm.glb': glb }))).toEqual([-0.1, 0, 0, 0.1, 0.15, 0]);
  });

  test.each(['o', 'g', 'usemtl'])('a Shift-JIS name after %s may end in the byte of a backslash', async (keyword) => {
    const obj = `mtllib m.mtl\nusemtl \x95\x5c\n${SQUARE}${keyword} \x95\x5c\nf 1 2 3\n`;
    const files = {
      'm.obj': Buffer.from(obj, 'latin1'),
      'm.mtl': Buffer.from('newmtl \x95\x5c\nKd 1 0 0\n', 'latin1'),
    };
    const { levels, glb } = await convertFiles(files);
    expect([levels[0].triangles, (await read({ 'm.glb': glb })).material.getBaseColorFactor()]).toEqual([
      3,
      [1, 0, 0, 1],
    ]);
  });

  test('an OBJ can be a level', async () => {
    const level = writeFiles(scratchFolder(), { 'low.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n' });
    const { levels } = await convertFiles({ 'm.glb': quad().glb() }, { lod: [level, level] });
    expect(levels.map(({ triangles }) => triangles)).toEqual([2, 1, 1]);
  });
});

describe('materials', () => {
  const factorsOf = (material) =>
    rounded([
      ...material.getBaseColorFactor(),
      material.getRoughnessFactor(),
      material.getMetallicFactor(),
      ...material.getEmissiveFactor(),
    ]);

  test.each([
    ['Kd 0.1 0.2 0.3\nKs 1 1 1\nNs 30\nd 0.5\nKe 1 0 0', [0.1, 0.2, 0.3, 0.5, 0.5, 0, 1, 0, 0]],
    ['Kd 0.1\nKs 0 0 0\nNs 30\nTr 0.25', [0.1, 0.1, 0.1, 0.75, 1, 0, 0, 0, 0]],
    ['Kd 1 1 1\nNs 30\nPr 0.3\nPm 0.9\nTr 1', [1, 1, 1, 1, 0.3, 0.9, 0, 0, 0]],
    ['Kd 1 1 1\nKs 0 0 0\nTf 0.25 0.25 0.25', [1, 1, 1, 0.25, 1, 0, 0, 0, 0]],
    ['Kd 1 1 1\nKs 0 0 0\nTf 1 1 1', [1, 1, 1, 1, 1, 0, 0, 0, 0]],
    ['# Blender 4.1 MTL File\nnewmtl a\nKd 1 1 1\nNs 360', [1, 1, 1, 1, 0.4, 0, 0, 0, 0]],
  ])('%j', async (mtl, expected) => {
    const { material } = await read(withMtl(mtl));
    expect(factorsOf(material)).toEqual(expected);
    expect(material.getAlphaMode()).toBe(expected[3] < 1 ? 'BLEND' : 'OPAQUE');
  });

  test('each map arrives in its channel', async () => {
    const grey = (value) => solidPng(value, value, value);
    const images = {
      'old wood.png': await solidPng(10, 20, 30),
      'd.png': await grey(40),
      'r.png': await grey(50),
      'm.png': await grey(60),
      'n.png': await solidPng(128, 128, 255),
    };
    const files = withMtl(
      'Kd 0 0 0\nmap_Kd old wood.png\nmap_d d.png\nmap_Pr r.png\nmap_Pm m.png\nmap_Ke d.png\nmap_Bump -bm 0.5 n.png',
      images,
    );
    const { material, said } = await read(files);
    expect(await firstTexel(material.getBaseColorTexture())).toEqual([10, 20, 30, 40]);
    expect((await firstTexel(material.getMetallicRoughnessTexture())).slice(1, 3)).toEqual([50, 60]);
    expect([
      material.getNormalTexture().getName(),
      material.getNormalScale(),
      material.getEmissiveTexture().getName(),
    ]).toEqual(['n.png', 0.5, 'd.png']);
    expect([factorsOf(material), material.getAlphaMode(), said]).toEqual([Array(9).fill(1), 'BLEND', '']);
    await convertFiles(files, { platform: 'all' });
  });

  test('a colour beside a map tints it, unless its exporter means otherwise', async () => {
    const [mtl, images] = [
      'Kd 1 0.5 0.25\nmap_Kd a.png\nKe 1 0.5 0\nmap_Ke a.png',
      { 'a.png': await solidPng(9, 9, 9) },
    ];
    expect(factorsOf((await read(withMtl(mtl, images))).material)).toEqual([1, 0.5, 0.25, 1, 1, 0, 1, 0.5, 0]);
    const { material, said } = await read(withMtl(`# 3ds Max Wavefront OBJ Exporter\nnewmtl a\n${mtl}`, images));
    expect(factorsOf(material)).toEqual([1, 1, 1, 1, 1, 0, 1, 1, 1]);
    expect(said).toMatch(/color map replaces the colour 1 0.5 0.25.*\n.*emissive map replaces the colour 1 0.5 0/);
  });

  test.each([
    ['Tf 1 0 0', 'Tf'],
    ['illum 2\nTf 0.5', 'Tf'],
    ['d 1\nTf 0.5', 'Tf'],
    ['Pc 1\nPs 0', 'pc'],
  ])('%j names what is left out', async (mtl, name) => {
    expect((await read(withMtl(mtl))).said).toBe(`warning INPUT_DROPPED material "a": left out these values: ${name}`);
  });

  test('a height map and a specular map are named as left out', async () => {
    const { material, said } = await read(
      withMtl('bump h.png\nmap_Ks h.png', { 'h.png': await solidPng(128, 128, 128) }),
    );
    expect(material.getNormalTexture()).toBeNull();
    expect(said).toMatch(/warning .*map_ks, bump/);
  });

  test('scale, offset and clamping carry over', async () => {
    const { material } = await read(
      withMtl('map_Kd -s 2 3 1 -o 0.25 0.5 -clamp on a.png', { 'a.png': await solidPng(1, 2, 3) }),
    );
    const info = material.getBaseColorTextureInfo();
    const transform = info.getExtension('KHR_texture_transform');
    // The top left corner is at V = 3.5 in the source, which is -2.5 in glTF.
    expect([transform.getScale(), transform.getOffset(), info.getWrapS()]).toEqual([[2, 3], [0.25, -2.5], 33071]); // prettier-ignore
  });

  test.each([
    ['C:\\art\\A.TGA', 'textures/a.tga', tga(quadrants())],
    ['"a b.bmp"', 'a b.bmp', bmp(quadrants())],
    ['a.psd', 'a.tga', tga(quadrants())],
  ])('the map %s is found as %s', async (written, name, bytes) => {
    expect((await convertFiles(withMtl(`map_Kd ${written}`, { [name]: bytes }))).textures).toHaveLength(1);
  });

  test('a missing map or library is a warning, and a corrupt map an error', async () => {
    const { material, said, probed, folder } = await read(withMtl('Kd 1 0 0\nmap_Kd gone.png'));
    expect(material.getBaseColorFactor()).toEqual([1, 0, 0, 1]);
    expect(said).toMatch(/warning IMAGE_MISSING material "a".*"gone.png"/);
    expect(probed).toContain(join(folder, 'gone.png'));
    expect((await read({ 'm.obj': `mtllib gone.mtl\n${SQUARE}` })).said).toMatch(
      /warning MATERIAL_MISSING.*"gone.mtl"/,
    );
    expect(await refusal(withMtl('map_Kd a.png', { 'a.png': (await solidPng(1, 2, 3)).subarray(0, 20) }))).toMatch(
      /material "a": color map "a.png"/,
    );
  });

  test.each([
    ['my lib.mtl', 'my lib.mtl'],
    ['other.mtl lib.mtl', 'lib.mtl'],
    ['old name.mtl', 'm.mtl'],
  ])('mtllib %s finds %s', async (statement, name) => {
    const { material } = await read({
      'm.obj': `mtllib ${statement}\nusemtl a\n${SQUARE}`,
      [name]: 'newmtl a\nKd 1 0 0',
    });
    expect(material.getBaseColorFactor()).toEqual([1, 0, 0, 1]);
  });

  test('a library outside the folder needs the flag', async () => {
    const files = { 'in/m.obj': `mtllib ../a.mtl\n${SQUARE}`, 'a.mtl': 'newmtl a' };
    expect(await refusal(files)).toMatch(/^OUTSIDE_FOLDER material library "..\/a.mtl".*-allow-outside-buffers/);
  });
});

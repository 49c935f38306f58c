import { describe, expect, test } from '@jest/globals';
import { PLYLoader } from 'three/examples/jsm/loaders/PLYLoader.js';
import { STLLoader } from 'three/examples/jsm/loaders/STLLoader.js';
import { solidPng } from './builders/images';
import { asciiStl, binaryStl, CUBE, ply } from './builders/scans';
import { boxOf, convertFiles, read, refusal, rounded, valuesOf } from './reading';

const FAR = [500000.01, 5400000.05, 0];
const FAR_TRIANGLE = [[0, 0, 0], [0.02, 0, 0], [0, 0.01, 0]].map((point) => point.map((value, axis) => value + FAR[axis])); // prettier-ignore
const FAR_BOX = [...FAR, 500000.03, 5400000.06, 0];
const countOf = (primitive) => primitive.getAttribute('POSITION').getCount();
const bufferOf = (content) => new Uint8Array(Buffer.from(content)).buffer;

/** The values at each corner of each triangle, of our primitive and of three.js's geometry. */
const cornersOf = (primitive, semantic) =>
  rounded(
    [...primitive.getIndices().getArray()].flatMap((index) => primitive.getAttribute(semantic).getElement(index, [])),
  );
const theirs = (geometry, name) =>
  rounded((geometry.index ? geometry.toNonIndexed() : geometry).attributes[name].array);

describe('STL', () => {
  describe.each([['ASCII', asciiStl], ['binary', binaryStl]])('%s', (_, encode) => {
    test('a cube has the triangles that three.js reads, welded, with sharp edges', async () => {
      const { primitive } = await read({ 'm.stl': encode(CUBE) });
      expect(cornersOf(primitive, 'POSITION')).toEqual(theirs(new STLLoader().parse(bufferOf(encode(CUBE))), 'position'));
      expect([countOf(primitive), valuesOf(primitive, 'NORMAL').slice(0, 3)]).toEqual([24, [-1, 0, 0]]);
      expect((await convertFiles({ 'part.bin': encode(CUBE) })).levels[0].triangles).toBe(12);
    });

    test('a shallow fold is smooth', async () => {
      const fold = [[[0, 0, 0], [1, 0, -0.2], [0, 1, 0]], [[0, 0, 0], [0, 1, 0], [-1, 0, -0.2]]];
      expect(countOf((await read({ 'm.stl': encode(fold) })).primitive)).toBe(4);
    });

    test('a file that is cut off, empty of triangles or not finite is refused', async () => {
      const bytes = Buffer.from(encode(CUBE));
      for (const share of [0.1, 0.5, 0.98]) expect(await refusal({ 'm.stl': bytes.subarray(0, bytes.length * share) })).toMatch(/^FILE_TRUNCATED/);
      expect(await refusal({ 'm.stl': encode([]) })).toMatch(/^MODEL_INVALID .*no triangles/);
      expect(await refusal({ 'm.stl': encode([[[0, NaN, 0], [1, 0, 0], [0, 1, 0]]]) })).toMatch(/^MODEL_INVALID (line 4|triangle 1): a vertex/);
    });
  }); // prettier-ignore

  const text = asciiStl(CUBE.map((points) => points.map((point) => point.map((value) => value * 1.5))));
  test.each([
    ['capitals', text.toUpperCase().replaceAll('PART', 'part')],
    ['CRLF and a byte-order mark', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['one line', text.replaceAll('\n', ' ')],
    ['exponents and decimal commas', text.replaceAll('1.5', '+0,15E+001')],
  ])('%s gives the clean result', async (_, variant) => {
    expect((await convertFiles({ 'm.STL': variant })).sha256).toBe((await convertFiles({ 'm.stl': text })).sha256);
  });

  test('each solid that has triangles is a node, and map coordinates keep their digits', async () => {
    const result = await read({
      'm.stl': asciiStl(CUBE, 'Big box') + asciiStl([], 'Empty') + asciiStl([FAR_TRIANGLE], 'Tile'),
    });
    expect(result.root.listNodes().map((node) => node.getName())).toEqual(['Big box', 'Tile']);
    expect(boxOf(result, { nodes: [result.node('Tile')] })).toEqual(FAR_BOX);
  });

  test('a count that was never filled in is mended', async () => {
    const { primitive, said } = await read({ 'm.stl': binaryStl(CUBE, { count: 0 }) });
    expect([primitive.getIndices().getCount(), said]).toEqual([
      36,
      expect.stringMatching(/INPUT_MENDED .*read all 12/),
    ]);
  });

  test.each([
    ['VisCAM', { words: [0xfc00, 0x801f] }, [1, 0, 0, 0, 0, 1]],
    ['Materialise', { header: 'COLOR=\0\xff\0\xff', words: [0x001f, 0x8000] }, [1, 0, 0, 0, 1, 0]],
  ])('colours as %s writes them', async (_, options, expected) => {
    const colors = cornersOf((await read({ 'm.stl': binaryStl(CUBE.slice(0, 2), options) })).primitive, 'COLOR_0');
    expect([...colors.slice(0, 3), ...colors.slice(-3)]).toEqual(expected);
  });
});

describe('PLY', () => {
  const [XYZ, INDICES] = ['float x, float y, float z', 'list uchar int vertex_indices'];
  const POINTS = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]; // prettier-ignore
  const square = { vertex: [XYZ, POINTS], face: [INDICES, [[[0, 1, 2, 3]]]] };

  describe.each(['ascii', 'binary_little_endian', 'binary_big_endian'])('%s', (format) => {
    test('positions, normals and colours are those that three.js reads', async () => {
      const rows = POINTS.map((point, at) => [...point, 7, 0, 0.6, 0.8, 255, at * 60, 10]);
      const properties = `${XYZ}, double quality, float nx, float ny, float nz, uchar red, uchar green, uchar blue`;
      const content = ply(format, { vertex: [properties, rows], face: [INDICES, [[[0, 1, 2]], [[0, 2, 3]]]] });
      const [{ primitive, material }, geometry] = [
        await read({ 'm.ply': content }),
        new PLYLoader().parse(bufferOf(content)),
      ];
      expect(['POSITION', 'NORMAL'].map((name) => cornersOf(primitive, name))).toEqual(
        ['position', 'normal'].map((name) => theirs(geometry, name)),
      );
      expect(cornersOf(primitive, 'COLOR_0').slice(3, 6)).toEqual([1, 0.0452, 0.003]);
      expect(material.getBaseColorFactor()).toEqual([1, 1, 1, 1]);
    });

    test('doubles at map coordinates keep their digits', async () => {
      const content = ply(format, {
        vertex: [XYZ.replaceAll('float', 'double'), FAR_TRIANGLE],
        face: [INDICES, [[[0, 1, 2]]]],
      });
      expect(boxOf(await read({ 'm.ply': content }))).toEqual(FAR_BOX);
    });

    test('a file that is cut off is refused', async () => {
      const bytes = Buffer.from(ply(format, square));
      for (const end of [30, -30, -3])
        expect(await refusal({ 'm.ply': bytes.subarray(0, end) })).toMatch(/^FILE_TRUNCATED/);
    });
  });

  test('loose triangles are welded, with sharp edges', async () => {
    const faces = CUBE.map((_, at) => [[at * 3, at * 3 + 1, at * 3 + 2]]);
    const { primitive } = await read({ 'm.ply': ply('ascii', { vertex: [XYZ, CUBE.flat()], face: [INDICES, faces] }) });
    expect(countOf(primitive)).toBe(24);
  });

  test('a texture lies on the UVs of the vertices', async () => {
    const vertex = [`${XYZ}, float s, float t`, POINTS.map((point) => [...point, point[0], point[1]])];
    const files = {
      'm.ply': ply('ascii', { ...square, vertex }, ['TextureFile My Scan.png']),
      'My Scan.png': await solidPng(1, 2, 3),
    };
    expect(valuesOf((await read(files)).primitive, 'TEXCOORD_0')).toEqual([0, 1, 1, 1, 1, 0, 0, 0]);
    expect((await convertFiles(files)).textures).toHaveLength(1);
  });

  test('faces may have UVs and textures of their own', async () => {
    const rows = [[[0, 1, 2], [0, 0, 1, 0, 1, 1], 1], [[0, 2, 3], [0, 0, 0.5, 0.5, 0, 0.5], 0]]; // prettier-ignore
    const face = [`${INDICES}, list uchar float texcoord, int texnumber`, rows];
    const content = ply('binary_little_endian', { ...square, face }, ['TextureFile a.png', 'TextureFile b.png']);
    const { primitives } = await read({
      'm.ply': content,
      'a.png': await solidPng(1, 2, 3),
      'b.png': await solidPng(4, 5, 6),
    });
    expect(
      primitives.map((each) => [each.getMaterial().getBaseColorTexture().getName(), valuesOf(each, 'TEXCOORD_0')]),
    ).toEqual([
      ['b.png', [0, 1, 1, 1, 1, 0]],
      ['a.png', [0, 1, 0.5, 0.5, 0, 0.5]],
    ]);
  });

  test('colours of faces and strips are read, and edges are named', async () => {
    const face = [`${INDICES}, float red, float green, float blue`, [[[0, 1, 2], 0, 0, 1]]];
    const others = { tristrips: ['list int int vertex_indices', [[[0, 1, 3, 2, -1, 0, 1, 2]]]], edge: ['int vertex1, int vertex2', [[0, 1]]] }; // prettier-ignore
    const { primitive, said } = await read({ 'm.ply': ply('ascii', { ...square, face, ...others }) });
    expect(cornersOf(primitive, 'COLOR_0').slice(0, 3)).toEqual([0, 0, 1]);
    expect(cornersOf(primitive, 'NORMAL')).toEqual(Array(12).fill([0, 0, 1]).flat());
    expect(said).toMatch(/warning .*left out these elements: "edge"/);
  });

  test.each([
    [{ vertex: square.vertex }, /^POINT_CLOUD .*point cloud of 4 points.*Make a mesh/],
    [{ ...square, face: [INDICES, []] }, /^POINT_CLOUD /],
    [{ ...square, face: [INDICES, [[[0, 1, 4]]]] }, /^MODEL_INVALID face 0 names vertex 4, out of range/],
    [{ ...square, vertex: ['half x', [[0]]] }, /^MODEL_INVALID line 4: .*known type/],
  ])('refusal %#', async (elements, expected) => {
    expect(await refusal({ 'm.ply': ply('ascii', elements) })).toMatch(expected);
  });

  test('a count past the limit is refused before its memory is taken', async () => {
    expect(await refusal({ 'm.ply': ply('ascii', square).replace('vertex 4', 'vertex 4000000000') })).toMatch(
      /^INPUT_TOO_LARGE/,
    );
  });
});

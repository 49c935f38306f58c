import { expect, test } from '@jest/globals';
import sharp from 'sharp';
import { boxObject, modelPart, parts, PROPERTY_GROUPS } from './builders/3mf';
import { png, solidPng } from './builders/images';
import { zip } from './builders/zip';
import { boxOf, coloredNodes, converted, convertFiles, firstTexel, read, refusal, rounded, valuesOf } from './reading';

const file = (model, others) => ({ 'm.3mf': zip(parts(model, others)) });
const holding = (id, ...components) =>
  `<object id="${id}"><components>${components.map((each) => `<component ${each}/>`).join('')}</components></object>`;
const image = await png();
const painted = (properties) =>
  read(
    file(modelPart(PROPERTY_GROUPS + boxObject({ propertiesOf: () => properties })), { '3D/Textures/A b.png': image }),
  );

test.each([
  ['', 0.001],
  ['unit="micron"', 1e-6],
  ['unit="inch"', 0.0254],
  ['unit="meter"', 1],
])('with %j a box has its size, and Z is up', async (unit, metres) => {
  const { size } = await convertFiles(file(modelPart(boxObject(), undefined, unit)));
  expect(rounded(size.map((side) => side / metres))).toEqual([10, 30, 20]);
});

test('items and components are placed, also from further parts, and share their mesh', async () => {
  const pair = holding(
    1,
    'p:path="/3D/b.model" objectid="1"',
    'p:path="/3D/b.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 100 0 0"',
  );
  const result = await read(
    file(modelPart(pair, '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 5"/>', 'requiredextensions="p"'), {
      '3D/b.model': modelPart(boxObject({ size: [1, 2, 3] }), '', 'unit="centimeter"'),
    }),
  );
  expect(boxOf(result)).toEqual([0, 0.005, -0.02, 0.1, 0.035, 0]);
  expect(result.root.listMeshes()).toHaveLength(1);
});

test('a transform that shears and mirrors is kept exactly', async () => {
  const { glb } = await convertFiles(
    file(modelPart(boxObject(), '<item objectid="1" transform="-1 0 0 1 1 0 0 0 2 0 0 0"/>')),
  );
  expect(boxOf(await read({ 'm.glb': glb }))).toEqual([-0.01, 0, -0.02, 0.02, 0.06, 0]);
});

test('base materials are sRGB, and an object gives its triangles a default', async () => {
  const box = boxObject({ attributes: 'pid="2" pindex="1"', propertiesOf: (at) => (at < 2 ? 'p1="0"' : '') });
  const { root } = await read(file(modelPart(PROPERTY_GROUPS + box)));
  expect(
    root.listMaterials().map((each) => [each.getName(), rounded(each.getBaseColorFactor()), each.getAlphaMode()]),
  ).toEqual([
    ['Red', [1, 0, 0, 1], 'OPAQUE'],
    ['Glass', [0.2159, 0.2159, 0.2159, 0.502], 'BLEND'],
  ]);
});

test.each([
  ['a colour group', 'pid="3" p1="0" p2="1"', ['0,0,1', '0,1,0']],
  ['layers', 'pid="6" p1="0"', ['0.498,0,0.502']],
  ['a mixture', 'pid="7" p1="0"', ['0.5241,0.0513,0.0513']],
])('%s gives vertex colours', async (_, properties, expected) => {
  const { primitive, material } = await painted(properties);
  const colors = valuesOf(primitive, 'COLOR_0');
  expect([...new Set(colors.flatMap((_, at) => (at % 3 ? [] : colors.slice(at, at + 3).join())))].sort()).toEqual(
    expected,
  );
  expect(material.getBaseColorFactor()).toEqual([1, 1, 1, 1]);
});

test('a texture keeps its coordinates and how it tiles', async () => {
  const { primitive, material } = await painted('pid="5" p1="1"');
  const info = material.getBaseColorTextureInfo();
  expect(valuesOf(primitive, 'TEXCOORD_0').slice(0, 2)).toEqual([1, 0.75]);
  expect([info.getWrapS(), info.getWrapT()]).toEqual([33648, 33071]);
});

test('another extension is refused by name if it is required, and else left out by name', async () => {
  const box = boxObject({ extra: '<b:beamlattice><b:beams><b:beam v1="0" v2="1"/></b:beams></b:beamlattice>' });
  expect(await refusal(file(modelPart(box, undefined, 'requiredextensions="b"')))).toMatch(
    /^EXTENSION_UNSUPPORTED .*"beamlattice"/,
  );
  expect((await read(file(modelPart(box)))).said).toMatch(/warning INPUT_DROPPED .*"beamlattice"/);
});

test("a slicer's modifiers and paint are named", async () => {
  const objects =
    boxObject({ propertiesOf: () => 'paint_color="8"' }) +
    boxObject({ id: 2, attributes: 'type="other" name="Cutter"' });
  const { said, primitives } = await read(file(modelPart(objects, '<item objectid="1"/><item objectid="2"/>')));
  expect(said).toMatch(/painted in a slicer[^]*"Cutter"/);
  expect(primitives).toHaveLength(1);
});

test('an element that is not read is named, and sets of triangles need no word', async () => {
  const sets =
    '<trianglesets xmlns="http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07"><triangleset><ref index="0"/></triangleset></trianglesets>';
  expect((await read(file(modelPart(boxObject({ extra: sets }))))).said).toBe('');
  const { said } = await read(
    file(modelPart(`<m:glitter id="8"/>${boxObject({ extra: '<bevel><vertices/></bevel>' })}`)),
  );
  expect(said).toMatch(/^warning .*"m:glitter"\nwarning .*"bevel"$/);
});

test("components take their object's colour, unless they have one, and solid supports are left out", async () => {
  const objects = [
    boxObject({ id: 11, attributes: 'name="Bare"' }),
    boxObject({ id: 12, attributes: 'name="Own" pid="2" pindex="1"' }),
    boxObject({ id: 13, attributes: 'name="Prop" type="solidsupport"' }),
    holding(1, 'objectid="11"', 'objectid="12"', 'objectid="13"').replace('id="1"', 'id="1" pid="2" pindex="0"'),
  ];
  const result = await converted(file(modelPart(PROPERTY_GROUPS + objects.join(''))));
  expect(coloredNodes(result)).toEqual(['Bare #FF0000', 'Own #808080 0.502']);
  expect(result.said).toMatch(/supports "Prop"/);
});

test('display properties count with a prefix too', async () => {
  const gold = `<m:pbmetallicdisplayproperties id="3"><m:pbmetallic metallicness="1" roughness="0.25"/></m:pbmetallicdisplayproperties>
    <basematerials id="2" m:displaypropertiesid="3"><base displaycolor="#FFC040"/></basematerials>`;
  const { material } = await read(file(modelPart(gold + boxObject({ attributes: 'pid="2"' }))));
  expect([material.getMetallicFactor(), material.getRoughnessFactor()]).toEqual([1, 0.25]);
});

const layered = (texture, { method = 'mix', tiling = '', name = 't.png' } = {}) => {
  const groups = `<basematerials id="2"><base displaycolor="#FF8000"/></basematerials><m:texture2d id="3" path="/t.png" ${tiling}/>
    <m:texture2dgroup id="4" texid="3"><m:tex2coord u="0" v="0"/></m:texture2dgroup>
    <m:multiproperties id="5" pids="2 4" blendmethods="${method}"><m:multi pindices="0 0"/></m:multiproperties>`;
  return read(file(modelPart(groups + boxObject({ attributes: 'pid="5"' })), { [name]: texture }));
};
const blue = (alpha) =>
  sharp({ create: { width: 4, height: 4, channels: 4, background: { r: 0, g: 0, b: 255, alpha } } })
    .png()
    .toBuffer();

test.each([
  ['clear', 0, {}, [255, 128, 0]],
  ['half clear', 0.5, {}, [187, 92, 188]],
  ['solid', 1, {}, [0, 0, 255]],
  ['multiplied', 1, { method: 'multiply' }, [0, 0, 0]],
  ['cut off at its edge', 1, { tiling: 'tilestyleu="none"' }, [255, 128, 0]],
])('a texture that is %s lies on its base, in linear light', async (_, alpha, options, expected) => {
  const { material } = await layered(await blue(alpha), options);
  expect(await firstTexel(material.getBaseColorTexture())).toEqual([...expected, 255]);
  expect(material.getAlphaMode()).toBe('OPAQUE');
});

test("a texture's twin is found, and without one the base shows", async () => {
  expect((await layered(await solidPng(0, 0, 255), { name: 'Textures/t.jpg' })).said).toMatch(/^info FILE_RELOCATED/);
  const result = await layered('', { name: 'other' });
  expect(coloredNodes(result)).toEqual(['Object 1 #FF8000']);
  expect(result.said).toMatch(/^warning IMAGE_MISSING/);
});

test('textures on the same coordinates are blended, and a lower one on others is left out by name', async () => {
  const stacked = async (u) => {
    const groups = [0, u].map(
      (own, at) => `<m:texture2d id="${2 + at}" path="/${at}.png"/>
        <m:texture2dgroup id="${4 + at}" texid="${2 + at}"><m:tex2coord u="${own}" v="0"/></m:texture2dgroup>`,
    );
    const layers = '<m:multiproperties id="6" pids="4 5"><m:multi pindices="0 0"/></m:multiproperties>';
    const model = modelPart(groups.join('') + layers + boxObject({ attributes: 'pid="6"' }));
    return read(file(model, { '0.png': await solidPng(255, 0, 0), '1.png': await blue(0.5) }));
  };
  expect(await firstTexel((await stacked(0)).material.getBaseColorTexture())).toEqual([187, 0, 188, 255]);
  expect((await stacked(0.5)).said).toMatch(/warning .*left out the lower/);
});

test('far coordinates keep their digits', async () => {
  const box = boxObject({ size: [0.3, 0.3, 0.3] }).replace(/y="([\d.]+)"/g, (_, y) => `y="${5400000.1 + Number(y)}"`);
  const { size } = await convertFiles(file(modelPart(box, undefined, 'unit="meter"')), { center: true });
  expect(rounded(size)).toEqual([0.3, 0.3, 0.3]);
});

const tower = Array.from({ length: 9 }, (_, at) => holding(at + 1, ...Array(10).fill(`objectid="${at + 2}"`))).join('');

test.each([
  [modelPart(holding(1, 'objectid="1"')), /holds itself/],
  [modelPart(tower + boxObject({ id: 10 })), /^INPUT_TOO_LARGE .*1,111,111,111 nodes/],
  [modelPart(boxObject({ id: 2 })), /object "1", which it does not have/],
  [modelPart(boxObject().replace('v1="0"', 'v1="8"')), /names a vertex/],
  [modelPart(boxObject().replace('x="0"', 'x="far"')), /not a finite number/],
  [modelPart(boxObject(), undefined, 'unit="cubit"'), /"cubit"/],
  [modelPart(boxObject()).slice(0, 700), /^FILE_TRUNCATED/],
])('a broken file is refused: %#', async (model, said) => {
  expect(await refusal(file(model))).toMatch(said);
});

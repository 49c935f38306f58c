import { describe, expect, test } from '@jest/globals';
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { Vector3 } from 'three';
import { boxObject, modelPart, parts } from './builders/3mf';
import { bambuProject, curaProject, FILAMENTS, prusaProject } from './builders/slicers';
import { zip } from './builders/zip';
import { coloredNodes, converted, hexOf, read, refusal, trianglesOf } from './reading';

const [RED, BLUE, YELLOW] = FILAMENTS;
const file = (project) => ({ 'm.3mf': zip(project) });

describe.each([
  ['PrusaSlicer', prusaProject, ['ParameterModifier', 'NegativeVolume', 'SupportBlocker', 'SupportEnforcer']],
  ['Bambu Studio', bambuProject, ['modifier_part', 'negative_part', 'support_blocker', 'support_enforcer']],
])('%s', (_, project, types) => {
  test("only the printed parts show, with their names, in their own filament or else their object's", async () => {
    const others = types.map((type, at) => ({ type, name: `Aid ${at}` }));
    const pieces = [
      { name: 'Base', extruder: 0 },
      { name: 'Badge', extruder: 3 },
      { name: 'Odd', extruder: 9 },
    ];
    const result = await converted(file(project([...pieces, ...others], { object: { name: 'Toy', extruder: 2 } })));
    expect(coloredNodes(result)).toEqual([`Base ${BLUE}`, `Badge ${YELLOW}`, `Odd ${RED}`]);
    expect(result.node('Toy').listChildren()).toHaveLength(3);
    expect(result.size).toEqual([0.05, 0.01, 0.01]);
    expect(result.said).toMatch(
      /info .*modifiers "Aid 0".*negative parts "Aid 1".*blockers "Aid 2".*enforcers "Aid 3".*not cut out/,
    );
  });

  // The first triangle of a box has these corners, in this order, and an area of 50.
  const [a, b, c] = [[0, 0, 0], [0, 0, 10], [0, 10, 10]].map((point) => new Vector3(...point)); // prettier-ignore
  const near = (corner) => corner.clone().multiplyScalar(7).add(a).add(b).add(c).divideScalar(10);

  test.each([
    ['whole', '8', BLUE, 50, a],
    ['in a third filament', '0C', YELLOW, 50, a],
    ['in the half at its second corner', '801', BLUE, 25, b],
    ['in the half at its first corner, cut from the second', '085', BLUE, 25, a],
    ['in the first of three parts, from its third corner', '800A', BLUE, 12.5, c],
    ['in the second of four parts', '08003', BLUE, 12.5, b],
    ['in a part of a part', '800030003', BLUE, 3.125, a],
  ])('a triangle is painted %s', async (_, code, color, area, corner) => {
    const { primitives } = await read(file(project([{ paint: [code] }])));
    expect(primitives.map((each) => hexOf(each.getMaterial())).sort()).toEqual([color, RED].sort());
    const painted = trianglesOf(primitives.find((each) => hexOf(each.getMaterial()) === color));
    expect(painted.reduce((total, each) => total + each.getArea(), 0)).toBeCloseTo(area);
    expect(painted.some((each) => each.containsPoint(near(corner)))).toBe(true);

    // The box is still closed: each side of a triangle is also one of another, the other way round.
    const sides = primitives.flatMap(trianglesOf).flatMap(({ a, b, c }) => [[a, b], [b, c], [c, a]]); // prettier-ignore
    const keys = (pairs) => pairs.map((pair) => pair.flatMap((point) => point.toArray()).join()).sort();
    expect(keys(sides.map((pair) => pair.toReversed()))).toEqual(keys(sides));
  });

  test('damaged paint is left out by name', async () => {
    const result = await read(file(project([{ name: 'Base', paint: ['3'] }])));
    expect(coloredNodes(result)).toEqual([expect.stringContaining(RED)]);
    expect(result.said).toMatch(/warning .*painted in a slicer was left out/);
  });
});

test('each family has its own way to write a filament past 16', async () => {
  const filaments = [...Array(18).fill(RED), BLUE];
  const printer = `; filament_colour = ${filaments.join(';')}`;
  for (const project of [
    bambuProject([{ paint: ['1FC'] }], { filaments }),
    prusaProject([{ paint: ['02EC'] }], { printer }),
  ])
    expect(coloredNodes(await read(file(project)))[0]).toContain(BLUE);
});

test("in PrusaSlicer an extruder's colour comes before its filament's", async () => {
  const printer = `; extruder_colour = "";"${YELLOW}"\r\n; filament_colour = ${RED};${BLUE}\r\n`;
  const pieces = [{ name: 'A' }, { name: 'B', extruder: 2 }];
  expect(coloredNodes(await read(file(prusaProject(pieces, { printer }))))).toEqual([`A ${RED}`, `B ${YELLOW}`]);
});

test('parts of Bambu Studio that share a mesh each have their settings', async () => {
  const pieces = [
    { name: 'A' },
    { id: 1, name: 'B', extruder: 2 },
    { id: 1, name: 'C' },
    { id: 1, type: 'modifier_part' },
  ];
  const result = await read(file(bambuProject(pieces)));
  expect(coloredNodes(result)).toEqual([`A ${RED}`, `B ${BLUE}`, `C ${RED}`]);
  expect(result.root.listMeshes()).toHaveLength(2);
});

test("Cura's objects have their extruders' materials, and its helpers are left out", async () => {
  const helpers = ['anti_overhang_mesh', 'support_mesh', 'infill_mesh', 'cutting_mesh'];
  const pieces = [
    { name: 'A', infill_mesh: 'False' },
    { name: 'B', extruder_nr: 1 },
  ];
  const result = await converted(file(curaProject([...pieces, ...helpers.map((name) => ({ name, [name]: 'True' }))])));
  expect(coloredNodes(result)).toEqual([`A ${RED}`, `B ${BLUE}`]);
  for (const name of helpers) expect(result.said).toContain(`"${name}"`);
});

test("Cura's paint is a texture of bits, of which only the extruder's are a colour", async () => {
  const image = await sharp(Buffer.from([0, 0, 0b001, 0, 0, 0b110]), { raw: { width: 2, height: 1, channels: 3 } })
    .png()
    .toBuffer();
  const painted = (fields) => {
    const chunk = Buffer.concat([Buffer.from('zTXtDescription\0\0'), deflateSync(fields)]);
    const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
    const png = Buffer.concat([
      image.subarray(0, 33),
      word(chunk.length - 4),
      chunk,
      word(crc32(chunk)),
      image.subarray(33),
    ]);
    const group =
      '<m:texture2d id="8" path="/t.png"/><m:texture2dgroup id="9" texid="8"><m:tex2coord u="0" v="0"/></m:texture2dgroup>';
    const box = { propertiesOf: () => 'pid="9" p1="0"' };
    return read(file({ ...curaProject([{ name: 'A', extruder_nr: 1, box }], group), 't.png': png }));
  };
  const { material } = await painted('{"seam": [0, 1], "extruder": [2, 5]}');
  const texels = await sharp(material.getBaseColorTexture().getImage()).removeAlpha().raw().toBuffer();
  expect([...texels]).toEqual([255, 0, 0, 0, 0, 255]);
  expect(coloredNodes(await painted('{"seam": [0, 1]}'))).toEqual([`A ${BLUE}`]);
});

test('an object that is switched off is left out, unless all are', async () => {
  const objects = boxObject({ attributes: 'name="A"' }) + boxObject({ id: 2, attributes: 'name="B"' });
  const withFirst = (printable) =>
    read(
      file(
        parts(modelPart(objects, `<item objectid="1" printable="${printable}"/><item objectid="2" printable="0"/>`)),
      ),
    );
  expect((await withFirst(1)).said).toMatch(/not printed "B"/);
  expect([(await withFirst(1)).primitives.length, (await withFirst(0)).primitives.length]).toEqual([1, 2]);
});

test.each([
  ['Metadata/custom_gcode_per_layer.xml', '<plate><layer top_z="2" type="2" extruder="2"/></plate>', /by height/],
  ['Metadata/model_settings.config', '<config><object></config>', /model_settings.config was left out/],
  ['Metadata/project_settings.config', '{}', /no filament colours/],
])('what is lost with this %s is said', async (name, content, said) => {
  expect((await read(file({ ...bambuProject([{}]), [name]: content }))).said).toMatch(said);
});

test('sliced G-code is called that', async () => {
  const sliced = parts(modelPart('', ''), { 'Metadata/plate_1.gcode': 'G28' });
  expect(await refusal({ 'm.gcode.3mf': zip(sliced) })).toMatch(/^NOT_A_MODEL .*sliced G-code/);
});

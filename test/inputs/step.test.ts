// Styles and trees. Most of these use AP242's triangles, which are read without the seconds that Open CASCADE takes to load.
import { expect, test } from '@jest/globals';
import { stepOf } from './builders/cad';
import { boxOf, coloredNodes, converted, read, refusal, rounded, trianglesOf } from './reading';

const [RED, GREEN, BLUE] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore
const file = (build, unit) => ({ 'm.stp': stepOf(build, unit) });

test('triangles, strips and fans make a closed body that faces outward, in its unit', async () => {
  const result = await converted(file((step) => step.style(step.meshPart('Cube').faces[1], RED), 'in'));
  const triangles = result.primitives.flatMap(trianglesOf);
  const volume = triangles.reduce((total, { a, b, c }) => total + a.dot(b.clone().cross(c)) / 6, 0);
  expect([triangles.length, Math.round(volume / 25.4 ** 3)]).toEqual([12, 1000]);
  expect(rounded(result.size)).toEqual([0.254, 0.254, 0.254]);
  expect(coloredNodes(result)).toEqual(['Cube #E7E7E7 #FF0000']);
});

test('exact surfaces keep their styles through Open CASCADE, and their triangles are not drawn twice', async () => {
  const result = await converted(
    file((step) => {
      const lens = step.box('Lens', [10, 10, 10]);
      step.style(lens.items[0], RED, { more: step.transparency(0.75) });
      step.style(lens.faces[5], GREEN);
      const twin = step.add(`TESSELLATED_SHAPE_REPRESENTATION('',(${step.mesh().solid}),${step.context})`);
      step.add(`SHAPE_REPRESENTATION_RELATIONSHIP('','',${lens.representation},${twin})`);
      const envelope = step.box('Envelope', [90, 90, 90]);
      step.add(`INVISIBILITY((${step.style(envelope.items[0], BLUE)}))`);
      const odd = step.product('Odd', undefined, [step.add("FRACTAL_SOLID('',3)")]);
      const top = step.product('Top', undefined, [step.mapped(lens, step.frame([20, 0, 0]))]);
      for (const part of [envelope, odd]) step.place(top, part, [0, 0, 0]);
      step.style(lens.faces[0], BLUE, { within: [step.place(top, lens, [0, 0, 0])] });
    }),
  );
  expect(coloredNodes(result)).toEqual(['Lens #FF0000 0.25 #00FF00', 'Lens #0000FF #FF0000 0.25 #00FF00']);
  expect(result.primitives.flatMap(trianglesOf)).toHaveLength(24);
  expect(result.size).toEqual([0.03, 0.01, 0.01]);
  expect(result.said).toMatch(/warning .*"FRACTAL_SOLID"[^]*HIDDEN_MESH_DROPPED part "Envelope"/);
});

test('a style for one copy, however deep, leaves the others and their shared mesh alone', async () => {
  const result = await read(
    file((step) => {
      const [brick, row, wall] = [step.meshPart('Brick'), step.product('Row'), step.product('Wall')];
      step.style(brick.items[0], RED);
      const bricks = [0, 20].map((x) => step.place(row, brick, [x, 0, 0]));
      const rows = [0, 20].map((z) => step.place(wall, row, [0, 0, z]));
      step.style(brick.items[0], BLUE, { within: [rows[1], bricks[0]] });
    }),
  );
  expect(coloredNodes(result)).toEqual(['Brick #FF0000', 'Brick #FF0000', 'Brick #0000FF', 'Brick #FF0000']);
  expect(result.root.listMeshes()).toHaveLength(2);
});

test('a mapped item may be scaled and mirrored, and colours what has no colour', async () => {
  const result = await read(
    file((step) => {
      const pin = step.meshPart('Pin');
      const axes = ['1.,0.,0.', '0.,-1.,0.'].map((each) => step.add(`DIRECTION('',(${each}))`));
      const copy = step.mapped(
        pin,
        step.add(`CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',${axes},${step.point([5, 0, 0])},2.,$)`),
      );
      step.style(copy, BLUE);
      step.style(pin.faces[5], RED);
      const top = step.product('Top', undefined, [copy]);
      step.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${top.definition},${pin.definition},$)`);
    }),
  );
  expect(coloredNodes(result)).toEqual(['Pin #0000FF #FF0000']);
  expect(boxOf(result)).toEqual([0.005, 0, 0, 0.025, 0.02, 0.02]);
});

test.each([
  ['its layer', (step, { items }) => step.add(`PRESENTATION_LAYER_ASSIGNMENT('7','',(${items}))`)],
  ['its representation', (_, { representation }) => representation],
])('a part is hidden with %s, unless it is all there is', async (_, recordOf) => {
  const hide = (step) => step.add(`INVISIBILITY((${recordOf(step, step.meshPart('Jig'))}))`);
  const result = await read(file((step) => [hide(step), step.meshPart('Cube')]));
  expect([result.primitives.length, result.said]).toEqual([1, expect.stringMatching(/HIDDEN_MESH_DROPPED part "Jig"/)]);
  expect((await read(file(hide))).said).toMatch(/all shown/);
});

test('a style or an entity that is not read is named', async () => {
  const { said } = await read(
    file((step) => {
      const [solid] = step.meshPart('Cube').items;
      step.style(solid, RED, { more: step.add("SURFACE_STYLE_GLITTER('')") });
      step.add(`DECAL_MAPPING('',${solid})`);
      step.add(`PERSON('','',$,$,$,$)`);
    }),
  );
  expect(said).toMatch(/^warning INPUT_DROPPED .*entities "SURFACE_STYLE_GLITTER", "DECAL_MAPPING"$/);
});

test("a part in another file is found through either of its product's definitions", async () => {
  const assembly = stepOf((step) => {
    const part = step.external('Bolt', 'a.stp');
    const definition = step.add(`PRODUCT_DEFINITION('other','',${part.formation},$)`);
    step.place(step.product('Top'), { ...part, definition }, [0, 0, 50]);
  });
  const result = await read({ 'm.stp': assembly, 'a.stp': stepOf((step) => step.meshPart('Cube')) });
  expect(coloredNodes(result)).toEqual(['Bolt #E7E7E7']);
  expect(boxOf(result)).toEqual([0, 0.05, -0.01, 0.01, 0.06, 0]);
});

test('names are in one code page, in which a backslash may be half a letter', async () => {
  const text = stepOf((step) => ['\x95\x5c\x83J\x83o\x81[', '\x8aW'].map((name) => step.meshPart(name)));
  const { root } = await read({ 'm.stp': Buffer.from(text, 'latin1') });
  expect(root.listNodes().map((node) => node.getName())).toEqual(['表カバー', '蓋']);
});

test('far coordinates keep their digits', async () => {
  const far = file((step) => step.product('Far', undefined, [step.mesh(5_400_000_100).solid]));
  expect(rounded((await converted(far, { center: true })).size)).toEqual([0.01, 0.01, 0.01]);
});

test('a triangle with a point that is not there is refused', async () => {
  const text = stepOf((step) => step.meshPart('Cube')).replace('(1,2,3)', '(1,2,9)');
  expect(await refusal({ 'm.stp': text })).toMatch(/^MODEL_INVALID .*names a point/);
});

test('a face on a surface that is not known leaves a gap, which is named', async () => {
  const text = stepOf((step) => step.box('Block', [10, 10, 10])).replace('=PLANE(', '=WAVY_SURFACE(');
  const { said, primitives } = await read({ 'm.stp': text });
  expect(primitives.flatMap(trianglesOf)).toHaveLength(10);
  expect(said).toMatch(/"WAVY_SURFACE"[^]*gaps in "Block"/);
});

test('a tree that is not standard is left to Open CASCADE, with a warning', async () => {
  const { said, primitives } = await read(
    file((step) => {
      const { definition, items } = step.box('Block', [10, 10, 10]);
      step.style(items[0], RED, { more: step.transparency(0.5) });
      step.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${definition},$,$)`);
    }),
  );
  expect(primitives).toHaveLength(1);
  expect(said).toMatch(/warning .*not standard.*"SURFACE_STYLE_TRANSPARENT" are not read/);
});

test("a copy's colour may name its usage through a representation, as Open CASCADE writes it", async () => {
  const result = await read(
    file((step) => {
      const brick = step.meshPart('Brick');
      const top = step.product('Top');
      step.style(brick.items[0], RED);
      for (const x of [0, 20]) step.place(top, brick, [x, 0, 0]);
      const shapeOfUsage = `#${step.records.length - 1}`;
      const context = step.add(`SHAPE_REPRESENTATION('',(${step.frame()}),${step.context})`);
      step.add(`SHAPE_DEFINITION_REPRESENTATION(${shapeOfUsage},${context})`);
      step.style(brick.items[0], BLUE);
      const at = step.records.length - 2;
      step.records[at] = step.records[at].replace(/ASSIGNMENT\((.*)\)/, `BY_CONTEXT($1,${context})`);
    }),
  );
  expect(coloredNodes(result)).toEqual(['Brick #FF0000', 'Brick #0000FF']);
});

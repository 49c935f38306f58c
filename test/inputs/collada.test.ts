import { describe, expect, test } from '@jest/globals';
import { faceVector } from '../../dist/support/matrix.js';
import { animation, collada, geometry, instance, material, moved, SKELETON, SKIN, WITH_HOLE } from './builders/collada';
import { png } from './builders/images';
import { zip } from './builders/zip';
import { boxOf, convertFiles, read, refusal, rounded, valuesOf } from './reading';

const image = await png();
const file = (parts) => ({ 'm.dae': collada(parts), 'a.png': image });
const converted = async (files) => read({ 'm.glb': (await convertFiles(files)).glb });
const PAINTED = `<node>${instance({ target: 'm' })}</node>`;
const shaded = (shading, { exporter, ...options } = {}) =>
  read(file({ libraries: geometry() + material(shading, options), nodes: PAINTED, exporter }));

test.each([
  ['', [0, 0, 0, 1, 1, 0]],
  ['<unit meter="0.0254"/><up_axis>Z_UP</up_axis>', [0, 0, -0.0254, 0.0254, 0, 0]],
  ['<up_axis>X_UP</up_axis>', [-1, 0, 0, 0, 1, 0]],
])('%j gives metres with Y up', async (asset, box) => {
  expect(boxOf(await converted(file({ asset })))).toEqual(box);
});

test.each([
  ['triangles', '<p>0 1 2 0 2 3</p>', 1],
  ['polylist', '<vcount>3 3</vcount><p>0 1 2 0 2 3</p>', 1],
  ['polygons', '<p>0 1 2 3</p><p>4 7 6</p>', 1.125],
  ['polygons', WITH_HOLE, 0.75],
  ['tristrips', '<p>0 1 3 2</p>', 1],
  ['trifans', '<p>0 1 2 3</p>', 1],
])('%s %s face forward, and have their area', async (form, faces, area) => {
  const { primitive } = await read(file({ libraries: geometry({ form, faces }) }));
  const [positions, indices] = [primitive.getAttribute('POSITION').getArray(), primitive.getIndices().getArray()];
  const areas = Array.from({ length: indices.length / 3 }, (_, at) => faceVector(positions, indices, 3 * at)[2] / 2);
  expect(Math.min(...areas)).toBeGreaterThan(0);
  expect(areas.reduce((a, b) => a + b)).toBeCloseTo(area);
});

test('steps apply in their order, and copies of a node share its mesh', async () => {
  const steps = '<translate>5 0 0</translate><rotate>0 0 1 90</rotate><scale>2 1 1</scale>';
  const result = await read(
    file({
      libraries: `${geometry()}<library_nodes><node id="part">${instance()}</node></library_nodes>`,
      nodes: [steps, `<matrix>${moved(0, 0, 3).join(' ')}</matrix>`]
        .map((each) => `<node>${each}<instance_node url="#part"/></node>`)
        .join(''),
    }),
  );
  expect(boxOf(result)).toEqual([0, 0, 0, 5, 2, 3]);
  expect(result.root.listMeshes()).toHaveLength(1);
});

describe('materials', () => {
  const GREY = '<diffuse><color>0.5 0.5 0.5 0</color></diffuse>';
  const clear = (mode, color, factor) =>
    `<transparent opaque="${mode}"><color>${color}</color></transparent><transparency><float>${factor}</float></transparency>`;

  test.each([
    [clear('A_ONE', '1 1 1 0.5', 0.8), 0.4],
    [clear('RGB_ZERO', '0.25 0.25 0.25 1', 1), 0.75],
    [clear('A_ONE', '1 1 1 1', 0), 1],
    [GREY, 1],
  ])('%s has the opacity %d', async (shading, alpha) => {
    expect((await shaded(shading)).material.getAlpha()).toBeCloseTo(alpha);
  });

  test("Blender's colours are linear, and SketchUp's are sRGB", async () => {
    expect((await shaded(GREY)).material.getBaseColorFactor()[0]).toBe(0.5);
    expect(
      (await shaded(GREY, { exporter: 'SketchUp 21', kind: 'lambert' })).material.getBaseColorFactor()[0],
    ).toBeCloseTo(0.214);
  });

  test("SketchUp's faces show from both sides, unless it wrote each twice", async () => {
    const isTwoSided = async (faces, exporter) =>
      (await read(file({ libraries: geometry({ form: 'triangles', faces }), exporter }))).material.getDoubleSided();
    expect(await isTwoSided('<p>0 1 2</p>', 'SketchUp')).toBe(true);
    expect(await isTwoSided('<p>0 1 2 2 1 0</p>', 'SketchUp')).toBe(false);
    expect(await isTwoSided('<p>0 1 2</p>', 'Blender')).toBe(false);
    expect(
      (
        await shaded(GREY, { extra: '<extra><technique><double_sided>1</double_sided></technique></extra>' })
      ).material.getDoubleSided(),
    ).toBe(true);
  });

  test('a map is found through its sampler, on the disk and in a KMZ', async () => {
    const files = file({
      libraries: geometry() + material('<diffuse><texture texture="map" texcoord="uv"/></diffuse>'),
      nodes: PAINTED,
    });
    const kmz = zip({ 'doc.kml': '<kml/>', 'models/m.dae': files['m.dae'], 'models/m/a.png': image });
    for (const given of [files, { 'm.kmz': kmz }, { 'm.zip': zip({ 'm.kmz': kmz }) }])
      expect((await convertFiles(given)).textures).toHaveLength(1);
  });

  test('vertex colours arrive', async () => {
    const { primitive } = await read(file({ libraries: geometry({ colors: Array(4).fill([1, 0, 0.5]).flat() }) }));
    expect(valuesOf(primitive, 'COLOR_0').slice(0, 3)).toEqual([1, 0, 0.214]);
  });
});

describe('motion', () => {
  const nodes = `<node id="n"><translate sid="at">0 0 0</translate><rotate sid="r">0 0 1 0</rotate>${instance()}</node>`;
  const moving = (...animations) => converted(file({ libraries: geometry() + animations.join(''), nodes }));

  test('a skin follows its joints from its bind shape', async () => {
    const bend = animation('a', 'Knee/t', [0, 1], [...moved(0, 1, 0), ...moved(0, 3, 0)]);
    const result = await converted(
      file({ libraries: geometry() + SKIN + bend, nodes: SKELETON, asset: '<unit meter="0.5"/>' }),
    );
    expect(boxOf(result)).toEqual([1, 0, 0, 1.5, 0.5, 0]);
    expect(boxOf(result, { time: 0.5 })).toEqual([1, 0, 0, 1.5, 1, 0]);
  });

  test('a whole turn between two keys is kept', async () => {
    expect(boxOf(await moving(animation('a', 'n/r.ANGLE', [0, 2], [0, 360])), { time: 1 })).toEqual([
      -1, -1, 0, 0, 0, 0,
    ]);
  });

  test.each([
    [{ mode: 'STEP' }, 0],
    [{ mode: 'LINEAR' }, 0.2],
    [
      {
        mode: 'BEZIER',
        tangents: [
          [0, 0, 2 / 3, 1],
          [1 / 3, 0, 1, 1],
        ],
      },
      0.104,
    ],
  ])('%j is at %d after a fifth of the time', async (options, height) => {
    expect(boxOf(await moving(animation('a', 'n/at.Y', [0, 1], [0, 1], options)), { time: 0.2 })[1]).toBeCloseTo(
      height,
      3,
    );
  });

  test('each clip plays its own range, and what cannot be animated is named', async () => {
    const clips = [
      ['Up', 0, 1],
      ['Down', 1, 2],
    ].map(
      ([name, start, end]) =>
        `<animation_clip name="${name}" start="${start}" end="${end}"><instance_animation url="#a"/></animation_clip>`,
    );
    const result = await moving(
      animation('a', 'n/at(1)', [0, 1, 2], [0, 4, 0]),
      `<library_animation_clips>${clips.join('')}</library_animation_clips>`,
    );
    expect(result.root.listAnimations().map((each) => each.getName())).toEqual(['Up', 'Down']);
    expect(rounded([0, 1].map((animation) => boxOf(result, { time: 0.25, animation })[1]))).toEqual([1, 3]);
    expect((await read(file({ libraries: geometry() + animation('a', 'lamp/color', [0], [1]) }))).said).toMatch(
      /warning .*"lamp\/color"/,
    );
  });
});

describe('XML', () => {
  const named = (name, doctype = '') => ({
    'm.dae': collada({ nodes: `<node name="${name}">${instance()}</node>` }).replace('<COLLADA', `${doctype}<COLLADA`),
    'secret.txt': 'x',
  });

  test.each(['"aaa"', 'SYSTEM "secret.txt"'])('the entity %s is never expanded', async (value) => {
    expect(await refusal(named('&e;', `<!DOCTYPE COLLADA [<!ENTITY e ${value}>]>`))).toMatch(
      /line 4 \(an entity, which is never expanded/,
    );
  });

  test('a bare ampersand means itself', async () => {
    expect((await read(named('Nuts & bolts &#252;'))).node('Nuts & bolts ü')).toBeDefined();
  });

  test.each([
    [collada({ nodes: '<a>'.repeat(3000) }), /^INPUT_TOO_LARGE .*nested/],
    [collada().slice(0, 600), /^FILE_TRUNCATED/],
    [collada({ nodes: '<node id="n"><instance_node url="#n"/></node>' }), /holds itself/],
    [collada({ libraries: geometry({ faces: '<vcount>3</vcount><p>0 1 9</p>' }) }), /names a vertex/],
    [collada({ nodes: '' }), /holds no faces/],
  ])('a broken file is refused: %#', async (text, said) => {
    expect(await refusal({ 'm.dae': text })).toMatch(said);
  });
});

import { describe, expect, test } from '@jest/globals';
import { faceVector } from '../../dist/support/matrix.js';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import {
  animation,
  collada,
  geometry,
  instance,
  kml,
  material,
  moved,
  placemark,
  SKELETON,
  SKIN,
  WITH_HOLE,
} from './builders/collada';
import { writeFiles } from './builders/files';
import { png, solidPng } from './builders/images';
import { zip } from './builders/zip';
import { boxOf, coloredNodes, converted, convertFiles, firstTexel, read, refusal, rounded, valuesOf } from './reading';

const image = await png();
const file = (parts) => ({ 'm.dae': collada(parts), 'a.png': image });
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

describe('two sides', () => {
  const TWO_SIDED = '<extra><technique profile="MAYA"><double_sided>1</double_sided></technique></extra>';
  const triangles = (id, indices) => geometry({ id, form: 'triangles', faces: `<p>${indices}</p>` });
  const sidesOf = async (parts) =>
    (await read(file(parts))).primitives.map((each) => [
      each.getIndices().getCount() / 3,
      each.getMaterial().getDoubleSided(),
    ]);

  test('twins have one side each, whatever their material says, and the other faces both', async () => {
    const libraries = triangles('g', '0 1 2 2 1 0 0 2 3') + material('', { extra: TWO_SIDED });
    expect(await sidesOf({ libraries, nodes: PAINTED })).toEqual([
      [2, false],
      [1, true],
    ]);
  });

  test("in SketchUp's files a twin may be in another geometry of the node, and changes no other node", async () => {
    const libraries = triangles('g', '0 1 2') + triangles('back', '1 0 2');
    const nodes = `<node>${instance()}${instance({ url: 'back' })}</node><node>${instance()}</node>`;
    expect(await sidesOf({ libraries, nodes, exporter: 'SketchUp' })).toEqual([
      [1, false],
      [1, false],
      [1, true],
    ]);
  });

  test('a geometry may ask for both, and its material stays as it is for the others', async () => {
    const libraries =
      triangles('g', '0 1 2').replace('</mesh>', `</mesh>${TWO_SIDED}`) + triangles('h', '0 1 2') + material('');
    const nodes = `${PAINTED}<node>${instance({ url: 'h', target: 'm' })}</node>`;
    expect(await sidesOf({ libraries, nodes })).toEqual([
      [1, true],
      [1, false],
    ]);
  });
});

describe('nodes', () => {
  const BAD = '<matrix>NaN 0 0 0 -1.#IND 1 0 0 0 0 1 0 0 0 0 1</matrix>';
  const HIDDEN = '<extra><technique profile="FCOLLADA"><visibility>0</visibility></technique></extra>';
  const drawing = (name, inner = '') => `<node name="${name}">${instance()}${inner}</node>`;
  const namesOf = (result) => coloredNodes(result).map((text) => text.split(' ')[0]);

  test('a bad transform is passed over where it places nothing, and refused where it does', async () => {
    const view = `<node name="View">${BAD}<node><instance_camera url="#c"/></node></node>`;
    expect((await converted(file({ nodes: view + drawing('A') }))).said).toMatch(/info INPUT_MENDED .*"View"/);
    expect(await refusal(file({ nodes: `<node name="Group">${BAD}${drawing('A')}</node>` }))).toMatch(
      /"Group".*not finite/,
    );
  });

  test('a hidden node is left out with all under it, unless it is a level or all are hidden', async () => {
    const result = await read(file({ nodes: drawing('A') + drawing('B', HIDDEN + drawing('C')) }));
    expect(namesOf(result)).toEqual(['A']);
    expect(result.said).toMatch(/HIDDEN_MESH_DROPPED node "B"[^]*HIDDEN_MESH_DROPPED node "C"/);
    expect(namesOf(await read(file({ nodes: drawing('A_LOD0') + drawing('A_LOD1', HIDDEN) })))).toHaveLength(2);
    expect(namesOf(await read(file({ nodes: drawing('A', HIDDEN) })))).toEqual(['A']);
  });

  const CENTIMETRES = '<asset><unit meter="0.01"/></asset>';
  test.each([
    ['a node', { nodes: drawing('A', `${CENTIMETRES}<translate>1 0 0</translate>`) }, [0.01, 0, 0, 0.02, 0.01, 0]],
    ['a geometry', { libraries: geometry().replace('<mesh>', `${CENTIMETRES}<mesh>`) }, [0, 0, 0, 0.01, 0.01, 0]],
    ['a library', { libraries: geometry().replace('<geometry', `${CENTIMETRES}<geometry`) }, [0, 0, 0, 0.01, 0.01, 0]],
    ['a scene', { nodes: `<asset><up_axis>Z_UP</up_axis></asset>${drawing('A')}` }, [0, 0, -2, 2, 0, 0]],
  ])("the unit and axis of %s replace the file's", async (_, parts, box) => {
    expect(boxOf(await converted(file({ asset: '<unit meter="2"/>', ...parts })))).toEqual(box);
  });

  test('what is not read is named', async () => {
    const libraries =
      geometry({ faces: '<input semantic="GLOW" offset="0"/><vcount>3</vcount><p>0 1 2</p>' }).replace(
        '</mesh>',
        '<fur/></mesh>',
      ) + material('<sheen/>');
    const { said } = await read(
      file({ libraries, nodes: drawing('A', '<skew/><extra><technique><melt>2</melt></technique></extra>') }),
    );
    expect(said).toMatch(/^warning .*"fur", "skew", "sheen"\nwarning .*"GLOW"\ninfo .*"melt"$/);
    expect((await read(file())).said).toBe('');
  });
});

describe('maps and parameters', () => {
  const MAPPED = geometry() + material('<diffuse><texture texture="map" texcoord="uv"/></diffuse>');
  const setting = (libraries, name, value) =>
    libraries.replace(
      '<instance_effect url="#m-e"/>',
      `<instance_effect url="#m-e"><setparam ref="${name}">${value}</setparam></instance_effect>`,
    );
  const texelOf = async (files) => firstTexel((await read(files)).material.getBaseColorTexture());

  test("a material sets its effect's colour and image", async () => {
    const declared = material('<diffuse><param ref="c"/></diffuse>', {
      extra: '<newparam sid="c"><float4>1 1 1 1</float4></newparam>',
    });
    const libraries = geometry() + setting(declared, 'c', '<float4>0 1 0 1</float4>');
    expect(coloredNodes(await read(file({ libraries, nodes: PAINTED })))).toEqual([' #00FF00']);
    const other = setting(MAPPED, 's', '<surface><init_from>b.png</init_from></surface>');
    expect(
      await texelOf({ ...file({ libraries: other, nodes: PAINTED }), 'b.png': await solidPng(0, 0, 255) }),
    ).toEqual([0, 0, 255, 255]);
  });

  test('a map may be a data URI, and no message quotes one', async () => {
    const inline = (bytes) =>
      file({ libraries: MAPPED.replace('a.png', `data:image/png;base64,${bytes.toString('base64')}`), nodes: PAINTED });
    expect(await texelOf(inline(await solidPng(0, 0, 255)))).toEqual([0, 0, 255, 255]);
    expect((await read(inline(Buffer.alloc(3000, 'x')))).said).toMatch(/^warning MAP_UNREADABLE .{1,160}$/);
  });

  test("a KMZ's alias finds a map", async () => {
    const alias =
      '<ResourceMap><Alias><targetHref>../t.png</targetHref><sourceHref>./a.png</sourceHref></Alias></ResourceMap>';
    const dae = collada({ libraries: MAPPED, nodes: PAINTED });
    const archive = zip({
      'doc.kml': kml(placemark('m/m.dae', alias)),
      'm/m.dae': dae,
      'm/a.png': image,
      't.png': await solidPng(0, 0, 255),
    });
    expect(await texelOf({ 'm.kmz': archive })).toEqual([0, 0, 255, 255]);
  });
});

describe('archives', () => {
  // A square on the ground, 1 m to the east and the north.
  const FLAT = collada({ asset: '<up_axis>Z_UP</up_axis>' });
  const kmz = (...placemarks) => ({ 'm.kmz': zip({ 'doc.kml': kml(...placemarks), 'a.dae': FLAT, 'b c.dae': FLAT }) });
  const located = (longitude, latitude, altitude, mode = 'absolute') =>
    `<altitudeMode>${mode}</altitudeMode><Location><longitude>${longitude}</longitude><latitude>${latitude}</latitude><altitude>${altitude}</altitude></Location>`;

  test.each([
    ['<Scale><x>2</x><y>3</y></Scale>', [0, 0, -3, 2, 0, 0]],
    ['<Orientation><heading>90</heading></Orientation><Scale><y>3</y></Scale>', [0, 0, 0, 3, 0, 1]],
    ['<Orientation><tilt>90</tilt></Orientation>', [0, -1, 0, 1, 0, 0]],
    [located(8, 47, 400), [0, 0, -1, 1, 0, 0]],
  ])('%s places a model', async (inner, box) => {
    expect(boxOf(await converted(kmz(placemark('a.dae', inner))))).toEqual(box);
  });

  test('several models stand about the first, and copies share a mesh', async () => {
    const result = await read(
      kmz(
        placemark('a.dae', located(8, 60, 100)),
        placemark('a.dae', located(8.001, 60, 105)),
        placemark('b%20c.dae', located(8, 60.001, 100)),
        placemark('b%20c.dae', located(9, 60, 100), '<name>Plan</name><visibility>0</visibility>'),
        placemark('gone.dae'),
        '<GroundOverlay/>',
      ),
    );
    // At 60° north, a degree is 55,800 m to the east and 111,412 m to the north.
    expect(boxOf(result)).toEqual([0, 0, -112.412, 56.8, 5, 0].map((value) => expect.closeTo(value, 2)));
    expect(result.root.listMeshes()).toHaveLength(2);
    expect(result.said).toMatch(/"GroundOverlay"\n.*HIDDEN_MESH_DROPPED placemark "Plan".*\n.*"gone.dae"/);
  });

  test("a ZAE's manifest names its model, and a folder's run finds it", async () => {
    const archive = zip({ 'manifest.xml': '<dae_root>./b.dae#scene</dae_root>', 'a.dae': collada(), 'b.dae': FLAT });
    expect(boxOf(await read({ 'm.zae': archive }))).toEqual([0, 0, -1, 1, 0, 0]);
    const folder = scratchFolder();
    writeFiles(folder, { 'in/m.zae': archive });
    expect(run(folder, 'in -o out -json').json.converted).toBe(1);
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
    // Unclosed, so that only a count that comes before the parser gives this error.
    [collada({ nodes: '<a>'.repeat(5_000_000) }), /^INPUT_TOO_LARGE .*elements/],
    [collada().slice(0, 600), /^FILE_TRUNCATED/],
    [collada({ nodes: '<node id="n"><instance_node url="#n"/></node>' }), /holds itself/],
    [collada({ libraries: geometry({ faces: '<vcount>3</vcount><p>0 1 9</p>' }) }), /names a vertex/],
    [collada({ nodes: '' }), /holds no faces/],
  ])('a broken file is refused: %#', async (text, said) => {
    expect(await refusal({ 'm.dae': text })).toMatch(said);
  });
});

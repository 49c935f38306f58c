import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Box3 } from 'three';
import { FBXLoader } from 'three/examples/jsm/loaders/FBXLoader.js';
import { faceVector, normalize } from '../../dist/support/matrix.js';
import { Fbx, int, layer, SQUARE, SQUARE_UVS } from './builders/fbx';
import { solidPng } from './builders/images';
import { boxOf, convertFiles, read, refusal, rounded, valuesOf } from './reading';

const red = { path: 'red.png', content: await solidPng(255, 0, 0) };
/** Two triangles that meet at a right angle, along the edge from point 0 to point 1. */
const FOLD = { points: [0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, -1], faces: [[0, 2, 1], [0, 1, 3]] }; // prettier-ignore
const sideOf = (primitive) =>
  rounded(normalize(faceVector(primitive.getAttribute('POSITION').getArray(), primitive.getIndices().getArray(), 0)));

function readMesh(shape, own = {}, settings = {}) {
  const fbx = new Fbx(settings);
  fbx.mesh('Panel', own, shape);
  return read(fbx.files());
}

describe('layers', () => {
  const [X, Z] = [[1, 0, 0], [0, 0, 1]]; // prettier-ignore
  test.each([
    ['ByPolygonVertex', [X, X, X, Z, Z, Z], undefined, [X, X, X, Z, Z, Z]],
    ['ByPolygonVertex', [X, Z], [0, 0, 0, 1, 1, 1], [X, X, X, Z, Z, Z]],
    ['ByPolygon', [X, Z], undefined, [X, X, X, Z, Z, Z]],
    ['ByPolygon', [X, Z], [1, 0], [Z, Z, Z, X, X, X]],
    ['ByVertice', [X, X, Z, Z], undefined, [X, Z, X, Z]],
    ['ByVertex', [X, Z], [1, 1, 0, 0], [Z, X, Z, X]],
    ['AllSame', [X], undefined, [X, X, X, X]],
  ])('normals %s, case %#', async (mapping, values, index, expected) => {
    const { primitive } = await readMesh({ ...FOLD, layers: [layer('Normal', values.flat(), { mapping, index })] });
    expect(valuesOf(primitive, 'NORMAL')).toEqual(expected.flat());
  });

  test.each([
    ['ByPolygon', [3, 2], 4],
    ['ByPolygon', [1, 2], 6],
    ['ByEdge', [1], 4],
    ['ByEdge', [0], 6],
  ])('with no normals, smoothing %s %j leaves %i vertices', async (mapping, values, count) => {
    const fields = [['Edges', [Int32Array.of(2)]]];
    const { primitive } = await readMesh({ ...FOLD, fields, layers: [layer('Smoothing', values, { mapping })] });
    expect(primitive.getAttribute('POSITION').getCount()).toBe(count);
  });

  test('a concave face keeps its area, and a face of two corners is named', async () => {
    const outline = [[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]]; // prettier-ignore
    const shape = { points: outline.flatMap((point) => [...point, 0]), faces: [[...outline.keys()], [0, 1]] };
    const { primitive, said } = await readMesh(shape);
    const [points, indices] = [primitive.getAttribute('POSITION').getArray(), primitive.getIndices().getArray()];
    const areas = [0, 1, 2, 3, 4, 5].map((triangle) => faceVector(points, indices, triangle * 3)[2] / 2);
    expect([indices.length, areas.reduce((sum, area) => sum + Math.abs(area), 0)]).toEqual([18, 5]);
    expect(said).toMatch(/warning .*left out 1 face of one or two corners/);
  });

  test('a face that names a point out of range is refused', async () => {
    const fbx = new Fbx();
    fbx.mesh('Panel', {}, { faces: [[0, 1, 9]] });
    expect(await refusal(fbx.files())).toMatch(/^MODEL_INVALID mesh "Panel": a face names point 9, out of range/);
  });

  test('UV sets match by name in each mesh, however many there are', async () => {
    const fbx = new Fbx();
    const set = (name) => layer('UV', SQUARE_UVS.map((value) => (name === 'main' ? value : value / 4)), { name }); // prettier-ignore
    const models = [['main', 'light'], ['light', 'dirt', 'wear', 'main']].map((names) => fbx.mesh('Panel', {}, { layers: names.map(set) })); // prettier-ignore
    fbx.link(fbx.material(models[0], { maps: { DiffuseColor: { ...red, properties: { UVSet: 'main' } } } }), models[1]);
    expect((await read(fbx.files())).primitives[1].listSemantics()).toContain('TEXCOORD_3');

    const { glb, ok } = await convertFiles(fbx.files());
    const { primitives, root } = await read({ 'm.glb': glb });
    expect(
      primitives.map((primitive) => Math.max(...valuesOf(primitive, 'TEXCOORD_0').filter((_, at) => at % 2 === 0))),
    ).toEqual([1, 1]);
    expect([ok, root.listMaterials().length]).toEqual([true, 1]);
  });

  test.each([
    ['black', [0, 0, 0, 1], { DiffuseColor: red }, null, [1, 1, 1]],
    ['painted', [0, 0.5, 0, 1], { DiffuseColor: red }, null, [1, 1, 1]],
    ['black', [0, 0, 0, 1], {}, null, [0.5, 0.5, 0.5]],
    ['white', [1, 1, 1, 1], {}, null, [0.5, 0.5, 0.5]],
    ['painted', [0, 0.5, 0, 0], {}, [0, 0.214, 0], [1, 1, 1]],
  ])('%s vertex colours, case %#', async (_, color, maps, expected, factor) => {
    const fbx = new Fbx();
    const layers = [layer('UV', SQUARE_UVS), layer('Color', color, { index: [0, 0, 0, 0] })];
    fbx.material(fbx.mesh('Panel', {}, { layers }), { properties: { DiffuseColor: [0.5, 0.5, 0.5] }, maps });
    const { primitive, material } = await read(fbx.files());
    const colors = primitive.getAttribute('COLOR_0');
    expect([colors && rounded(colors.getElement(0, [])), material.getBaseColorFactor().slice(0, 3)]).toEqual([
      expected,
      factor,
    ]);
  });

  test('a NURBS surface is tessellated, and a curve is named', async () => {
    const fbx = new Fbx();
    const knots = [Float64Array.of(0, 0, 2, 2)];
    fbx.add('Geometry', 'NurbsSurface', '', fbx.model('Sheet'), {},
      ['NurbsSurfaceOrder', [int(2), int(2)]], ['Dimensions', [int(2), int(2)]], ['Step', [int(2), int(2)]], ['Form', ['Open', 'Open']],
      ['Points', [Float64Array.of(0, 0, 0, 1, 3, 0, 0, 1, 0, 2, 0, 1, 3, 2, 0, 1)]], ['KnotVectorU', knots], ['KnotVectorV', knots],
    ); // prettier-ignore
    fbx.add('Geometry', 'NurbsCurve', '', fbx.model('Handle'));
    const result = await read(fbx.files());
    const { primitive, said } = result;
    expect([boxOf(result), primitive.getIndices().getCount(), sideOf(primitive)]).toEqual([[0, 0, 0, 3, 2, 0], 24, [0, 0, 1]]); // prettier-ignore
    expect(Math.max(...valuesOf(primitive, 'TEXCOORD_0'))).toBe(1);
    expect(said).toMatch(/warning .*NurbsCurve geometry: "Handle"/);
  });
});

describe('instances', () => {
  function instances(...owns) {
    const fbx = new Fbx();
    const models = owns.map((own, at) => fbx.model(`Copy${at}`, own));
    const geometry = fbx.geometry(models[0]);
    for (const model of models.slice(1)) fbx.link(geometry, model);
    return { fbx, models };
  }

  test('each has its own materials, and all share their vertices', async () => {
    const { fbx, models } = instances({}, {}, {});
    fbx.link(fbx.material(models[0], { name: 'Red' }), models[2]);
    fbx.material(models[1], { name: 'Blue' });
    const { root, primitives } = await read(fbx.files());
    expect(root.listNodes().map((node) => node.getMesh().listPrimitives()[0].getMaterial().getName())).toEqual([
      'Red',
      'Blue',
      'Red',
    ]);
    expect([root.listMeshes().length, new Set(primitives.map((each) => each.getAttribute('POSITION'))).size]).toEqual([
      2, 1,
    ]);
  });

  test('a geometric transform moves one instance and not its children, and a mirror turns the winding', async () => {
    const { fbx, models } = instances({}, { GeometricTranslation: [5, 0, 0] }, { GeometricScaling: [1, 1, -1] });
    fbx.mesh('Child', { parent: models[1] });
    const result = await read(fbx.files());
    const spans = ['Copy0', 'Copy1', 'Child'].map((name) => boxOf(result, { nodes: [result.node(name)] }));
    expect(spans.map((box) => [box[0], box[3]])).toEqual([[0, 1], [5, 6], [0, 1]]); // prettier-ignore
    const [mirrored] = result.node('Copy2').getMesh().listPrimitives();
    expect([sideOf(mirrored), valuesOf(mirrored, 'NORMAL').slice(0, 3)]).toEqual([[0, 0, -1], [0, 0, -1]]); // prettier-ignore
  });
});

describe('nodes', () => {
  test('pivots, offsets and rotation orders place a child where three.js does', async () => {
    const vector = (low, high) => fc.array(fc.integer({ min: low * 10, max: high * 10 }).map((value) => value / 10), { minLength: 3, maxLength: 3 }); // prettier-ignore
    const transform = fc.record({
      ...Object.fromEntries(['turn', 'PreRotation', 'PostRotation'].map((name) => [name, vector(-180, 180)])),
      ...Object.fromEntries(['at', 'RotationOffset', 'RotationPivot', 'ScalingOffset', 'ScalingPivot'].map((name) => [name, vector(-3, 3)])),
      size: vector(0.5, 2),
      RotationOrder: fc.integer({ min: 0, max: 5 }).map(int),
    }); // prettier-ignore
    for (const own of fc.sample(transform, { numRuns: 12, seed: 1 })) {
      const fbx = new Fbx();
      fbx.mesh('Child', { parent: fbx.model('Parent', { type: 'Null', ...own }), at: [1, 2, 3] });
      const files = fbx.files();
      const { min, max } = new Box3().setFromObject(
        new FBXLoader().parse(new Uint8Array(files['m.fbx']).buffer, ''),
        true,
      );
      expect(boxOf(await read(files))).toEqual([...min, ...max].map((value) => expect.closeTo(value, 3)));
    }
  });

  test.each([
    ["along the child's own axes", 0, [1, 0, 0, 2, 2, 0]],
    ['with the whole matrix', 1, [0, 0, 0, 2, 1, 0]],
    ['not at all', 2, [1, 0, 0, 2, 1, 0]],
  ])("a parent's uneven scale is inherited %s", async (_, type, expected) => {
    const fbx = new Fbx();
    const parent = fbx.model('Parent', { type: 'Null', size: [2, 1, 1] });
    fbx.mesh('Child', { parent, at: [1, 0, 0], turn: [0, 0, 90], InheritType: int(type) });
    expect(boxOf(await read(fbx.files()))).toEqual(expected);
  });

  test('a left-handed file is mirrored, with no negative scale', async () => {
    const result = await readMesh({}, { at: [0, 0, 2] }, { FrontAxisSign: int(-1) });
    expect(boxOf(result)).toEqual([0, 0, -2, 1, 1, -2]);
    expect(result.root.listNodes().flatMap((node) => node.getScale())).not.toContain(-1);
  });

  test('map coordinates keep their digits', async () => {
    const result = await readMesh({
      points: SQUARE.map((value, at) => value / 100 + [500000.5, 5400000.25, 0][at % 3]),
    });
    expect(boxOf(result)).toEqual([500000.5, 5400000.25, 0, 500000.51, 5400000.26, 0]);
  });

  test('a joint with two parents takes the last', async () => {
    const fbx = new Fbx();
    const [first, second] = [1, 2].map((x) => fbx.model('Group', { type: 'Null', at: [x, 0, 0] }));
    const joint = fbx.link(fbx.model('Joint', { type: 'LimbNode', parent: first }), second);
    fbx.skin(fbx.geometry(fbx.model('Panel')), [{ joint, weights: { 0: 1, 1: 1, 2: 1, 3: 1 } }]);
    const { glb, said } = await convertFiles(fbx.files());
    expect(boxOf(await read({ 'm.glb': glb }))).toEqual([2, 0, 0, 3, 1, 0]);
    expect(said).toMatch(/info INPUT_MENDED node "Joint": it has several parents/);
  });

  test('each hidden mesh is left out by name, and so is its take', async () => {
    const fbx = new Fbx();
    fbx.mesh('Seen');
    const flash = fbx.mesh('Flash', { Visibility: 0 });
    fbx.mesh('Spark', { parent: flash });
    fbx.animate(fbx.take('Fire', [0, 1]), flash, 'Visibility', { Visibility: [[0, 0], [0.5, 1]] }, { kind: 'step' }); // prettier-ignore
    const { levels, said } = await convertFiles(fbx.files());
    expect(levels[0].triangles).toBe(2);
    for (const name of ['Flash', 'Spark'])
      expect(said).toContain(`warning HIDDEN_MESH_DROPPED mesh "${name}": it is hidden`);
    expect(said).toMatch(/warning INPUT_DROPPED take "Fire": .*"Flash.Visibility"/);
  });

  test('a file that hides everything shows it', async () => {
    const { primitives, said } = await readMesh({}, { Visibility: 0 });
    expect([primitives.length, said]).toEqual([1, expect.stringMatching(/every mesh in it is hidden/)]);
  });

  test('user properties become extras', async () => {
    const user = (type, ...values) => ({ row: [type, '', 'A+U', ...values] });
    const { node } = await readMesh({}, {
      Mass: user('Number', 2.5, 0, 10), Grab: user('Bool', int(1)), Tag: user('KString', 'lid'), Aim: user('Vector', 1, 2, 3),
      Kind: user('Enum', int(1), 'Wood~Steel'), currentUVSet: user('KString', 'map1'),
    }); // prettier-ignore
    expect(node('Panel').getExtras()).toEqual({ Mass: 2.5, Grab: true, Tag: 'lid', Aim: [1, 2, 3], Kind: 'Steel' });
  });

  test('a camera looks along +X and a light along -Y, and neither turns its children', async () => {
    const fbx = new Fbx();
    fbx.add('NodeAttribute', 'Camera', '', fbx.model('Eye', { type: 'Camera' }), { FieldOfView: 90, NearPlane: 0.5 });
    const lamp = fbx.model('Lamp', { type: 'Light' });
    fbx.add('NodeAttribute', 'Light', '', lamp, { LightType: int(2), Intensity: 50, Color: [1, 0, 0], OuterAngle: 90 });
    fbx.mesh('Shade', { parent: lamp });
    const result = await read({ 'm.glb': (await convertFiles(fbx.files())).glb });
    const forwardOf = (node) => rounded(node.getWorldMatrix().slice(8, 11).map((value) => -value)); // prettier-ignore
    const lit = result.root.listNodes().find((node) => node.getExtension('KHR_lights_punctual'));
    const [camera, light] = [result.node('Eye').getCamera(), lit.getExtension('KHR_lights_punctual')];
    expect([forwardOf(result.node('Eye')), forwardOf(lit), boxOf(result)]).toEqual([[1, 0, 0], [0, -1, 0], [0, 0, 0, 1, 1, 0]]); // prettier-ignore
    expect(rounded([camera.getYFov(), camera.getZNear(), light.getIntensity(), light.getOuterConeAngle()])).toEqual([
      1.5708, 0.5, 0.5, 0.7854,
    ]);
  });
});

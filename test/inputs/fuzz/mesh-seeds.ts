// Small sound FBX, STL and PLY inputs that between them reach every part of those readers.
import { Fbx, int, layer, SQUARE_UVS } from '../builders/fbx';
import { asciiStl, binaryStl, CUBE, ply } from '../builders/scans';

const RISE = [[0, 0], [0.1, 2], [0.3, 1]]; // prettier-ignore

/** Layers, materials, instances and levels. */
export function propFbx(image) {
  const fbx = new Fbx({ UpAxis: int(2), FrontAxis: int(1), FrontAxisSign: int(-1), UnitScaleFactor: 2.54 });
  const parent = fbx.model('Levels', { type: 'LodGroup', Mass: { row: ['Number', '', 'A+U', 2] } });
  const first = fbx.model('Box_LOD0', {
    parent,
    RotationPivot: [1, 0, 0],
    PreRotation: [0, 90, 0],
    RotationOrder: int(2),
  });
  const geometry = fbx.geometry(first, {
    points: [0, 0, 0, 2, 0, 0, 2, 2, 0, 1, 1, 0, 0, 2, 0, 0, 0, 1],
    faces: [[0, 1, 2, 3, 4], [1, 0, 5]],
    fields: [['Edges', [Int32Array.of(0, 1, 2)]]],
    layers: [
      layer('Smoothing', [1, 0, 1], { mapping: 'ByEdge' }),
      layer('UV', SQUARE_UVS, { index: [0, 1, 2, 3, 0, 1, 2, 3] }),
      layer('UV', SQUARE_UVS, { mapping: 'ByVertice', index: [0, 1, 2, 3, 0, 1], name: 'second' }),
      layer('Color', [1, 0, 0, 1, 0, 1, 0, 0.5], { mapping: 'ByPolygon' }),
      layer('Material', [0, 1], { mapping: 'ByPolygon' }),
    ],
  }); // prettier-ignore
  fbx.material(first, {
    properties: { DiffuseColor: [1, 0, 0], ShininessExponent: 20, Opacity: 0.5 },
    maps: {
      DiffuseColor: {
        path: 'in.png',
        content: image,
        properties: { Scaling: [2, 2, 1], Rotation: [0, 0, 90], UVSet: 'second' },
      },
      TransparentColor: { path: 'n.png', properties: { UVSet: 'second', Translation: [0.5, 0, 0] } },
      Bump: { path: 'n.png', properties: { UVSet: 'second', WrapModeU: int(1) } },
    },
  });
  const gltf = { alphaMode: int(2), alphaCutoff: 0.5, roughness: 0.5, normal: 1 };
  fbx.material(first, {
    properties: Object.fromEntries(Object.entries(gltf).map(([name, value]) => [`3dsMax|main|${name}`, value])),
  });
  fbx.link(
    geometry,
    fbx.model('Box_LOD1', { parent, Visibility: 0, GeometricScaling: [-1, 1, 1], GeometricTranslation: [1, 0, 0] }),
  );

  const knots = [Float64Array.of(0, 0, 1, 1)];
  fbx.add('Geometry', 'NurbsSurface', '', fbx.model('Sheet'), {},
    ['NurbsSurfaceOrder', [int(2), int(2)]], ['Dimensions', [int(2), int(2)]], ['Step', [int(2), int(2)]], ['Form', ['Open', 'Open']],
    ['Points', [Float64Array.of(0, 0, 0, 1, 3, 0, 0, 1, 0, 2, 0, 1, 3, 2, 1, 1)]], ['KnotVectorU', knots], ['KnotVectorV', knots],
  ); // prettier-ignore
  return fbx.records();
}

/** A skin, blend shapes, takes, a camera and a light. */
export function characterFbx() {
  const fbx = new Fbx({ TimeMode: int(14), CustomFrameRate: 10 });
  const body = fbx.model('Body', { at: [0, 1, 0] });
  const geometry = fbx.geometry(body, { layers: [layer('Normal', [0, 0, 1], { mapping: 'AllSame' })] });
  const hip = fbx.model('Hip', { type: 'LimbNode', size: [1, 2, 1] });
  const knee = fbx.model('Knee', {
    type: 'LimbNode',
    parent: hip,
    at: [0, 1, 0],
    turn: [0, 0, 10],
    InheritType: int(2),
  });
  fbx.skin(geometry, [{ joint: hip, weights: { 0: 1, 1: 0.5 } }, { joint: knee, weights: { 1: 0.5, 2: 1 }, bindAt: [0, 1, 0] }]); // prettier-ignore
  const smile = fbx.blend(geometry, 'Smile', [{ 2: [0, 0, 1] }, { 2: [0, 1, 1] }], {
    percent: 20,
    fullWeights: [50, 100],
  });
  const eye = fbx.model('Eye', { type: 'Camera', parent: knee, InheritType: int(0) });
  fbx.add('NodeAttribute', 'Camera', '', eye, {
    FieldOfView: 60,
    NearPlane: 0.1,
    FarPlane: 9,
    CameraProjectionType: int(0),
  });
  fbx.add('NodeAttribute', 'Light', '', fbx.model('Lamp', { type: 'Light' }), { LightType: int(2), InnerAngle: 20, OuterAngle: 40, Intensity: 50 }); // prettier-ignore

  const base = fbx.take('Walk', [0, 0.5]);
  fbx.animate(base, knee, 'turn', { X: RISE, Z: RISE }, { kind: 'cubic', after: 'R' });
  fbx.animate(base, smile, 'DeformPercent', { DeformPercent: RISE });
  fbx.animate(fbx.animationLayer({ Weight: 50, BlendMode: int(0) }), hip, 'size', { Y: RISE });
  fbx.animate(fbx.take('Hop'), body, 'at', { Y: RISE }, { kind: 'step' });
  return fbx.records();
}

export const STL_FILES = [
  asciiStl(CUBE.slice(0, 3), 'a_LOD0') + asciiStl(CUBE.slice(3, 4), 'a_LOD1'),
  binaryStl(CUBE.slice(0, 4), { header: 'COLOR=abcd', words: [1, 0x8000] }),
];

const PLY_ELEMENTS = {
  vertex: [
    'double x, float y, float z, float nx, float ny, float nz, uchar red, uchar green, uchar blue',
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 1]].map((point) => [...point, 0, 0, 1, 9, 99, 199]), // prettier-ignore
  ],
  face: [
    'list uchar int vertex_indices, list uchar float texcoord, int texnumber',
    [[[0, 1, 2, 3], [0, 0, 1, 0, 1, 1, 0, 1], 0], [[0, 2, 3], [], 1]], // prettier-ignore
  ],
  tristrips: ['list int int vertex_indices', [[[0, 1, 3, 2, -1]]]],
};
export const PLY_FILES = ['ascii', 'binary_little_endian', 'binary_big_endian'].map((format) =>
  ply(format, PLY_ELEMENTS, ['TextureFile a.png']),
);

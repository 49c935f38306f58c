// FBX 7 scenes, as trees of records for fbx-files.ts.
import { asciiFbx, binaryFbx } from './fbx-files';

export { asciiFbx, binaryFbx };

export const int = (value) => ({ int: value });
export const ticks = (seconds) => BigInt(Math.round(seconds * 46_186_158_000));
export const SQUARE = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
export const SQUARE_UVS = [0, 0, 1, 0, 1, 1, 0, 1];
export const KEY_FLAGS = { step: 0x2, linear: 0x4, cubic: 0x408 };
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const ALIASES = { at: 'Lcl Translation', turn: 'Lcl Rotation', size: 'Lcl Scaling' };

/** `{ DiffuseColor: [1, 0, 0], Opacity: 0.5, UVSet: 'map1', UpAxis: int(1) }`. `{ row }` gives all but the name. */
function properties(values) {
  const rows = Object.entries(values).map(([key, value]) => {
    const name = ALIASES[key] ?? key;
    if (typeof value === 'string') return [name, 'KString', '', '', value];
    if (typeof value === 'bigint') return [name, 'KTime', 'Time', '', value];
    if (name.startsWith('Lcl ')) return [name, name, '', 'A', ...value];
    if (Array.isArray(value)) return [name, value.length === 2 ? 'Vector2D' : 'Vector3D', 'Vector', '', ...value];
    if (typeof value === 'number') return [name, 'double', 'Number', '', value];
    return value.row ? [name, ...value.row] : [name, 'int', 'Integer', '', value];
  });
  return ['Properties70', [], rows.map((row) => ['P', row])];
}

const doubles = (name, values) => [name, [Float64Array.from(values)]];
const ints = (name, values) => [name, [Int32Array.from(values)]];

const LAYER_ARRAYS = { UV: ['UV', 'UVIndex'], Normal: ['Normals', 'NormalsIndex'], Color: ['Colors', 'ColorIndex'] };

/** A layer element: `layer('UV', values, { mapping, index, name })`. */
export function layer(kind, values, { mapping = 'ByPolygonVertex', index, name = 'map1' } = {}) {
  const [valuesName, indexName] = LAYER_ARRAYS[kind] ?? [];
  const data = valuesName ? doubles(valuesName, values) : ints(kind === 'Material' ? 'Materials' : kind, values);
  const reference = index || kind === 'Material' ? 'IndexToDirect' : 'Direct';
  const fields = [['Version', [int(101)]], ['Name', [name]], ['MappingInformationType', [mapping]], ['ReferenceInformationType', [reference]]]; // prettier-ignore
  return [`LayerElement${kind}`, [int(0)], [...fields, data, ...(index ? [ints(indexName, index)] : [])]];
}

/** Each method that adds an object returns its id. The unit is the metre, unless the settings say otherwise. */
export class Fbx {
  objects = [];
  connections = [];

  constructor(settings = {}, creator = 'Tests') {
    const axes = { UpAxis: int(1), UpAxisSign: int(1), FrontAxis: int(2), FrontAxisSign: int(1), CoordAxis: int(0), CoordAxisSign: int(1) }; // prettier-ignore
    Object.assign(this, { settings: { ...axes, UnitScaleFactor: 100, ...settings }, creator });
  }

  /** Adds an object, and connects it to `owner`: an id, or an id and a property. */
  add(kind, type, name, owner, own = {}, ...fields) {
    const id = BigInt(100 + this.objects.length);
    this.objects.push([kind, [id, `${kind}::${name}`, type], [properties(own), ...fields]]);
    return owner === undefined ? id : this.link(id, owner);
  }

  link(id, owner) {
    this.connections.push(['C', Array.isArray(owner) ? ['OP', id, ...owner] : ['OO', id, owner]]);
    return id;
  }

  /** `at`, `turn` and `size` stand for the three `Lcl` properties. */
  model(name, { parent = 0n, type = 'Mesh', ...own } = {}) {
    const usual = { DefaultAttributeIndex: int(0), InheritType: int(1) };
    return this.add('Model', type, name, parent, { ...usual, ...own }, ['Version', [int(232)]]);
  }

  geometry(model, { points = SQUARE, faces = [[0, 1, 2, 3]], layers = [], fields = [], own } = {}) {
    const corners = faces.flatMap((face) => face.map((point, at) => (at === face.length - 1 ? ~point : point)));
    const uses = layers.map(([type]) => ['LayerElement', [], [['Type', [type]], ['TypedIndex', [int(0)]]]]); // prettier-ignore
    const mesh = [doubles('Vertices', points), ints('PolygonVertexIndex', corners), ['GeometryVersion', [int(124)]]];
    return this.add('Geometry', 'Mesh', '', model, own, ...mesh, ...fields, ...layers, ['Layer', [int(0)], uses]);
  }

  /** A model with a geometry of its own: the unit square, unless `shape` says otherwise. */
  mesh(name, own = {}, shape = {}) {
    const model = this.model(name, own);
    this.geometry(model, shape);
    return model;
  }

  /** `maps` is `{ property: { path, content, properties } }`. */
  material(model, { name = 'Paint', shading = 'phong', properties: own = {}, maps = {} } = {}) {
    const material = this.add('Material', '', name, model, own, ['Version', [int(102)]], ['ShadingModel', [shading]]);
    for (const [property, map] of Object.entries(maps)) this.texture([material, property], map);
    return material;
  }

  texture(owner, { path, content, properties: own }) {
    const file = ['RelativeFilename', [path]];
    const texture = this.add('Texture', '', 'map', owner, own, file);
    this.add('Video', 'Clip', 'map', texture, {}, file, ...(content ? [['Content', [content]]] : []));
    return texture;
  }

  /** Each cluster is `{ joint, weights: { point: weight }, bindAt }`, with where the joint stood when it was bound. */
  skin(geometry, clusters, ...fields) {
    const skin = this.add('Deformer', 'Skin', 'Skin', geometry, {}, ...fields);
    for (const { joint, weights, bindAt = [0, 0, 0] } of clusters) {
      const [toJoint, ofJoint] = [-1, 1].map((sign) =>
        IDENTITY.toSpliced(12, 3, ...bindAt.map((value) => sign * value)),
      );
      const influences = [ints('Indexes', Object.keys(weights)), doubles('Weights', Object.values(weights))];
      const cluster = this.add('Deformer', 'Cluster', '', skin, {}, ...influences, doubles('Transform', toJoint), doubles('TransformLink', ofJoint)); // prettier-ignore
      if (joint) this.link(joint, cluster);
    }
  }

  /** Each shape is `{ point: offset }`. Returns the channel. */
  blend(geometry, name, shapes, { percent = 0, fullWeights = [100] } = {}) {
    const deformer = this.add('Deformer', 'BlendShape', 'Face', geometry);
    const channel = this.add('Deformer', 'BlendShapeChannel', name, deformer, { DeformPercent: percent }, doubles('FullWeights', fullWeights)); // prettier-ignore
    for (const shape of shapes) this.add('Geometry', 'Shape', name, channel, {}, ...shapeFields(shape));
    return channel;
  }

  /** Returns its first layer. */
  take(name, range) {
    const own = range ? { LocalStart: ticks(range[0]), LocalStop: ticks(range[1]) } : {};
    this.stack = this.add('AnimationStack', '', name, undefined, own);
    return this.animationLayer();
  }

  /** A further layer of the latest take. */
  animationLayer(own) {
    return this.add('AnimationLayer', '', 'Layer', this.stack, own);
  }

  /** `axes` is `{ Y: [[time, value], ...] }`. `after` is the letter of an extrapolation. */
  animate(animationLayer, object, property, axes, { kind = 'linear', after } = {}) {
    const node = this.add('AnimationCurveNode', '', property, animationLayer);
    this.link(node, [object, ALIASES[property] ?? property]);
    for (const [axis, keys] of Object.entries(axes)) {
      this.add('AnimationCurve', '', '', [node, `d|${axis}`], {},
        ['KeyVer', [int(4008)]],
        ['KeyTime', [BigInt64Array.from(keys, ([time]) => ticks(time))]],
        ['KeyValueFloat', [Float32Array.from(keys, ([, value]) => value)]],
        ints('KeyAttrFlags', [KEY_FLAGS[kind]]),
        ['KeyAttrDataFloat', [new Float32Array(4)]],
        ints('KeyAttrRefCount', [keys.length]),
        ...(after ? [['Post-Extrapolation', [], [['Type', [int(after.charCodeAt(0))]], ['Repetition', [int(-1)]]]]] : []),
      ); // prettier-ignore
    }
  }

  records(version = 7400) {
    const kinds = [...new Set(this.objects.map(([kind]) => kind))];
    return [
      ['FBXHeaderExtension', [], [['FBXHeaderVersion', [int(1003)]], ['FBXVersion', [int(version)]], ['Creator', [this.creator]]]],
      ['GlobalSettings', [], [['Version', [int(1000)]], properties(this.settings)]],
      ['Documents', [], [['Count', [int(1)]], ['Document', [1n, '', 'Scene'], [['RootNode', [0n]]]]]],
      ['Definitions', [], kinds.map((kind) => ['ObjectType', [kind], [['Count', [int(1)]]]])],
      ['Objects', [], this.objects],
      ['Connections', [], this.connections],
    ]; // prettier-ignore
  }

  files(others = {}) {
    return { 'm.fbx': binaryFbx(this.records()), ...others };
  }
}

export function shapeFields(offsets) {
  return [ints('Indexes', Object.keys(offsets)), doubles('Vertices', Object.values(offsets).flat())];
}

/** One square a material, each 100 units wide, side by side in the XY plane. */
export function fbxScene({ materials = [{}], creator, centimetresAUnit = 1, zUp = false, name = 'Panel' } = {}) {
  const axes = zUp ? { UpAxis: int(2), FrontAxis: int(1), FrontAxisSign: int(-1) } : {};
  const fbx = new Fbx({ ...axes, UnitScaleFactor: centimetresAUnit }, creator);
  const model = fbx.mesh(name, {}, {
    points: materials.flatMap((_, at) => SQUARE.map((value, index) => 100 * (index % 3 ? value : value + at))),
    faces: materials.map((_, at) => [0, 1, 2, 3].map((corner) => at * 4 + corner)),
    layers: [layer('UV', materials.flatMap(() => SQUARE_UVS)), layer('Material', materials.keys(), { mapping: 'ByPolygon' })],
  }); // prettier-ignore
  for (const material of materials) fbx.material(model, material);
  return fbx.records();
}

/** Version 6 has names for ids, the mesh inside its model, and its takes apart. The square rises, and Smile with it. */
export const FBX_6 = `; FBX 6.1.0 project file
FBXHeaderExtension: {
  FBXVersion: 6100
}
Objects: {
  Model: "Model::Panel", "Mesh" {
    Properties60: {
      Property: "Lcl Translation", "Lcl Translation", "A+",100,0,0
      Property: "Smile", "Number", "A+N",0
    }
    Vertices: 0,0,0,100,0,0,100,100,0
      ,0,100,0
    PolygonVertexIndex: 0,1,2,-4
    LayerElementUV: 0 {
      MappingInformationType: "ByVertice"
      ReferenceInformationType: "Direct"
      UV: 0,0,1,0,1,1,0,1
    }
    LayerElementTexture: 0 {
      TextureId: 0
    }
    Shape: "Smile" {
      Indexes: 2
      Vertices: 0,0,100
    }
  }
  Material: "Material::Paint", "" {
    ShadingModel: "lambert"
  }
  Texture: "Texture::Wood", "" {
    RelativeFilename: "maps\\a.png"
  }
}
Connections: {
  Connect: "OO", "Model::Panel", "Model::Scene"
  Connect: "OO", "Material::Paint", "Model::Panel"
  Connect: "OO", "Texture::Wood", "Model::Panel"
}
Takes: {
  Take: "Rise" {
    LocalTime: 0,${ticks(2)}
    Model: "Model::Panel" {
      Channel: "Transform" {
        Channel: "T" {
          Channel: "X" {
            Default: 100
          }
          Channel: "Y" {
            KeyVer: 4005
            Key: 0,0,U,s,0,0,n,${ticks(1)},100,L,${ticks(2)},300,C,s
          }
        }
      }
      Channel: "Smile" {
        KeyVer: 4005
        Key: 0,0,L,${ticks(2)},100,L
      }
    }
  }
}
`;

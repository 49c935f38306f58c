// Raw glTF, so that a test can write what no library would.
import { pack } from './files';

const COMPONENT_TYPES = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export const QUAD = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
export const floats = (...values) => Float32Array.from(values.flat());

export class Model {
  json = { asset: { version: '2.0' }, buffers: [{ byteLength: 0 }], bufferViews: [], accessors: [] };
  bin = Buffer.alloc(0);

  get primitive() {
    return this.json.meshes[0].primitives[0];
  }

  addView(array) {
    const bytes = Buffer.from(array.buffer, array.byteOffset, array.byteLength);
    this.json.bufferViews.push({ buffer: 0, byteOffset: this.bin.length, byteLength: bytes.length });
    this.bin = Buffer.concat([this.bin, bytes, Buffer.alloc(-bytes.length & 3)]);
    this.json.buffers[0].byteLength = this.bin.length;
    return this.json.bufferViews.length - 1;
  }

  addAccessor(type, array, fields = {}) {
    const componentType = COMPONENT_TYPES[array.constructor.name];
    const count = array.length / SIZES[type];
    return this.json.accessors.push({ bufferView: this.addView(array), componentType, count, type, ...fields }) - 1;
  }

  /** Gives the material a colour map, from a URI or from bytes. */
  withImage(image) {
    this.json.images = [
      typeof image === 'string' ? { uri: image } : { bufferView: this.addView(image), mimeType: 'image/png' },
    ];
    this.json.textures = [{ source: 0 }];
    this.json.materials[0].pbrMetallicRoughness.baseColorTexture = { index: 0 };
    return this;
  }

  /** Adds a skin of two joints, a morph target and an animation of each kind. */
  withRig() {
    const identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    this.primitive.attributes.JOINTS_0 = this.addAccessor(
      'VEC4',
      new Uint8Array(16).map((_, at) => Number(at % 4 === 1)),
    );
    this.primitive.attributes.WEIGHTS_0 = this.addAccessor('VEC4', floats(...Array(4).fill([0.75, 0.25, 0, 0])));
    this.primitive.targets = [{ POSITION: this.addAccessor('VEC3', floats(QUAD), { min: [0, 0, 0], max: [1, 1, 0] }) }];
    this.json.meshes[0].weights = [0.5];
    this.json.nodes.push({ name: 'Hip', children: [2] }, { name: 'Knee', translation: [0, 1, 0] });
    this.json.nodes[0].skin = 0;
    this.json.scenes[0].nodes.push(1);
    this.json.skins = [
      { joints: [1, 2], skeleton: 1, inverseBindMatrices: this.addAccessor('MAT4', floats(identity, identity)) },
    ];

    const input = this.addAccessor('SCALAR', floats(0, 1), { min: [0], max: [1] });
    const outputs = [
      [2, 'rotation', this.addAccessor('VEC4', floats(0, 0, 0, 1, 0, 1, 0, 0)), 'LINEAR'],
      [1, 'translation', this.addAccessor('VEC3', new Float32Array(18)), 'CUBICSPLINE'],
      [0, 'weights', this.addAccessor('SCALAR', floats(0, 1)), 'STEP'],
    ];
    const channels = outputs.map(([node, path], sampler) => ({ sampler, target: { node, path } }));
    const samplers = outputs.map(([, , output, interpolation]) => ({ input, output, interpolation }));
    this.json.animations = [{ name: 'Bend', channels, samplers }];
    return this;
  }

  /** The JSON, with its buffer at `uri`, or embedded. */
  gltf(uri = `data:application/octet-stream;base64,${this.bin.toString('base64')}`) {
    return { ...this.json, buffers: [{ ...this.json.buffers[0], uri }, ...this.json.buffers.slice(1)] };
  }

  glb() {
    return toGlb(this.json, this.bin);
  }
}

/** A unit square. Accessors 0 to 3 are its positions, normals, UVs and indices. */
export function quad() {
  const model = new Model();
  const attributes = {
    POSITION: model.addAccessor('VEC3', floats(QUAD), { min: [0, 0, 0], max: [1, 1, 0] }),
    NORMAL: model.addAccessor('VEC3', floats(...Array(4).fill([0, 0, 1]))),
    TEXCOORD_0: model.addAccessor('VEC2', floats(0, 1, 1, 1, 1, 0, 0, 0)),
  };
  const indices = model.addAccessor('SCALAR', Uint16Array.of(0, 1, 2, 0, 2, 3));
  Object.assign(model.json, {
    meshes: [{ name: 'Quad', primitives: [{ attributes, indices, material: 0 }] }],
    materials: [{ name: 'Paint', pbrMetallicRoughness: { metallicFactor: 0 } }],
    nodes: [{ name: 'Panel', mesh: 0 }],
    scenes: [{ nodes: [0] }],
    scene: 0,
  });
  return model;
}

export function toGlb(json, bin) {
  const text = Buffer.from(JSON.stringify(json));
  const padded = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const chunks = [pack('2I', padded.length, 0x4e4f534a), padded, pack('2I', bin.length, 0x004e4942), bin];
  return Buffer.concat([Buffer.from('glTF'), pack('2I', 2, 28 + padded.length + bin.length), ...chunks]);
}

export function fromGlb(glb) {
  const end = 20 + glb.readUInt32LE(12);
  return { json: JSON.parse(glb.toString('utf8', 20, end)), bin: glb.subarray(end + 8) };
}

/** A GLB again, with its geometry packed by Draco or meshopt. */
export async function compressed(glb, method) {
  const { Logger, NodeIO } = await import('@gltf-transform/core');
  const { ALL_EXTENSIONS } = await import('@gltf-transform/extensions');
  const { draco, meshopt } = await import('@gltf-transform/functions');
  const { MeshoptEncoder } = await import('meshoptimizer');
  const { default: draco3d } = await import('draco3dgltf');
  await MeshoptEncoder.ready;
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);
  io.registerDependencies({
    'draco3d.encoder': await draco3d.createEncoderModule(),
    'meshopt.encoder': MeshoptEncoder,
  });
  const document = await io.readBinary(new Uint8Array(glb));
  await document.transform(method === 'draco' ? draco() : meshopt({ encoder: MeshoptEncoder }));
  return Buffer.from(await io.writeBinary(document));
}

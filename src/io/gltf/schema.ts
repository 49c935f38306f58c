/** The shape of a glTF file, with the extensions that are kept or decoded. */
import type { GLTF } from '@gltf-transform/core';
import { ConvertError } from '../../support/errors.js';
import type { FindingSink } from '../../support/findings.js';
import { quoted } from '../faults.js';
import { ANIMATION_AUDIO, clips, HELD_AUDIO, ROOT_AUDIO } from './audio-schema.js';
import type { JsonObject } from './container.js';
import {
  IMAGE_EXTENSIONS,
  material,
  MATERIAL_EXTENSIONS,
  sampler,
  texture,
  textureSlot,
  XMP,
} from './material-schema.js';
import {
  anything,
  clamped,
  dictionary,
  flag,
  index,
  list,
  number,
  object,
  oneOf,
  optionalIndex,
  orDefault,
  text,
  Walk,
  whole,
  type Shape,
} from './shape.js';

export const MESHOPT_EXTENSIONS = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

const meshopt = (shape: Shape): Record<string, Shape> =>
  Object.fromEntries(MESHOPT_EXTENSIONS.map((name) => [name, shape]));
const range = { 'buffer!': index('buffers'), byteOffset: whole, 'byteLength!': whole };
const viewOffset = { 'bufferView!': index('bufferViews'), byteOffset: whole };
const attributes = dictionary(optionalIndex('accessors'));
const metadata = { EXT_structural_metadata: anything };

const buffer = object({ uri: text, 'byteLength!': whole }, meshopt(object({ fallback: flag })));

const bufferView = object(
  { ...range, byteStride: (value, walk) => whole(value, walk) || undefined },
  meshopt(
    object({
      ...range,
      'byteStride!': whole,
      'count!': whole,
      'mode!': oneOf('ATTRIBUTES', 'TRIANGLES', 'INDICES'),
      filter: oneOf('NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR'),
    }),
  ),
);

const accessor = object({
  bufferView: optionalIndex('bufferViews'),
  byteOffset: whole,
  'componentType!': oneOf(5120, 5121, 5122, 5123, 5125, 5126),
  normalized: flag,
  'count!': whole,
  'type!': oneOf('SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4'),
  sparse: object({
    'count!': whole,
    'indices!': object({ ...viewOffset, 'componentType!': oneOf(5121, 5123, 5125) }),
    'values!': object(viewOffset),
  }),
});

const PRIMITIVE_EXTENSIONS = {
  ...metadata,
  KHR_draco_mesh_compression: object({ 'bufferView!': index('bufferViews'), 'attributes!': dictionary(whole) }),
  KHR_materials_variants: object({
    'mappings!': list(
      object({ 'material!': index('materials'), 'variants!': list(index('variants', 'KHR_materials_variants')) }),
    ),
  }),
  EXT_mesh_features: object({
    'featureIds!': list(
      object({
        'featureCount!': whole,
        nullFeatureId: whole,
        label: text,
        attribute: whole,
        texture: textureSlot({ channels: list(whole) }),
        propertyTable: index('propertyTables', 'EXT_structural_metadata'),
      }),
    ),
  }),
};

const primitive = object(
  {
    'attributes!': attributes,
    indices: optionalIndex('accessors'),
    material: optionalIndex('materials'),
    mode: oneOf(0, 1, 2, 3, 4, 5, 6),
    targets: list(attributes),
  },
  PRIMITIVE_EXTENSIONS,
);

const NODE_EXTENSIONS = {
  ...HELD_AUDIO,
  ...XMP,
  ...metadata,
  EXT_mesh_gpu_instancing: object({ 'attributes!': attributes }),
  KHR_lights_punctual: object({ 'light!': index('lights', 'KHR_lights_punctual') }),
  KHR_node_visibility: object({ visible: flag }),
  MSFT_lod: object({ ids: list(index('nodes')) }),
};

const node = object(
  {
    children: list(index('nodes')),
    mesh: optionalIndex('meshes'),
    skin: optionalIndex('skins'),
    camera: optionalIndex('cameras'),
    matrix: list(number, 16),
    translation: list(number, 3),
    rotation: list(number, 4),
    scale: list(number, 3),
    weights: list(number),
  },
  NODE_EXTENSIONS,
);

const animation = object(
  {
    channels: list(object({ 'sampler!': whole, 'target!': object({ node: optionalIndex('nodes'), 'path!': text }) })),
    samplers: list(
      object({
        'input!': index('accessors'),
        'output!': index('accessors'),
        interpolation: orDefault(oneOf('LINEAR', 'STEP', 'CUBICSPLINE')),
      }),
    ),
  },
  { ...XMP, ...ANIMATION_AUDIO },
);

const camera = object({
  'type!': oneOf('perspective', 'orthographic'),
  perspective: object({ aspectRatio: number, yfov: number, znear: number, zfar: number }),
  orthographic: object({ xmag: number, ymag: number, znear: number, zfar: number }),
});

const light = object({
  'type!': oneOf('directional', 'point', 'spot'),
  color: list(clamped(0, 1), 3),
  intensity: clamped(0),
  range: (value, walk) => ((number(value, walk) as number) > 0 ? value : undefined),
  spot: object({ innerConeAngle: clamped(0, Math.PI / 2), outerConeAngle: clamped(1e-3, Math.PI / 2) }),
});

const ROOT_EXTENSIONS = {
  ...ROOT_AUDIO,
  ...metadata,
  EXT_animation_map: object({ bindings: list(object({ 'semantic!': text, animations: list(index('animations')) })) }),
  KHR_lights_punctual: object({ lights: list(light) }),
  KHR_materials_variants: object({ variants: list(object({})) }),
  KHR_xmp_json_ld: object({ packets: list(dictionary(anything)) }),
};

const storage = {
  buffers: list(buffer),
  bufferViews: list(bufferView),
  images: list(object({ uri: text, bufferView: optionalIndex('bufferViews') }, XMP)),
};

/** Only the parts that say where bytes lie. */
export const layout = object(storage, { MSFT_audio_emitter: object({ clips }) });

const gltf = object(
  {
    'asset!': object({ copyright: orDefault(text) }, XMP),
    ...storage,
    accessors: list(accessor),
    samplers: list(sampler),
    textures: list(texture),
    materials: list(material),
    meshes: list(object({ primitives: list(primitive), weights: list(number) }, XMP)),
    cameras: list(camera),
    nodes: list(node),
    skins: list(
      object({
        'joints!': list(index('nodes')),
        inverseBindMatrices: optionalIndex('accessors'),
        skeleton: optionalIndex('nodes'),
      }),
    ),
    animations: list(animation),
    scenes: list(object({ nodes: list(index('nodes')) }, { ...XMP, ...HELD_AUDIO })),
    scene: orDefault(optionalIndex('scenes')),
  },
  ROOT_EXTENSIONS,
);

const KNOWN_EXTENSIONS = new Set([
  ...Object.keys({ ...ROOT_EXTENSIONS, ...NODE_EXTENSIONS, ...PRIMITIVE_EXTENSIONS, ...MATERIAL_EXTENSIONS }),
  ...IMAGE_EXTENSIONS,
  ...MESHOPT_EXTENSIONS,
  'KHR_mesh_quantization',
  'KHR_texture_transform',
]);

export interface CleanJson {
  json: GLTF.IGLTF;
  /** Indices of the textures that something draws with. */
  usedTextures: Set<number>;
}

/** A copy of the JSON in which every field has its type and every index is in range. */
export function cleanJson(source: JsonObject, report: FindingSink): CleanJson {
  const walk = new Walk(source, report);
  const namesIn = (key: string): string[] => walk.into(key, list(text), source[key] ?? []) as string[];
  const [declared, required] = [namesIn('extensionsUsed'), namesIn('extensionsRequired')];
  const unsupported = required.filter((name) => !KNOWN_EXTENSIONS.has(name));
  if (unsupported.length > 0) {
    throw new ConvertError(
      'EXTENSION_UNSUPPORTED',
      `the file requires ${unsupported.slice(0, 10).map(quoted).join(', ')}, ` +
        `${unsupported.length > 1 ? 'extensions that are' : 'an extension that is'} not supported. ` +
        'Export the model without it.',
    );
  }

  const json = gltf(source, walk) as GLTF.IGLTF;
  for (const name of new Set([...declared.filter((name) => !KNOWN_EXTENSIONS.has(name)), ...walk.unknownExtensions])) {
    const where = KNOWN_EXTENSIONS.has(name) ? ' in the place where the file has it' : '';
    const message = `the extension ${quoted(name)} is not supported${where}, and was left out`;
    report({ code: 'EXTENSION_DROPPED', severity: 'warning', message });
  }

  // Exporters forget to declare what they use, and declare what they do not.
  if (declared.includes('KHR_mesh_quantization')) walk.keptExtensions.add('KHR_mesh_quantization');
  json.extensionsUsed = [...walk.keptExtensions];
  json.extensionsRequired = required.filter((name) => walk.keptExtensions.has(name));
  json.asset.version = '2.0';
  // Its property textures name textures in ways of their own.
  if (walk.keptExtensions.has('EXT_structural_metadata')) json.textures?.forEach((_, at) => walk.usedTextures.add(at));
  return { json, usedTextures: walk.usedTextures };
}

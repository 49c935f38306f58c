// For each rule of `check`, a file that breaks it and one that only just meets it.
import { EXTMeshGPUInstancing, KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getDds, readDds, writeDds, writeGlb } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders';
import { converted, editGlb } from '../helpers/glb';
import { accessor, addMorphTarget, addPart, animate, io, model, png, rig, save, solidMaps } from '../helpers/models';

export const scratch = (name) => join(scratchFolder(), name);

/** A file that differs from a sound, converted square only by what `shape` does. */
export async function shaped(shape, parts = {}, options = {}) {
  const built = model(parts);
  await shape(built);
  return (await converted(built.document, options)).path;
}
export const sound = (parts, options) => shaped(() => {}, parts, options);
export const edited = async (edit, parts, options) => editGlb(await sound(parts, options), edit);
export const levels = (...triangles) => ({ levels: triangles.map((count) => model({ triangles: count }).document) });
export const editedLevels = (edit) => edited(({ json }) => edit(json.nodes[0], json), {}, levels(2, 2));
export const colored = async () => ({ maps: { baseColor: await png(4, 4, [1, 2, 3]) } });
const timed = (times) => shaped(({ document, node }) => animate(document, node, { times }));
const triggered = () => shaped(({ document, node }) => animate(document, node), {}, { trigger: { gaze: [0] } });

/** A file whose base colour DDS has another header. */
async function withDds({ mipCount = 13, ...header }) {
  const document = await io.read(await sound(await colored()));
  const texture = getDds(document.getRoot().listMaterials()[0].getBaseColorTexture());
  const dds = { ...readDds(texture.getImage()), ...header };
  const blocks = (side, mip) => Math.ceil(Math.max(side >> mip, 1) / 4);
  const count = Math.min(mipCount, 32 - Math.clz32(Math.max(dds.width, dds.height)));
  const mips = Array.from(
    { length: count },
    (_, mip) => new Uint8Array(16 * blocks(dds.width, mip) * blocks(dds.height, mip)),
  );
  const path = scratch('dds.glb');
  texture.setImage(writeDds({ ...dds, mips }));
  await writeGlb(path, document);
  return path;
}

async function ofLength(bytes) {
  const { document } = model();
  const path = scratch('large.glb');
  await writeGlb(path, document);
  const padding = bytes - readFileSync(path).length;
  return editGlb(path, (glb) => {
    glb.bytes = Buffer.concat([glb.bytes, Buffer.alloc(padding)]);
    glb.bytes.writeUInt32LE(glb.binary.length + padding, 20 + glb.bytes.readUInt32LE(12));
  });
}

/** Lays the square on the ground around the origin, facing up. */
export const flat = (node, side, [x, y] = [0, 0]) =>
  node
    .setRotation([-Math.SQRT1_2, 0, 0, Math.SQRT1_2])
    .setScale([side, side, side])
    .setTranslation([x, y, side / 2]);

const underShelf = (height) =>
  shaped(({ document, node }) => {
    flat(node, 10);
    flat(addPart(document).node, 1, [0, height])
      .setRotation([Math.SQRT1_2, 0, 0, Math.SQRT1_2])
      .setTranslation([0, height, -0.5]);
  });

/** A WAV of two silent samples. */
const WAV = Buffer.from(
  '524946462800000057415645666d74201000000001000100401f0000803e000002001000646174610400000000000000',
  'hex',
);

export const sounding = ({ clip = WAV, emitter = {} }) =>
  edited(({ json }) => {
    const [name, uri] = ['MSFT_audio_emitter', `data:audio/wav;base64,${clip.toString('base64')}`];
    json.extensionsUsed = [name];
    json.extensions = { [name]: { clips: [{ uri }], emitters: [{ clips: [{ clip: 0 }], ...emitter }] } };
    json.scenes[0].extensions = { [name]: { emitters: [0] } };
  });

const AR = { profile: 'ar' };
export const ENVIRONMENT = { profile: 'environment' };

/** For each code: its severity, a maker of a file by a value, the value that breaks it, one just inside, and the target. */
export const RULES = {
  TRIANGLE_LIMIT: ['error', (triangles) => sound({ triangles, rows: 70 }), 10_001, 10_000],
  GPU_MEMORY_LIMIT: [
    'error',
    async (maxGpuMemory) => sound({ maps: { baseColor: await png(64, 64, [1, 2, 3]) } }, { maxGpuMemory }),
    3000,
    6000,
  ],
  DRAW_CALL_LIMIT: ['error', (maxDrawCalls) => shaped(({ document }) => addPart(document), {}, { maxDrawCalls }), 1, 2],
  TRIANGLES_ADVISED: ['warning', (count) => sound({}, levels(count, 2)), 5001, 5000],
  NODE_LIMIT: [
    'error',
    (count) =>
      shaped(({ document, node }) => {
        for (let at = 1; at < count; at++) node.addChild(document.createNode());
      }),
    65,
    64,
  ],
  SUBMESH_LIMIT: [
    'error',
    (count) =>
      shaped(({ node, primitive }) => {
        for (let at = 1; at < count; at++) node.getMesh().addPrimitive(primitive.clone());
      }),
    33,
    32,
  ],
  MORPH_VERTEX_LIMIT: [
    'error',
    (vertices) => shaped(addMorphTarget, { triangles: (vertices / 128 - 1) * 254, rows: 127 }),
    8320,
    8192,
  ],
  MATERIAL_LIMIT: [
    'error',
    (count) =>
      shaped(({ document }) => {
        for (let at = 1; at < count; at++) addPart(document).material.setRoughnessFactor(at / count);
      }),
    11,
    10,
    () => AR,
  ],
  JOINT_LIMIT: ['error', (jointCount) => shaped((built) => rig(built, { jointCount })), 255, 254, () => AR],
  MORPH_TARGETS: ['error', (has) => shaped((built) => has && addMorphTarget(built)), true, false, () => AR],
  NOTHING_DRAWN: ['warning', (isEmpty) => shaped(({ node }) => isEmpty && node.setMesh(null)), true, false],
  LEVEL_EMPTY: [
    'warning',
    (isEmpty) => editedLevels((root, json) => isEmpty && delete json.nodes[root.extensions.MSFT_lod.ids[1]].mesh),
    true,
    false,
  ],
  LEVEL_COUNT: ['error', (lower) => sound({}, levels(...lower)), [2], [2, 2]],
  LEVEL_IN_SCENE: [
    'error',
    (isPlaced) => editedLevels((_, json) => isPlaced && json.scenes[0].nodes.push(1)),
    true,
    false,
  ],
  SCREEN_COVERAGE: [
    'error',
    (values) => editedLevels((root) => (root.extras.MSFT_screencoverage = values)),
    [0.5, 0.2],
    [1, 0.2, 0],
  ],
  POINTS_OR_LINES: ['error', (mode) => shaped(({ primitive }) => primitive.setMode(mode)), 3, 5],
  NEGATIVE_SCALE: ['error', (x) => shaped(({ node }) => node.setScale([x, 1, 1])), -0.1, 0.1],
  DOUBLE_SIDED: ['error', (value) => shaped(({ material }) => material.setDoubleSided(value)), true, false],
  SECOND_UV_SET: [
    'error',
    (semantic) =>
      edited(({ json }) => {
        const { attributes } = json.meshes[0].primitives[0];
        attributes[semantic] = attributes.TEXCOORD_0;
      }),
    'TEXCOORD_1',
    '_OTHER',
  ],
  GPU_INSTANCING: [
    'error',
    (isOn) =>
      plain(({ document, node }) => {
        const instances = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
        if (isOn)
          node.setExtension(
            instances.extensionName,
            instances.setAttribute('TRANSLATION', accessor(document, 'VEC3', [0, 0, 0])),
          );
      }),
    true,
    false,
  ],
  KEYFRAME_LIMIT: ['error', (count) => timed(Array.from({ length: count }, (_, at) => at / 60)), 36_001, 36_000],
  DURATION_LIMIT: ['error', (seconds) => timed([0, seconds]), 1200.1, 1200],
  ANIMATION_NOT_TRIGGERED: ['warning', (make) => make(), () => timed([0, 1]), triggered],
  TRIGGER_UNKNOWN: [
    'warning',
    async (semantic) =>
      editGlb(await triggered(), ({ json }) => (json.extensions.EXT_animation_map.bindings[0].semantic = semantic)),
    'ENTER',
    'HELD',
  ],
  ANIMATION_VERSION: ['warning', triggered, '1709', '1803', (minVersion) => ({ minVersion })],
  TEXTURE_SIZE_LIMIT: ['error', (width) => withDds({ width }), 4100, 4096],
  TEXTURE_SIZE_ADVISED: ['warning', (width) => withDds({ width }), 516, 512],
  DDS_NOT_MULTIPLE_OF_4: ['error', (height) => withDds({ height }), 6, 8],
  DDS_MIPS: ['error', (mipCount) => withDds({ width: 32, mipCount }), 3, 4],
  DDS_FORMAT: ['error', (format) => withDds({ format }), 'bc3', 'bc7'],
  DDS_MISSING: [
    'error',
    async (isPlain) => (isPlain ? save(scratch('plain.glb'), model(await colored()).document) : sound(await colored())),
    true,
    false,
  ],
  PACKING_MISSING: [
    'error',
    async (minVersion) => sound({ maps: await solidMaps() }, { minVersion }),
    '1803',
    '1709',
    () => ({ minVersion: '1709' }),
  ],
  NOT_GLB: ['error', (name) => save(scratch(name), model().document), 'square.gltf', 'square.glb'],
  NOT_EMBEDDED: [
    'error',
    async (isLoose) =>
      edited(
        (glb) => {
          if (isLoose) glb.json.images[0] = { uri: `data:image/png;base64,${glb.image(0).toString('base64')}` };
        },
        await colored(),
      ),
    true,
    false,
  ],
  NO_DEFAULT_SCENE: ['error', (scene) => edited(({ json }) => (json.scene = scene)), undefined, 0],
  FILE_SIZE_LIMIT: ['error', ofLength, 256_000_000, 255_999_996, () => ENVIRONMENT],
  DRACO_VERSION: [
    'error',
    () => sound({}, { compressMeshes: true, minVersion: '1809' }),
    '1803',
    '1809',
    (minVersion) => ({ minVersion }),
  ],
  EXTENSION_REQUIRED: ['error', unlit, true, false],
  EXTENSION_IGNORED: ['warning', (make) => make(), () => unlit(false), sound],
  ACCESSOR_BOUNDS: [
    'error',
    (isGone) =>
      edited(
        ({ json }) =>
          isGone && json.accessors.forEach((each) => each.type === 'VEC2' && delete each.min && delete each.max),
      ),
    true,
    false,
  ],
  ACCESSOR_TYPE: [
    'error',
    (Type) => plain(({ document, primitive }) => primitive.setIndices(accessor(document, 'SCALAR', Type.of(0, 1, 2)))),
    Uint8Array,
    Uint16Array,
  ],
  ACCESSOR_SPARSE: [
    'error',
    (value) => plain(({ primitive }) => primitive.getAttribute('TEXCOORD_0').setSparse(value)),
    true,
    false,
  ],
  ACCESSOR_INTERLEAVED: ['warning', (make) => make(), () => plain(() => {}), sound],
  SIZE_UNLIKELY: ['warning', (size) => sound({}, { size }), 51, 49],
  OFF_ORIGIN: ['warning', (y) => shaped(({ node }) => node.setTranslation([0, y, 0])), 0.26, 0.24],
  NO_FLOOR: ['warning', (x) => shaped(({ node }) => flat(node, 10, [x, 0])), 6, 4, () => ENVIRONMENT],
  NO_HEADROOM: ['warning', underShelf, 1, 2.5, () => ENVIRONMENT],
  AUDIO_FORMAT: ['warning', (clip) => sounding({ clip }), Buffer.from('OggS'.padEnd(64, '\0')), WAV],
  AUDIO_SCENE_EMITTER: ['warning', (emitter) => sounding({ emitter }), { maxDistance: 5 }, { volume: 0.5 }],
  GLTF_INVALID: [
    'error',
    (length) => plain(({ primitive }) => primitive.getAttribute('NORMAL').setElement(0, [0, 0, length])),
    1.01,
    1.005,
  ],
};

function unlit(isRequired) {
  return shaped(({ document, material }) => {
    material.setExtension(
      'KHR_materials_unlit',
      document.createExtension(KHRMaterialsUnlit).setRequired(isRequired).createUnlit(),
    );
  });
}

/** A file that has not been converted. */
export function plain(shape) {
  const built = model();
  shape(built);
  return save(scratch('plain.glb'), built.document);
}

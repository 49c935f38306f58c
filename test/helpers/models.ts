// Builders for small models. They use glTF-Transform and sharp directly, and none of the code under test.
import { Document, Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { HOME_EXTENSIONS } from '../../dist/index.js';

/** A PNG from a function of x and y, or of one colour. Three values give RGB, four RGBA. */
export async function png(width, height, paint) {
  const texelAt = typeof paint === 'function' ? paint : () => paint;
  const channels = texelAt(0, 0).length;
  const data = Buffer.alloc(width * height * channels);
  for (let at = 0; at < width * height; at++) data.set(texelAt(at % width, Math.floor(at / width)), at * channels);
  return new Uint8Array(await sharp(data, { raw: { width, height, channels } }).png().toBuffer());
}

export const checker = (even, odd) => (x, y) => ((x + y) % 2 === 0 ? even : odd);

export function accessor(document, type, array) {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  const values = Array.isArray(array) ? new Float32Array(array) : array;
  return document.createAccessor('', buffer).setType(type).setArray(values);
}

/** A unit square that stands on the origin and faces +Z, as that many triangles in strips. Slivers are slow to reduce. */
export function square(document, triangles = 2, rows = 1) {
  const [columns, step] = [Math.ceil(triangles / rows / 2), rows + 1];
  const uvs = Array.from({ length: (columns + 1) * step }, (_, at) => [
    Math.floor(at / step) / columns,
    (at % step) / rows,
  ]);
  const indices = Array.from({ length: triangles }, (_, triangle) => {
    const at = (triangle >> 1) + Math.floor((triangle >> 1) / rows);
    return triangle % 2 ? [at + step, at + 1, at + step + 1] : [at, at + 1, at + step];
  });
  return document
    .createPrimitive()
    .setAttribute(
      'POSITION',
      accessor(
        document,
        'VEC3',
        uvs.flatMap(([u, v]) => [u - 0.5, 1 - v, 0]),
      ),
    )
    .setAttribute(
      'NORMAL',
      accessor(
        document,
        'VEC3',
        uvs.flatMap(() => [0, 0, 1]),
      ),
    )
    .setAttribute('TEXCOORD_0', accessor(document, 'VEC2', uvs.flat()))
    .setIndices(accessor(document, 'SCALAR', new Uint32Array(indices.flat())));
}

/** One square with one material. `maps` has image bytes for any of the five core slots. */
export function model({ name = 'Square', triangles = 2, rows = 1, maps = {} } = {}) {
  const document = new Document();
  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);
  return { document, scene, ...addPart(document, { name, triangles, rows, maps }) };
}

export function addPart(document, { name = 'Part', triangles = 2, rows = 1, maps = {} } = {}) {
  const material = document.createMaterial(name);
  const textures = new Map(Object.values(maps).map((bytes) => [bytes, undefined]));
  for (const bytes of textures.keys())
    textures.set(bytes, document.createTexture().setImage(bytes).setMimeType('image/png'));
  for (const [slot, bytes] of Object.entries(maps)) {
    material[`set${slot[0].toUpperCase()}${slot.slice(1)}Texture`](textures.get(bytes));
  }
  const primitive = square(document, triangles, rows).setMaterial(material);
  const node = document.createNode(name).setMesh(document.createMesh(name).addPrimitive(primitive));
  document.getRoot().getDefaultScene().addChild(node);
  return { material, primitive, node };
}

/** A map in each of the five core slots, each of one telling colour. */
export async function solidMaps(size = 8) {
  return {
    baseColor: await png(size, size, [200, 100, 50]),
    emissive: await png(size, size, [10, 20, 30]),
    metallicRoughness: await png(size, size, [7, 90, 170]),
    occlusion: await png(size, size, [40, 1, 2]),
    // The unit vector (0.6, 0, 0.8).
    normal: await png(size, size, [204, 128, 230]),
  };
}

export function animate(document, node, { name = '', path = 'translation', times = [0, 1], values = undefined } = {}) {
  const type = { rotation: 'VEC4', weights: 'SCALAR' }[path] ?? 'VEC3';
  const sampler = document
    .createAnimationSampler()
    .setInput(accessor(document, 'SCALAR', times))
    .setOutput(accessor(document, type, values ?? times.flatMap((_, at) => [0, at % 2, 0])));
  const channel = document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler);
  const existing = document
    .getRoot()
    .listAnimations()
    .find((animation) => name && animation.getName() === name);
  return (existing ?? document.createAnimation(name)).addSampler(sampler).addChannel(channel);
}

/** Skins the square to a chain of joints at the scene's root; `weights` are those of every vertex. */
export function rig(
  { document, scene, node, primitive },
  { jointCount = 2, joints = [0, 1, 0, 0], weights = [0.5, 0.5, 0, 0] } = {},
) {
  const chain = Array.from({ length: jointCount }, (_, at) => document.createNode(`${node.getName()} joint ${at}`));
  chain.forEach((joint, at) => (chain[at - 1] ?? scene).addChild(joint));
  const each = (values) => Array(primitive.getAttribute('POSITION').getCount()).fill(values).flat();
  primitive.setAttribute('JOINTS_0', accessor(document, 'VEC4', new Uint8Array(each(joints))));
  primitive.setAttribute('WEIGHTS_0', accessor(document, 'VEC4', each(weights)));
  node.setSkin(chain.reduce((skin, joint) => skin.addJoint(joint), document.createSkin()));
  return chain;
}

export function addMorphTarget({ document, node, primitive }, delta = [0, 1, 0], weight = 0) {
  const deltas = Array(primitive.getAttribute('POSITION').getCount()).fill(delta).flat();
  primitive.addTarget(document.createPrimitiveTarget().setAttribute('POSITION', accessor(document, 'VEC3', deltas)));
  node.getMesh().setWeights([weight]);
}

export const io = new NodeIO()
  .setLogger(new Logger(Logger.Verbosity.ERROR))
  .registerExtensions([...ALL_EXTENSIONS, ...HOME_EXTENSIONS]);

/** Writes a GLB or a glTF, going by the name, and returns the path. */
export async function save(path, document) {
  mkdirSync(dirname(path), { recursive: true });
  await io.write(path, document);
  return path;
}

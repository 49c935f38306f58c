// What compression keeps beside the places of vertices, which motion.test.ts follows.
import { KHRTextureTransform } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { BufferAttribute, Color } from 'three';
import { convert } from '../../dist/index.js';
import { io } from '../fit/io.js';
import { Model, plane, positionsOf, range, sphere, turn } from '../fit/models';
import { converted } from '../helpers/glb';
// It gives `io` the decoders.
import './motion';

async function compress({ document }, options) {
  const glb = await converted(document, { profile: 'web', ...options });
  const root = (await io.read(glb.path)).getRoot();
  return { ...glb, root, primitives: root.listMeshes().flatMap((mesh) => mesh.listPrimitives()) };
}

const valuesOf = (accessor) => range(accessor.getCount()).map((n) => accessor.getElement(n, []));

describe.each([{ meshFormat: 'meshopt' }, { meshFormat: 'draco' }])('with %j', (options) => {
  test('dark vertex colours stay within 2 of 255', async () => {
    const model = new Model();
    const levels = [3, 6, 17, 255];
    const colors = levels.flatMap((level) => new Color().setHex(level * 0x010101).toArray());
    model.node({ mesh: model.mesh(plane().setAttribute('color', new BufferAttribute(new Float32Array(colors), 3))) });
    const { primitives } = await compress(model, options);
    const found = valuesOf(primitives[0].getAttribute('COLOR_0')).map((color) => new Color(...color).getHex() & 255);
    found.sort((a, b) => a - b).forEach((level, n) => expect(Math.abs(level - levels[n])).toBeLessThanOrEqual(2));
  });

  test('UVs that a transform repeats a thousand times stay within half a texel', async () => {
    const model = new Model();
    const material = model.material().setBaseColorTexture(await model.texture(4, (u) => [255 * u, 0, 0, 255]));
    const transform = model.document.createExtension(KHRTextureTransform).createTransform().setScale([1000, 1000]);
    material.getBaseColorTextureInfo().setExtension('KHR_texture_transform', transform);
    const geometry = plane();
    geometry.attributes.uv.array.forEach((value, at, all) => (all[at] = value * 0.000777));
    model.node({ mesh: model.mesh(geometry, material) });
    const { primitives } = await compress(model, options);
    const widest = Math.max(...valuesOf(primitives[0].getAttribute('TEXCOORD_0')).flat());
    expect(Math.abs(1000 * widest - 0.777)).toBeLessThan(0.5 / 2048);
  });

  test('blended triangles keep their order', async () => {
    const model = new Model();
    const geometry = sphere(6);
    const [source] = model
      .node({ mesh: model.mesh(geometry, model.material([1, 1, 1, 0.5]).setAlphaMode('BLEND')) })
      .getMesh()
      .listPrimitives();
    const heightsOf = (primitive) => {
      const heights = [...primitive.getIndices().getArray()].map((vertex) => positionsOf(primitive)[vertex][1]);
      return range(heights.length / 3).map(
        (n) => Math.round(10 * (heights[3 * n] + heights[3 * n + 1] + heights[3 * n + 2])) + 0,
      );
    };
    expect(heightsOf((await compress(model, options)).primitives[0])).toEqual(heightsOf(source));
  });

  test('a map without its UV set is valid, and is reported', async () => {
    const model = new Model();
    const material = model.material().setEmissiveTexture(await model.texture(4, () => [9, 9, 9, 255]));
    material.getEmissiveTextureInfo().setTexCoord(1);
    model.node({ mesh: model.mesh(plane().deleteAttribute('uv'), material) });
    expect((await compress(model, options)).codes).toContain('UVS_MISSING');
  });
});

test('positions that equal their normals are not packed as directions', async () => {
  const model = new Model();
  const corners = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const primitive = model.document.createPrimitive();
  for (const semantic of ['POSITION', 'NORMAL']) primitive.setAttribute(semantic, model.accessor(3, corners));
  model.node({ mesh: model.document.createMesh().addPrimitive(primitive) });
  const { primitives } = await compress(model);
  expect(primitives[0].getAttribute('POSITION').getArray()).toEqual(new Float32Array(corners));
});

test('the keys of a rigid part are compressed, and those of a camera are exact', async () => {
  const keys = range(600).map((key) => turn(1, Math.sin(key / 50)));
  const convertWith = async (hasCamera) => {
    const model = new Model();
    const node = model.node({ mesh: model.mesh(sphere(4)) });
    if (hasCamera) model.node({ parent: node }).setCamera(model.document.createCamera());
    model.animate(node, 'rotation', keys);
    return compress(model);
  };
  const rigid = await convertWith(false);
  const filmed = await convertWith(true);
  expect(rigid.report.outputBytes.animation).toBeLessThan(0.75 * filmed.report.outputBytes.animation);
  const [sampler] = filmed.root.listAnimations()[0].listSamplers();
  expect(sampler.getOutput().getArray()).toEqual(new Float32Array(keys.flat()));
});

test('keys that only repeat a value go', async () => {
  const model = new Model();
  const keys = range(100).map((key) => [key < 60 ? 0 : 1, 0, 0]);
  model.animate(model.node({ mesh: model.mesh(plane()) }), 'translation', keys);
  const [sampler] = (await compress(model)).root.listAnimations()[0].listSamplers();
  expect([...sampler.getInput().getArray()]).toEqual([0, 59, 60, 99]);
});

test.each([
  [{}, ['EXT_meshopt_compression', 'KHR_mesh_quantization']],
  [{ meshFormat: 'draco' }, ['KHR_draco_mesh_compression']],
  [{ compressMeshes: true }, ['KHR_draco_mesh_compression']],
  [{ meshFormat: 'plain' }, undefined],
])('%j requires %j', async (options, required) => {
  const model = new Model();
  model.node({ mesh: model.mesh(plane()) });
  expect((await compress(model, options)).json.extensionsRequired).toEqual(required);
});

test.each([
  [{ meshFormat: 'draco' }, /is for -profile web/],
  [{ profile: 'web', meshFormat: 'meshopt', compressMeshes: true }, /means -mesh-format draco/],
  [{ profile: 'web', meshFormat: 'meshopt', plain: true }, /-plain compresses no meshes/],
])('%j is refused', (options, message) => expect(convert('a.glb', options)).rejects.toThrow(message));

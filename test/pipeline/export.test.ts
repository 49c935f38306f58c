import { EXTMeshGPUInstancing, KHRMeshQuantization } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import draco from 'draco3dgltf';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { converted, rounded } from '../helpers/glb';
import { accessor, addMorphTarget, addPart, animate, io, model, png, rig } from '../helpers/models';

test('every accessor is dense, bounded, of a type that the home reads, and has a view of its own', async () => {
  const built = model();
  const { document, primitive, node } = built;
  document.createExtension(KHRMeshQuantization).setRequired(true);
  primitive.setIndices(accessor(document, 'SCALAR', Uint8Array.of(0, 1, 2, 2, 1, 3)));
  primitive.setAttribute(
    'NORMAL',
    accessor(document, 'VEC3', new Int8Array(Array(4).fill([0, 0, -128]).flat())).setNormalized(true),
  );
  primitive.setAttribute('COLOR_0', accessor(document, 'VEC3', new Uint8Array(12).fill(51)).setNormalized(true));
  primitive.setAttribute(
    'TANGENT',
    accessor(document, 'VEC4', new Int16Array(Array(4).fill([32767, 0, 0, 32767]).flat())).setNormalized(true),
  );
  rig(built);
  addMorphTarget(built);
  primitive.listTargets()[0].getAttribute('POSITION').setSparse(true);
  animate(document, node, { path: 'weights', values: Uint8Array.of(0, 255) })
    .listSamplers()[0]
    .getOutput()
    .setNormalized(true);

  const glb = await converted(document);
  const { accessors, bufferViews, meshes, animations, extensionsUsed, scene } = glb.json;
  expect(new Set(accessors.map(({ bufferView }) => bufferView)).size).toBe(accessors.length);
  expect(accessors.filter(({ min, max, sparse }) => !min || !max || sparse)).toEqual([]);
  expect(bufferViews.filter(({ byteStride }) => byteStride)).toEqual([]);
  const { attributes, indices } = meshes[0].primitives[0];
  expect(accessors[indices]).toMatchObject({ componentType: 5123, min: [0], max: [3] });
  expect(glb.values(attributes.NORMAL).slice(0, 3)).toEqual([0, 0, -1]);
  expect(glb.values(attributes.TANGENT).slice(0, 4)).toEqual([1, 0, 0, 1]);
  expect(rounded(glb.values(attributes.COLOR_0)).slice(0, 3)).toEqual([0.2, 0.2, 0.2]);
  expect(glb.values(animations[0].samplers[0].output)).toEqual([0, 1]);
  expect([extensionsUsed, scene]).toEqual([undefined, 0]);
  expect(readdirSync(dirname(glb.path)).sort()).toEqual(['in.glb', 'out.glb']);
});

// Enough work for the pool to start its threads.
test('the bytes are the same on any number of threads', async () => {
  const paint = (seed) => png(400, 300, (x, y) => [(x * seed) % 256, (y * 3) % 256, 128 + ((x * y) % 128)]);
  const { document } = model({
    maps: { baseColor: await paint(1), normal: await paint(2), metallicRoughness: await paint(3) },
  });
  const hashes = [];
  for (const threads of [1, 2, 5])
    hashes.push((await converted(document, { threads, platform: 'all', quality: 'best' })).report.sha256);
  expect(new Set(hashes).size).toBe(1);
});

test('Draco meshes decode to the same triangles, beside lines that share their vertices', async () => {
  const { document, primitive, node } = model({ triangles: 200 });
  node.getMesh().addPrimitive(primitive.clone().setMode(1));
  addPart(document, { triangles: 1 }).primitive.setIndices(null).setMode(5);
  const glb = await converted(document, { compressMeshes: true, minVersion: '1809' });
  expect(glb.json.extensionsRequired).toEqual(['KHR_draco_mesh_compression']);
  expect(glb.json.accessors.filter(({ min, max }) => !min || !max)).toEqual([]);
  expect(glb.codes).toContain('DRACO_SKIPPED');

  io.registerDependencies({ 'draco3d.decoder': await draco.createDecoderModule() });
  const [decoded] = (await io.read(glb.path)).getRoot().listMeshes()[0].listPrimitives();
  expect(decoded.getIndices().getCount()).toBe(600);
  expect(decoded.getAttribute('POSITION').getMax([])).toEqual([0.5, 1, 0].map((value) => expect.closeTo(value, 3)));
});

test('GPU instances become nodes that share the mesh', async () => {
  const { document, node } = model();
  const instances = document.createExtension(EXTMeshGPUInstancing).setRequired(true).createInstancedMesh();
  node.setExtension(
    instances.extensionName,
    instances.setAttribute('TRANSLATION', accessor(document, 'VEC3', [0, 0, 1, 2, 0, 0])),
  );
  const { json, report } = await converted(document);
  expect(json.nodes).toEqual([
    { name: 'Square', children: [1, 2] },
    { mesh: 0, translation: [0, 0, 1] },
    { mesh: 0, translation: [2, 0, 0] },
  ]);
  expect([json.extensionsUsed, json.accessors.length, report.ok]).toEqual([undefined, 4, true]);
});

import { KHRTextureTransform } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import draco from 'draco3dgltf';
import { compressMeshes, encodeGlb } from '../../dist/index.js';
import { converted } from '../helpers/glb';
import { accessor, addPart, io, model, png } from '../helpers/models';

const DRACO = { compressMeshes: true, minVersion: '1809', profile: 'environment' };

/** The values of an attribute in each primitive, as glTF-Transform decodes them. */
async function decode(path, semantic) {
  const document = await io.registerDependencies({ 'draco3d.decoder': await draco.createDecoderModule() }).read(path);
  return document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives())
    .map((primitive) => {
      const values = primitive.getAttribute(semantic);
      return Array.from({ length: values.getCount() }, (_, n) => values.getElement(n, []));
    });
}

test.each([500, 1e7])('one stray UV at %d leaves the others within half a texel', async (stray) => {
  const { document, primitive } = model({ maps: { baseColor: await png(4, 4, [1, 2, 3]) } });
  primitive.setAttribute('TEXCOORD_0', accessor(document, 'VEC2', [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, stray, 0.7]));
  const glb = await converted(document, DRACO);
  expect(glb.json.extensionsRequired).toEqual(['KHR_draco_mesh_compression']);
  const [uvs] = await decode(glb.path, 'TEXCOORD_0');
  const errors = uvs
    .sort((a, b) => a[0] - b[0])
    .flat()
    .slice(0, 6)
    .map((value, at) => Math.abs(value - (at + 1) / 10));
  expect(Math.max(...errors)).toBeLessThanOrEqual(0.5 / 4096);
});

test.each([0, 7.3])(
  'an edge that a large and a small submesh share stays shut, with one moved by %d',
  async (offset) => {
    const { document, primitive } = model();
    const quad = (left, right) =>
      accessor(document, 'VEC3', [left, 1.234, 0, left, 0.111, 0, right, 1.234, 0, right, 0.111, 0]);
    primitive.setAttribute('POSITION', quad(-90.7, 3.3217));
    const part = addPart(document);
    part.primitive.setAttribute('POSITION', quad(3.3217 - offset, 3.9 - offset));
    part.node.setTranslation([offset, 0, 0]);
    const [large, small] = await decode((await converted(document, DRACO)).path, 'POSITION');
    const gap = Math.max(...large.map(([x]) => x)) - Math.min(...small.map(([x]) => x + offset));
    expect(Math.abs(gap)).toBeLessThanOrEqual(offset ? 5e-5 : 0);
  },
);

test('converting again moves no vertex further', async () => {
  const first = await converted(model({ triangles: 98, rows: 7 }).document, DRACO);
  const second = await converted(first.path, DRACO);
  for (const semantic of ['POSITION', 'TEXCOORD_0'])
    expect((await decode(second.path, semantic))[0].sort()).toEqual((await decode(first.path, semantic))[0].sort());
});

test.each([{}, DRACO])('submeshes that share one vertex buffer do not each get a copy of it: %j', async (options) => {
  const sizeOf = async (count) => {
    const { document, primitive, material, node } = model({
      triangles: 200 * count,
      rows: 10,
      maps: { baseColor: await png(4, 4, [1, 2, 3]) },
    });
    const indices = primitive.getIndices().getArray();
    for (let n = 0; n < count; n++) {
      const own = material.clone();
      const transform = document
        .createExtension(KHRTextureTransform)
        .createTransform()
        .setScale([n + 2, 1]);
      own.getBaseColorTextureInfo().setExtension(transform.extensionName, transform);
      node.getMesh().addPrimitive(
        primitive
          .clone()
          .setMaterial(own)
          .setIndices(accessor(document, 'SCALAR', indices.slice(600 * n, 600 * (n + 1)))),
      );
    }
    primitive.dispose();
    return (await converted(document, { profile: 'environment', ...options })).report.outputBytes.geometry;
  };
  expect((await sizeOf(50)) / (await sizeOf(5))).toBeLessThan(11);
});

test('writing a document leaves it as it was', async () => {
  const { document, primitive } = model();
  primitive.setIndices(accessor(document, 'SCALAR', new Uint8Array([0, 1, 2, 2, 1, 3])));
  addPart(document).primitive.setAttribute('POSITION', primitive.getAttribute('POSITION').setSparse(true));
  const describe = () =>
    document
      .getRoot()
      .listAccessors()
      .map((each) => [each.getArray().slice(), each.getSparse(), each.listParents().length]);
  const before = describe();
  await encodeGlb(document);
  await encodeGlb(await document.transform(compressMeshes()));
  expect(describe()).toEqual(before);
});

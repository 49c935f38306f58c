// Models on which two stages could disagree about what the scene means.
import {
  KHRMaterialsTransmission,
  KHRMaterialsVariants,
  KHRNodeVisibility,
  KHRTextureTransform,
} from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { check, compressTextures, getDds, packTextures } from '../../dist/index.js';
import { converted, decodeMip, editGlb, expectTexels, ORM } from '../helpers/glb';
import { accessor, addPart, animate, model, png, solidMaps } from '../helpers/models';

const tile = (document, info, scale) => {
  const transform = document.createExtension(KHRTextureTransform).createTransform().setScale([scale, scale]);
  info.setExtension(transform.extensionName, transform);
};

test.each([
  ['holographic', 'nrm'],
  ['desktop', 'packedNormal'],
])('-fit keeps the maps of a DDS-only %s file when it has to combine materials', async (platform, slot) => {
  const { document } = model({ maps: await solidMaps() });
  for (let n = 0; n < 40; n++)
    addPart(document, { maps: await solidMaps() }).material.setBaseColorFactor([n / 40, 1, 1, 1]);
  for (const [n, node] of document.getRoot().listNodes().entries()) node.setTranslation([2 * n, 0, 0]);
  const options = { platform, replaceTextures: true };
  const glb = await converted((await converted(document, options)).path, { ...options, fit: true });
  expect(glb.report.ok).toBe(true);
  expect(glb.codes).toContain('FIT_ATLAS');
  const atlas = glb.json.materials.findIndex(({ name }) => name.startsWith('Atlas'));
  // An atlas's charts may be turned, and its normals with them.
  const { data } = decodeMip(glb.dds(glb.slots(atlas)[slot]));
  expect(Math.hypot(data[0] - 128, data[1] - 128)).toBeCloseTo(204 - 128, -1);
  const { roughnessFactor = 1, metallicFactor = 1, orm } = glb.slots(atlas);
  const [roughness, metallic] = orm ? decodeMip(glb.dds(orm)).data.subarray(1) : data.subarray(2);
  expect([roughness * roughnessFactor, metallic * metallicFactor]).toEqual([
    expect.closeTo(90, -1),
    expect.closeTo(170, -1),
  ]);
});

test('where maps disagree about UVs, every stage lets the same one lead', async () => {
  const { normal, metallicRoughness } = await solidMaps();
  const build = () => {
    const { document, material, primitive } = model({ maps: { normal, metallicRoughness } });
    primitive.setAttribute('TEXCOORD_1', primitive.getAttribute('TEXCOORD_0').clone());
    material.getNormalTextureInfo().setTexCoord(1);
    return document;
  };
  const [plain, fitted] = [await converted(build()), await converted(build(), { fit: true })];
  expect(plain.report.findings.find(({ code }) => code === 'UV_MAPPINGS_DIFFER').message).toMatch(
    /only the UVs of metallicRoughness/,
  );
  expect(fitted.report.findings.filter(({ code }) => /MAP/.test(code)).map(({ message }) => message)).toEqual([
    expect.stringContaining('(normal)'),
  ]);
  expectTexels(fitted.dds(fitted.slots().orm), [255, 90, 170]);
});

test('a tiled normal map costs no second UV set', async () => {
  const { baseColor, normal } = await solidMaps();
  const { document, material } = model({ maps: { baseColor, normal } });
  tile(document, material.getNormalTextureInfo(), 8);
  const glb = await converted(document, { minVersion: '1803' });
  expect(Object.keys(glb.json.meshes[0].primitives[0].attributes)).not.toContain('TEXCOORD_1');
  expect((await check(glb.path)).ok).toBe(true);
});

test('glass does not start to read the alpha that its material ignored', async () => {
  const { document, material } = model({ maps: { baseColor: await png(4, 4, [200, 100, 50, 0]) } });
  const transmission = document
    .createExtension(KHRMaterialsTransmission)
    .createTransmission()
    .setTransmissionFactor(0.1);
  material.setMetallicFactor(0).setExtension(transmission.extensionName, transmission);
  const glb = await converted(document, { fit: true });
  const { baseColorFactor = [1, 1, 1, 1], baseColorTexture } = glb.slots();
  const [, , , alpha] = decodeMip(glb.dds(baseColorTexture)).data;
  expect((baseColorFactor[3] * alpha) / 255).toBeGreaterThan(0.9);
});

test.each([false, true])(
  '-fit leaves out hidden nodes and their children, with the extension required: %s',
  async (isRequired) => {
    const { document, scene } = model();
    const [hidden, child] = [addPart(document).node, addPart(document).node];
    scene.removeChild(child);
    const visibility = document
      .createExtension(KHRNodeVisibility)
      .setRequired(isRequired)
      .createVisibility()
      .setVisible(false);
    hidden.addChild(child).setExtension(visibility.extensionName, visibility);
    const { report, codes } = await converted(document, { fit: true });
    expect([report.ok, report.levels[0].triangles, codes]).toEqual([
      true,
      2,
      expect.arrayContaining(['FIT_HIDDEN_NODES_REMOVED']),
    ]);
  },
);

test.each(['launcher', 'environment'])(
  'parts of a %s that are joined at map coordinates keep their size',
  async (profile) => {
    const { document, material } = model();
    for (let n = 0; n < 40; n++) addPart(document).primitive.setMaterial(material);
    for (const [n, node] of document.getRoot().listNodes().entries())
      node.setScale([0.1, 0.1, 0.1]).setTranslation([500_000 + n / 8, 5_400_000, 0]);
    const { json } = await converted(document, { fit: true, center: true, profile });
    const { min, max } = json.accessors[json.meshes[0].primitives[0].attributes.POSITION];
    expect([json.meshes.length, max[1] - min[1]]).toEqual([1, expect.closeTo(0.1, 4)]);
  },
);

test("a trigger's index counts the input's animations, also one that is dropped", async () => {
  const { document, node } = model();
  for (const name of ['Broken', 'Wave', 'Jump']) animate(document, node, { name });
  const { path } = await converted(document, { minVersion: '1803' });
  editGlb(path, ({ json }) => delete json.animations[0].channels[0].target.node);
  const { json } = await converted(path, { minVersion: '1803', trigger: { gaze: [1] } });
  const [{ animations }] = json.extensions.EXT_animation_map.bindings;
  expect(animations.map((index) => json.animations[index].name)).toEqual(['Wave']);
});

test('roots that pair up each carry their levels, where a new root would be one node too many', async () => {
  const build = () => {
    const { document, node } = model();
    for (let n = 0; n < 62; n++) node.addChild(document.createNode(`Socket ${n}`));
    addPart(document);
    return document;
  };
  const { report, json } = await converted(build(), { levels: [build(), build()] });
  expect([report.ok, report.levels.map(({ nodes }) => nodes)]).toEqual([true, [64, 64, 64]]);
  expect(json.scenes[0].nodes.map((index) => json.nodes[index].extensions.MSFT_lod.ids.length)).toEqual([2, 2]);
});

test.each([
  ['Body.001', 'Body', false],
  ['Other', 'Trim', true],
])('a level\'s material "%s" is shared as "%s"', async (name, expected, isGuess) => {
  const { document } = model({ name: 'Trim' });
  addPart(document, { name: 'Body' });
  const { json, codes } = await converted(document, { levels: [model({ name }).document], shareMaterials: true });
  expect([json.materials[json.meshes.at(-1).primitives[0].material].name, codes.includes('MATCHED_BY_INDEX')]).toEqual([
    expected,
    isGuess,
  ]);
});

test('variants of one name are one, and reach every level', async () => {
  const build = () => {
    const { document, primitive } = model();
    const variants = document.createExtension(KHRMaterialsVariants);
    const list = variants.createMappingList();
    for (const name of ['Red', 'Blue'])
      list.addMapping(
        variants.createMapping().addVariant(variants.createVariant(name)).setMaterial(document.createMaterial(name)),
      );
    primitive.setExtension(variants.extensionName, list);
    return document;
  };
  const { json } = await converted(build(), { levels: [build(), build()] });
  expect(json.extensions.KHR_materials_variants.variants).toEqual([{ name: 'Red' }, { name: 'Blue' }]);
  const mapped = json.meshes.map(({ primitives }) =>
    primitives[0].extensions.KHR_materials_variants.mappings.flatMap(({ variants }) => variants),
  );
  expect(mapped).toEqual([
    [0, 1],
    [0, 1],
    [0, 1],
  ]);
});

test.each([
  ['core', false],
  ['core', true],
  ['packed', false],
])(
  'a %s image that is changed after packTextures is the one that is compressed (deferred: %s)',
  async (which, deferPixels) => {
    const { document, material } = model({ maps: await solidMaps() });
    await document.transform(packTextures({ minVersion: '1803', deferPixels }));
    const packed = () => material.getExtension(ORM).getTexture('occlusionRoughnessMetallicTexture');
    (which === 'core' ? material.getMetallicRoughnessTexture() : packed()).setImage(await png(8, 8, [40, 11, 22]));
    await document.transform(compressTextures({ threads: 1 }));
    expectTexels(Buffer.from(getDds(packed()).getImage()), [40, 11, 22]);
  },
);

test('geometry that is rebuilt is welded and ordered, and blended triangles keep their order', async () => {
  const convert = async (alphaMode) => {
    const { document, node, primitive, material } = model({ triangles: 1800, rows: 30 });
    const indices = primitive.getIndices().getArray();
    const shuffled = Array.from({ length: 1800 }, (_, n) => [
      ...indices.subarray(3 * ((n * 779) % 1800)).subarray(0, 3),
    ]);
    for (const semantic of primitive.listSemantics()) {
      const old = primitive.getAttribute(semantic);
      primitive.setAttribute(
        semantic,
        accessor(
          document,
          old.getType(),
          shuffled.flat().flatMap((vertex) => old.getElement(vertex, [])),
        ),
      );
    }
    const middles = primitive
      .setIndices(null)
      .getAttribute('TEXCOORD_0')
      .getArray()
      .filter((_, at) => at % 6 === 0);
    material.setAlphaMode(alphaMode);
    node.setScale([-1, 1, 1]);
    const { json, values } = await converted(document, { fit: true });
    const [{ indices: written, attributes }] = json.meshes[0].primitives;
    expect([json.accessors[written].componentType, json.accessors[attributes.POSITION].count]).toEqual([5123, 31 * 31]);
    const [corners, uvs] = [values(written), values(attributes.TEXCOORD_0)];
    expect([...new Set(corners)]).toEqual([...Array(31 * 31).keys()]);
    const misses = corners.filter((vertex, at) => !corners.slice(Math.max(at - 48, 0), at).includes(vertex)).length;
    return { misses: misses / 1800, keepsOrder: middles.every((u, triangle) => u === uvs[2 * corners[3 * triangle]]) };
  };
  expect(await convert('OPAQUE')).toEqual({ misses: expect.closeTo(0.7, 0), keepsOrder: false });
  expect((await convert('BLEND')).keepsOrder).toBe(true);
});

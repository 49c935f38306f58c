import {
  KHRMaterialsClearcoat,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsTransmission,
  KHRMaterialsUnlit,
  KHRMaterialsVariants,
} from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { Color } from 'three';
import { fit } from '../../dist/index.js';
import { expectInsideLimits, expectThreeFullLevels, pairUp, pose, rootOf, run } from './inspect';
import { box, gridPlace, Model, plane, range, sphere, turn } from './models';
import { createShader, valuesOf } from './shading';

async function greatestShadingChange({ before, after }) {
  const [was, is] = [await createShader(before), await createShader(after)];
  const changes = pairUp(await pose(before), await pose(after)).flatMap(({ expected, actual }) => {
    const now = valuesOf(is(actual));
    return valuesOf(was(expected)).map((value, k) => Math.abs(value - now[k]));
  });
  return Math.max(...changes);
}

const ALPHA_MODES = ['OPAQUE', 'BLEND', 'MASK'];

test('hundreds of plain materials become a palette for each alpha mode', async () => {
  const model = new Model();
  for (const n of range(300)) {
    const material = model
      .material([n / 300, (n % 7) / 7, 0.02, (n % 5) / 5 + 0.1])
      .setAlphaMode(ALPHA_MODES[n % 3])
      .setAlphaCutoff(n % 3 === 2 ? (n % 4) / 5 : 0.5)
      .setRoughnessFactor((n % 11) / 10)
      .setMetallicFactor(n % 2)
      .setEmissiveFactor([0, n % 13 ? 0 : 0.5, 0]);
    model.node({ mesh: model.mesh(plane().deleteAttribute(n % 2 ? 'uv' : 'normal'), material), at: gridPlace(n, 20) });
  }
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.json.materials.map(({ alphaMode = 'OPAQUE' }) => alphaMode)).toEqual(ALPHA_MODES);
  expect(await greatestShadingChange(result)).toBeLessThan(0.005);
});

test('textured materials share sheets, with their factors, repeats and wrap modes', async () => {
  const model = new Model();
  const wave = (t) => 128 + 100 * Math.sin(2 * Math.PI * t);
  for (const n of range(100)) {
    const texture = await model.texture(64, (u, v) => [wave(u), wave(v), n * 2, n % 3 === 1 ? wave(u + v) : 255]);
    const material = model
      .material([1, 0.5, 1, 1])
      .setAlphaMode(ALPHA_MODES[n % 3])
      .setBaseColorTexture(texture)
      .setRoughnessFactor(n / 100);
    material.getBaseColorTextureInfo().setWrapS([10497, 33071, 33648, 10497][n % 4]);
    if (n % 5 === 0)
      material.setOcclusionTexture(texture).setOcclusionStrength(0.5).setMetallicRoughnessTexture(texture);
    if (n % 7 === 0) material.setNormalTexture(await model.texture(4, () => [204, 128, 230, 255]));
    const geometry = plane(3);
    geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = value * (1 + (n % 2)) + (n % 9) - 3.25));
    if (n % 14 === 0) geometry.computeTangents();
    model.node({ mesh: model.mesh(geometry, material), at: gridPlace(n, 10) });
  }
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.levels[0].submeshes).toBeGreaterThan(24);
  expect(result.codes).toContain('FIT_ATLAS');
  expect(await greatestShadingChange(result)).toBeLessThan(0.06);
});

test('a shared sheet keeps to the texture size, and spares the material that repeats most', async () => {
  const model = new Model();
  for (const n of range(200)) {
    const material = model
      .material()
      .setName(`m${n}`)
      .setBaseColorTexture(await model.texture(32, () => [n, 255 - n, 0, 255]));
    const geometry = plane();
    if (n === 0) geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = value * 500));
    model.node({ mesh: model.mesh(geometry, material), at: gridPlace(n, 15) });
  }
  const result = await run(model, { maxTextureSize: 64 });
  expectInsideLimits(result);
  expect(result.json.materials.map(({ name }) => name)).toContain('m0');
  expect(
    Math.max(...(await rootOf(result.after)).listTextures().flatMap((texture) => texture.getSize())),
  ).toBeLessThanOrEqual(64);
  expect(await greatestShadingChange(result)).toBeLessThan(0.005);
});

test('every level of a moving, many-coloured model keeps each part its colour', async () => {
  const model = new Model();
  for (const n of range(50)) {
    const node = model.node({ mesh: model.mesh(sphere(12), model.material([n / 50, 0, 0, 1])), at: [n * 2, 0, 0] });
    model.animate(node, 'rotation', [turn(0, 0), turn(0, 1 + n / 50)]);
  }
  const result = await run(model);
  await expectThreeFullLevels(result);
  const shade = await createShader(result.after);
  const misses = (await pose(result.after, { level: 2, time: 0.5 })).map((triangle) => {
    const part = Math.round((triangle.a.x + triangle.b.x + triangle.c.x) / 6);
    return Math.abs(shade(triangle).color[0] - new Color(part / 50, 0, 0).convertLinearToSRGB().r);
  });
  expect(Math.max(...misses)).toBeLessThan(0.005);
});

test('an image that cannot be read is named', async () => {
  const model = new Model();
  for (const n of range(40)) {
    const texture = model.document
      .createTexture('rust')
      .setMimeType('image/png')
      .setImage(new Uint8Array([n, 1, 2]));
    model.node({ mesh: model.mesh(box(), model.material().setBaseColorTexture(texture)) });
  }
  await expect(model.document.transform(fit())).rejects.toMatchObject({
    name: 'ConvertError',
    message: expect.stringContaining('image "rust"'),
  });
});

test('unread material extensions get core values, with one warning', async () => {
  const model = new Model();
  const use = (Extension) => model.document.createExtension(Extension);
  const extensions = [
    use(KHRMaterialsTransmission).createTransmission().setTransmissionFactor(1),
    use(KHRMaterialsEmissiveStrength).createEmissiveStrength().setEmissiveStrength(10),
    use(KHRMaterialsClearcoat).createClearcoat().setClearcoatFactor(1),
    use(KHRMaterialsUnlit).createUnlit(),
  ];
  for (const extension of extensions) {
    const material = model.material().setMetallicFactor(0).setRoughnessFactor(0.8).setEmissiveFactor([0.2, 0.1, 0]);
    model.node({ mesh: model.mesh(box(), material.setExtension(extension.extensionName, extension)) });
  }
  const { json, findings } = await run(model);
  expect(json.extensionsUsed).toBeUndefined();
  expect(json.materials).toMatchObject([
    { alphaMode: 'BLEND', pbrMetallicRoughness: { baseColorFactor: expect.arrayContaining([expect.closeTo(0.71)]) } },
    { emissiveFactor: [1, 0.5, 0] },
    { pbrMetallicRoughness: { roughnessFactor: 0 } },
    { emissiveFactor: [1, 1, 1], pbrMetallicRoughness: { baseColorFactor: [0, 0, 0, 1] } },
  ]);
  expect(findings).toMatchObject([
    { code: 'FIT_MATERIAL_EXTENSIONS', severity: 'warning' },
    { code: 'FIT_UNLIT_EMISSIVE' },
  ]);
});

test('variants go, and the default material stays', async () => {
  const model = new Model();
  const variants = model.document.createExtension(KHRMaterialsVariants);
  const mesh = model.mesh(box(), model.material().setName('default'));
  const mapping = variants
    .createMapping()
    .addVariant(variants.createVariant('red'))
    .setMaterial(model.material([1, 0, 0, 1]));
  mesh.listPrimitives()[0].setExtension(variants.extensionName, variants.createMappingList().addMapping(mapping));
  model.node({ mesh });
  const { json, codes } = await run(model);
  expect(json.materials).toMatchObject([{ name: 'default' }]);
  expect(codes).toEqual(['FIT_VARIANTS_REMOVED']);
});

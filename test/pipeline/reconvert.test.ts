import { expect, test } from '@jest/globals';
import sharp from 'sharp';
import { converted, ddsHeader, editGlb, expectTexels, ORM } from '../helpers/glb';
import { addPart, animate, model, png, solidMaps } from '../helpers/models';

async function busyModel() {
  const paint = (size, seed) =>
    png(size, size, (x, y) => [100 + ((x * seed) % 50), 100 + ((y * 5) % 50), 200 + ((x * y) % 50)]);
  const [shared, normal] = [await paint(24, 3), await paint(16, 7)];
  const { document, material, node } = model({
    maps: { baseColor: shared, occlusion: shared, metallicRoughness: await paint(12, 1), normal },
  });
  material.setNormalScale(2).setOcclusionStrength(0.5);
  addPart(document, { maps: { normal } });
  addPart(document, { maps: { occlusion: shared, metallicRoughness: shared } });
  addPart(document, { maps: { occlusion: shared } });
  animate(document, node, { name: 'Wave' });
  return document;
}

test.each(
  ['desktop', 'holographic', 'all'].flatMap((platform) =>
    [false, true].map((replaceTextures) => ({ platform, replaceTextures })),
  ),
)('converting twice changes nothing: %j', async (flags) => {
  const options = { ...flags, center: true, size: 0.3, trigger: { gaze: ['Wave'] } };
  const first = await converted(await busyModel(), { ...options, levels: [await busyModel(), model().document] });
  const second = await converted(first.path, options);
  expect(second.json).toEqual(first.json);
  expect(second.bytes.equals(first.bytes)).toBe(true);
  expect(second.report.textures.filter(({ psnr }) => psnr !== undefined)).toEqual([]);
});

test('a DDS-only HoloLens file converts for the desktop, and back', async () => {
  const options = { replaceTextures: true, platform: 'holographic' };
  const holographic = await converted(model({ maps: await solidMaps() }).document, options);
  const desktop = await converted(holographic.path, { replaceTextures: true });
  const slots = desktop.slots();
  expectTexels(desktop.dds(slots.orm), [255, 90, 170], { within: 2 });
  expectTexels(desktop.dds(slots.rmo), [90, 170, 255], { within: 2 });
  expectTexels(desktop.dds(slots.packedNormal), [204, 128], { within: 2 });
  expect(slots.nrm).toBeUndefined();
  expect(desktop.dds(slots.baseColorTexture).equals(holographic.dds(holographic.slots().baseColorTexture))).toBe(true);

  const back = await converted(desktop.path, options);
  expectTexels(back.dds(back.slots().nrm), [204, 128, 90, 170], { within: 3 });
  expect(back.slots().orm).toBeUndefined();
});

test.each(['desktop', 'holographic'])('a DDS-only %s file gets its core maps back as PNG', async (platform) => {
  const bare = await converted(model({ maps: await solidMaps() }).document, { replaceTextures: true, platform });
  const glb = await converted(bare.path, { platform });
  const firstTexel = async (info) => [...(await sharp(glb.fallback(info)).raw().toBuffer()).subarray(0, 3)];
  const near = (values) => values.map((value) => expect.closeTo(value, -0.6));
  expect(await firstTexel(glb.slots().normalTexture)).toEqual(near([204, 128, 230]));
  expect((await firstTexel(glb.slots().metallicRoughnessTexture)).slice(1)).toEqual(near([90, 170]));
  expect(glb.json.textures.filter(({ source }) => source === undefined)).toEqual([]);
  expect(glb.json.extensionsRequired).toBeUndefined();
});

test('a file with RMO alone gives its channels to ORM', async () => {
  const first = await converted(model({ maps: await solidMaps() }).document, { replaceTextures: true });
  editGlb(first.path, ({ json: { materials } }) => {
    delete materials[0].extensions[ORM].occlusionRoughnessMetallicTexture;
    delete materials[0].occlusionTexture;
    delete materials[0].pbrMetallicRoughness.metallicRoughnessTexture;
  });
  const glb = await converted(first.path, { minVersion: '1803' });
  expectTexels(glb.dds(glb.slots().orm), [40, 90, 170], { within: 2 });
  expect(glb.slots().rmo).toBeUndefined();
});

test.each([16, 64])('a DDS of 32 px is made again from its source for a limit of %i', async (maxTextureSize) => {
  const first = await converted(model({ maps: await solidMaps(64) }).document, { maxTextureSize: 32 });
  const glb = await converted(first.path, { maxTextureSize });
  const { baseColorTexture, orm, packedNormal } = glb.slots();
  expect([baseColorTexture, orm, packedNormal].map((info) => ddsHeader(glb.dds(info)).width)).toEqual(
    Array(3).fill(maxTextureSize),
  );
  expect(glb.json.images).toHaveLength(first.json.images.length);
});

import { EXTTextureWebP, KHRMaterialsClearcoat } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import sharp from 'sharp';
import { converted, ddsHeader, expectTexels, NRM, ORM } from '../helpers/glb';
import { accessor, addPart, model, png, solidMaps } from '../helpers/models';

const ddsImages = ({ json }) => json.images.filter(({ mimeType }) => mimeType === 'image/vnd-ms.dds');

describe('packed channels', () => {
  test('each slot has its layout and format', async () => {
    const glb = await converted(model({ maps: await solidMaps() }).document, { platform: 'all' });
    const slots = glb.slots();
    for (const [slot, format, texel] of [
      ['baseColorTexture', 99, [200, 100, 50]],
      ['emissiveTexture', 99, [10, 20, 30]],
      ['orm', 98, [40, 90, 170]],
      ['rmo', 98, [90, 170, 40]],
      ['packedNormal', 'BC5U', [204, 128]],
      ['nrm', 98, [204, 128, 90, 170]],
    ]) {
      const dds = glb.dds(slots[slot]);
      expect(ddsHeader(dds)).toEqual({ width: 8, height: 8, mips: 4, format });
      for (const mip of [0, 3]) expectTexels(dds, texel, { mip });
    }
  });

  test.each([
    ['desktop', '1709', ['orm', 'rmo', 'packedNormal']],
    ['desktop', '1803', ['orm', 'packedNormal']],
    ['holographic', '1709', ['nrm']],
    ['all', '1809', ['orm', 'packedNormal', 'nrm']],
  ])('%s from %s gets %j', async (platform, minVersion, expected) => {
    const slots = (await converted(model({ maps: await solidMaps() }).document, { platform, minVersion })).slots();
    expect(['orm', 'rmo', 'packedNormal', 'nrm'].filter((slot) => slots[slot])).toEqual(expected);
  });

  test('missing maps pack as 255, and a missing normal as 128', async () => {
    const { metallicRoughness, occlusion, normal } = await solidMaps();
    const { document } = model({ maps: { metallicRoughness } });
    addPart(document, { maps: { occlusion } });
    addPart(document, { maps: { normal } });
    const glb = await converted(document, { platform: 'all' });
    expectTexels(glb.dds(glb.slots(0).orm), [255, 90, 170]);
    expectTexels(glb.dds(glb.slots(0).nrm), [128, 128, 90, 170]);
    expectTexels(glb.dds(glb.slots(1).orm), [40, 255, 255]);
    expectTexels(glb.dds(glb.slots(2).nrm), [204, 128, 255, 255]);
    expect([glb.slots(0).packedNormal, glb.slots(1).nrm, glb.slots(2).orm]).toEqual([undefined, undefined, undefined]);
  });

  test('a material with nothing to pack gets neither extension', async () => {
    const { baseColor } = await solidMaps();
    const { json } = await converted(model({ maps: { baseColor } }).document, { platform: 'all' });
    expect(json.materials[0].extensions).toBeUndefined();
    expect(json.extensionsUsed).toEqual(['MSFT_texture_dds']);
  });

  test('normal scale and occlusion strength are baked in', async () => {
    const { document, material } = model({ maps: await solidMaps() });
    material.setNormalScale(0.5).setOcclusionStrength(0.4);
    const glb = await converted(document, { platform: 'all' });
    // 255 + 0.4 × (40 - 255) = 169; and (0.3, 0, 0.8) at unit length has X = 0.351.
    expectTexels(glb.dds(glb.slots().orm), [169, 90, 170]);
    expectTexels(glb.dds(glb.slots().packedNormal), [172, 128]);
    expectTexels(glb.dds(glb.slots().nrm), [172, 128]);
    expect([glb.slots().normalTexture.scale, glb.slots().occlusionTexture.strength]).toEqual([0.5, 0.4]);
  });

  test('a normal survives where metallic is 0', async () => {
    const maps = { normal: await png(32, 32, [204, 128, 230]), metallicRoughness: await png(32, 32, [0, 90, 0]) };
    const glb = await converted(model({ maps }).document, { platform: 'holographic', maxTextureSize: 8 });
    expectTexels(glb.dds(glb.slots().nrm), [204, 128, 90, 0], { mip: 1 });
  });

  test('sources of unequal size are brought to the larger', async () => {
    const maps = { occlusion: await png(4, 4, [40, 0, 0]), metallicRoughness: await png(32, 16, [0, 90, 170]) };
    const glb = await converted(model({ maps }).document);
    expect(ddsHeader(glb.dds(glb.slots().orm))).toMatchObject({ width: 32, height: 16 });
    expectTexels(glb.dds(glb.slots().orm), [40, 90, 170]);
  });

  test('a packed texture keeps the sampler of its source, and differing ones are reported', async () => {
    const { document, material } = model({ maps: await solidMaps() });
    material.getMetallicRoughnessTextureInfo().setWrapS(33071).setMagFilter(9728);
    material.getNormalTextureInfo().setWrapT(33648);
    const glb = await converted(document);
    const samplerOf = (info) => glb.json.samplers[glb.json.textures[info.index].sampler];
    expect(samplerOf(glb.slots().rmo)).toEqual({ magFilter: 9728, wrapS: 33071, wrapT: 10497 });
    expect(samplerOf(glb.slots().packedNormal)).toEqual({ wrapS: 10497, wrapT: 33648 });
    expect(glb.codes).toContain('SAMPLERS_DIFFER');
  });

  test('a map on other UVs than the base colour is left out, with a warning', async () => {
    const { document, material, primitive } = model({ maps: await solidMaps() });
    primitive.setAttribute('TEXCOORD_1', accessor(document, 'VEC2', Array(8).fill(0.5)));
    material.getOcclusionTextureInfo().setTexCoord(1);
    material.getNormalTextureInfo().setTexCoord(1);
    const glb = await converted(document);
    expectTexels(glb.dds(glb.slots().orm), [255, 90, 170]);
    expectTexels(glb.dds(glb.slots().packedNormal), [128, 128]);
    expect(glb.slots().occlusionTexture.texCoord).toBe(1);
    expect(glb.codes).toContain('UV_MAPPINGS_DIFFER');
  });
});

describe('sharing', () => {
  test('equal sources are encoded and stored once, across materials and levels', async () => {
    const { document } = model({ maps: await solidMaps() });
    addPart(document, { maps: await solidMaps() });
    const glb = await converted(document, { levels: [model({ maps: await solidMaps() }).document] });
    expect(glb.json.materials).toHaveLength(3);
    expect(glb.report.textures).toHaveLength(5);
    // Five sources, five DDS files, and fallbacks for ORM and RMO.
    expect(glb.json.images).toHaveLength(12);
  });

  test('one image used as colour and as data gets two DDS files', async () => {
    const image = await png(8, 8, [40, 90, 170]);
    const glb = await converted(
      model({ maps: { baseColor: image, metallicRoughness: image, occlusion: image } }).document,
      { minVersion: '1803' },
    );
    const { baseColorTexture, orm, occlusionTexture } = glb.slots();
    expect([baseColorTexture, orm].map((info) => ddsHeader(glb.dds(info)).format)).toEqual([99, 98]);
    expect(glb.json.textures[occlusionTexture.index].extensions).toBeUndefined();
    expect(glb.json.images).toHaveLength(3);
  });
});

describe('fallbacks', () => {
  test('sources stay byte for byte, and a packed texture falls back on a PNG of its channels', async () => {
    const maps = await solidMaps(32);
    const glb = await converted(model({ maps }).document, { maxTextureSize: 16 });
    const slots = glb.slots();
    expect(glb.fallback(slots.baseColorTexture).equals(maps.baseColor)).toBe(true);
    expect(glb.fallback(slots.packedNormal).equals(maps.normal)).toBe(true);
    const { data, info } = await sharp(glb.fallback(slots.rmo)).raw().toBuffer({ resolveWithObject: true });
    expect([info.width, info.height, ...data.subarray(0, 3)]).toEqual([16, 16, 90, 170, 40]);
    expect(glb.json.extensionsRequired).toBeUndefined();
  });

  test('a WebP source gets a PNG fallback', async () => {
    const webp = await sharp(await png(8, 8, [200, 100, 50]))
      .webp({ lossless: true })
      .toBuffer();
    const { document, material } = model({ maps: { baseColor: webp } });
    material.getBaseColorTexture().setMimeType('image/webp');
    document.createExtension(EXTTextureWebP).setRequired(true);
    const glb = await converted(document);
    expect(glb.json.extensionsUsed).toEqual(['MSFT_texture_dds']);
    expect((await sharp(glb.fallback(glb.slots().baseColorTexture)).metadata()).format).toBe('png');
  });

  test('with replaceTextures only DDS stays, and core slots share the packed textures', async () => {
    const { document, material } = model({ maps: await solidMaps() });
    material.setNormalScale(0.5).setOcclusionStrength(0.4);
    const glb = await converted(document, { replaceTextures: true });
    const slots = glb.slots();
    expect(ddsImages(glb)).toEqual(glb.json.images);
    expect(glb.json.images).toHaveLength(5);
    expect(glb.json.textures.filter((texture) => 'source' in texture)).toEqual([]);
    expect(glb.json.extensionsRequired).toEqual(['MSFT_texture_dds']);
    expect([slots.metallicRoughnessTexture, slots.occlusionTexture, slots.normalTexture]).toEqual([
      slots.orm,
      slots.orm,
      slots.packedNormal,
    ]);
  });

  test('for HoloLens alone, core slots that have no DDS go', async () => {
    const glb = await converted(model({ maps: await solidMaps() }).document, {
      replaceTextures: true,
      platform: 'holographic',
    });
    const { metallicRoughnessTexture, occlusionTexture, normalTexture } = glb.slots();
    expect([metallicRoughnessTexture, occlusionTexture, normalTexture]).toEqual([undefined, undefined, undefined]);
    expect(glb.json.extensionsUsed).toEqual([NRM, 'MSFT_texture_dds']);
    expect(glb.json.extensionsUsed).not.toContain(ORM);
    expect(glb.codes).toContain('OCCLUSION_DROPPED');
  });

  test('with replaceTextures the maps of other extensions become DDS too', async () => {
    const { document, material } = model();
    const texture = document
      .createTexture()
      .setImage(await png(8, 8, [77, 0, 0]))
      .setMimeType('image/png');
    material.setExtension(
      'KHR_materials_clearcoat',
      document.createExtension(KHRMaterialsClearcoat).createClearcoat().setClearcoatTexture(texture),
    );
    const glb = await converted(document, { replaceTextures: true });
    expect(ddsImages(glb)).toEqual(glb.json.images);
    expectTexels(glb.dds(glb.json.materials[0].extensions.KHR_materials_clearcoat.clearcoatTexture), [77, 0, 0]);
  });
});

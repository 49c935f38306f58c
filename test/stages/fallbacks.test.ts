import { expect, test } from '@jest/globals';
import sharp from 'sharp';
import { compressTextures, encodeGlb, getDds, packTextures } from '../../dist/index.js';
import { converted, ddsHeader, editGlb, expectTexels } from '../helpers/glb';
import { addPart, model, png, solidMaps } from '../helpers/models';
import { validatorErrors } from '../helpers/validator';

const noise = (seed) => (x, y) =>
  [0, 1, 2].map((channel) => Math.imul(x * 7919 + y * y * 31 + channel * x * y + seed, 2654435761) >>> 24);

async function describeImage(bytes) {
  const { format, width } = await sharp(bytes).metadata();
  return `${format} ${width}`;
}

async function buildLargeMaps() {
  const { document } = model({
    maps: { baseColor: await png(700, 700, noise(1)), normal: await png(256, 256, [128, 128, 255]) },
  });
  addPart(document, { maps: { baseColor: await png(256, 256, [9, 9, 9, 99]) } }).material.setAlphaMode('BLEND');
  return document;
}

const listFallbacks = (glb) =>
  Promise.all(
    [glb.slots().baseColorTexture, glb.slots().normalTexture, glb.slots(1).baseColorTexture].map((info) =>
      describeImage(glb.fallback(info)),
    ),
  );

test('fallbacks stay as they came, and the report says about what small ones would save', async () => {
  const options = { maxTextureSize: 128, quality: 'fast' };
  const [kept, small] = [
    await converted(await buildLargeMaps(), options),
    await converted(await buildLargeMaps(), { ...options, fallbacks: 'small' }),
  ];
  expect(await listFallbacks(kept)).toEqual(['png 700', 'png 256', 'png 256']);
  expect(await listFallbacks(small)).toEqual(['jpeg 128', 'png 128', 'png 128']);
  expect(small.dds(small.slots().baseColorTexture).equals(kept.dds(kept.slots().baseColorTexture))).toBe(true);
  const { value } = kept.report.findings.find(({ code }) => code === 'FALLBACKS_LARGE');
  expect(value / (kept.bytes.length - small.bytes.length)).toBeCloseTo(1, 1);
  expect(small.codes).not.toContain('FALLBACKS_LARGE');
  expect((await converted(small.path, { ...options, fallbacks: 'small' })).bytes.equals(small.bytes)).toBe(true);
});

test('a fallback that has to be encoded is made at the size of its DDS', async () => {
  const { document, material } = model({ maps: { baseColor: await png(256, 256, [200, 100, 50]) } });
  const texture = material.getBaseColorTexture();
  texture.setImage(await sharp(texture.getImage()).webp({ lossless: true }).toBuffer()).setMimeType('image/webp');
  const glb = await converted(document, { maxTextureSize: 64 });
  expect(await describeImage(glb.fallback(glb.slots().baseColorTexture))).toBe('png 64');
});

test('-plain writes core glTF: the best level, with images at the texture size', async () => {
  const options = { levels: [model().document, model().document], platform: 'all', replaceTextures: true };
  for (const source of [
    await buildLargeMaps(),
    (await converted(await buildLargeMaps(), { ...options, maxTextureSize: 256, quality: 'fast' })).path,
  ]) {
    const glb = await converted(source, { plain: true, maxTextureSize: 128 });
    expect(JSON.stringify(glb.json)).not.toMatch(/MSFT_|dds/);
    expect(await listFallbacks(glb)).toEqual(['png 128', 'png 128', 'png 128']);
    expect([glb.report.ok, glb.json.nodes.filter(({ mesh }) => mesh !== undefined).length]).toEqual([true, 2]);
    expect(glb.codes.filter((code) => /PLAIN|MISSING/.test(code))).toEqual(
      typeof source === 'string' ? ['PLAIN_LEVELS_REMOVED'] : [],
    );
  }
  const { report } = await converted(model({ triangles: 800, rows: 20 }).document, {
    plain: true,
    fit: true,
    maxTriangles: 100,
  });
  expect(report.levels.map(({ triangles }) => triangles <= 100)).toEqual([true]);
});

test.each([1, 4])('a blank fallback of %i px does not replace the DDS beside it', async (side) => {
  const first = await converted(model({ maps: await solidMaps(64) }).document);
  const blank = Buffer.from(await png(side, side, [255, 255, 255])).toString('base64');
  editGlb(
    first.path,
    ({ json }) =>
      (json.images = json.images.map((image) =>
        image.mimeType === 'image/png' ? { uri: `data:image/png;base64,${blank}` } : image,
      )),
  );
  await expectFromDds(await converted(first.path), 'FALLBACK_REPLACED');
});

test('missing fallbacks are made again from the DDS files', async () => {
  const first = await converted(model({ maps: await solidMaps(64) }).document);
  editGlb(
    first.path,
    ({ json }) =>
      (json.images = json.images.map((image) => (image.mimeType === 'image/png' ? { uri: 'absent.png' } : image))),
  );
  await expectFromDds(await converted(first.path), 'FALLBACK_MISSING');
});

async function expectFromDds(glb, code) {
  expect(glb.codes).toContain(code);
  expectTexels(glb.dds(glb.slots().baseColorTexture), [200, 100, 50]);
  expectTexels(glb.dds(glb.slots().orm), [40, 90, 170]);
  expect(await describeImage(glb.fallback(glb.slots().baseColorTexture))).toBe('png 64');
}

test('a DDS that is too large loses its top mips, and is not encoded again', async () => {
  const options = { replaceTextures: true, quality: 'fast' };
  const large = await converted(model({ maps: { baseColor: await png(128, 128, noise(3)) } }).document, options);
  const small = await converted(large.path, { ...options, maxTextureSize: 32 });
  const [before, after] = [large, small].map((glb) => glb.dds(glb.slots().baseColorTexture));
  expect(ddsHeader(after).width).toBe(32);
  expect(before.subarray(148 - after.length).equals(after.subarray(148))).toBe(true);
});

async function shrunk(maxImageBytes) {
  const { document, material } = model({ maps: { baseColor: await png(512, 512, noise(1)) } });
  const small = addPart(document, { maps: { baseColor: await png(128, 128, noise(2)) } }).material;
  const findings = [];
  const onFinding = (finding) => finding.code === 'FIT_TEXTURES_SHRUNK' && findings.push(finding.severity);
  const options = { maxTextureSize: 256, threads: 1, quality: 'fast', maxImageBytes, onFinding };
  await document.transform(packTextures(options), compressTextures(options));
  expect(await validatorErrors(await encodeGlb(document))).toEqual([]);
  expect(
    document
      .getRoot()
      .listTextures()
      .reduce((sum, texture) => sum + texture.getImage().length, 0),
  ).toBeLessThanOrEqual(maxImageBytes);
  const sides = [material, small]
    .map((each) => each.getBaseColorTexture())
    .map((texture) => [texture, getDds(texture)].map((image) => image.getSize()[0]));
  return { sides, findings };
}

test('under a limit on bytes, the fallbacks shrink first, and then the largest DDS', async () => {
  expect(await shrunk(2_000_000)).toEqual({
    sides: [
      [512, 256],
      [128, 128],
    ],
    findings: [],
  });
  expect(await shrunk(400_000)).toEqual({
    sides: [
      [256, 256],
      [128, 128],
    ],
    findings: ['info'],
  });
  expect(await shrunk(100_000)).toEqual({
    sides: [
      [48, 224],
      [72, 128],
    ],
    findings: ['warning'],
  });
});

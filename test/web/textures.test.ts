import { expect, test } from '@jest/globals';
import { read } from 'ktx-parse';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { decodeImage } from '../../dist/image/decode.js';
import { check, convert } from '../../dist/index.js';
import { allot } from '../../dist/stages/textures/allot.js';
import { Model, plane, range, seeded } from '../fit/models';
import { run } from '../helpers/command';
import { converted } from '../helpers/glb';
import { png } from '../helpers/models';

const WEB = { profile: 'web' };
const NEAREST = 9728;

/** A square for each of the functions, which fill a material's slots. */
async function squares(...fills) {
  const model = new Model();
  for (const [at, fill] of fills.entries()) {
    const material = model.material();
    await fill(material, model);
    model.node({ mesh: model.mesh(plane(), material), at: [at, 0, 0] });
  }
  return model.document;
}
const withMap = (slot, side, texelAt) => async (material, model) =>
  material[`set${slot}Texture`](await model.texture(side, texelAt));

function grain(seed, amount = 40) {
  const random = seeded(seed);
  return (u, v) => [100 + 80 * Math.sin(9 * u), 100 + 80 * v, 120].map((c) => c + amount * random()).concat(255);
}
const smooth = (u, v) => [128 + 100 * Math.sin(3 * u), 60 + 100 * v, 90, 255];

const pixelsOf = async (bytes) => sharp(bytes).ensureAlpha().raw().toBuffer();
const sourceOf = (document) => pixelsOf(document.getRoot().listTextures()[0].getImage());
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const errorsOf = (a, b, channel) => range(a.length / 4).map((n) => Math.abs(a[4 * n + channel] - b[4 * n + channel]));

test.each(['webp', 'jpeg'])('as %s, bumps of one texel keep their direction', async (textureFormat) => {
  const random = seeded(1);
  const bump = () => {
    const [x, y] = [random() - 0.5, random() - 0.5];
    return [x, y, Math.sqrt(1 - x * x - y * y)].map((value) => Math.round(127.5 + 127.5 * value)).concat(255);
  };
  const document = await squares(withMap('Normal', 192, bump));
  const [before, glb] = [await sourceOf(document), await converted(document, { ...WEB, textureFormat })];
  const after = await pixelsOf(glb.image(0));
  const [x, y, z] = [0, 1, 2].map((channel) => errorsOf(before, after, channel));
  const degrees = x.map((_, n) => (Math.hypot(x[n], y[n], z[n]) / 127.5) * (180 / Math.PI));
  expect(percentile(degrees, 0.99)).toBeLessThan(3.2);
});

test.each(['webp', 'jpeg'])('as %s, fine roughness does not leak into metalness', async (textureFormat) => {
  const random = seeded(2);
  const document = await squares(withMap('MetallicRoughness', 192, () => [255, 255 * random(), 0, 255]));
  const [before, glb] = [await sourceOf(document), await converted(document, { ...WEB, textureFormat })];
  const after = await pixelsOf(glb.image(0));
  for (const channel of [0, 1, 2]) expect(percentile(errorsOf(before, after, channel), 0.99)).toBeLessThanOrEqual(8);
});

test.each(['webp', 'jpeg', 'ktx2'])('as %s, a palette and pixel art stay exact', async (textureFormat) => {
  const random = seeded(3);
  const colors = range(6).map(() => range(3).map(() => Math.floor(255 * random())));
  const images = [await png(6, 1, (x) => colors[x]), await png(190, 170, () => colors[Math.floor(6 * random())])];
  const fills = images.map((image) => (material, { document }) => {
    material.setBaseColorTexture(document.createTexture().setMimeType('image/png').setImage(image));
    material.getBaseColorTextureInfo().setMagFilter(NEAREST);
  });
  const glb = await converted(await squares(...fills), { ...WEB, textureFormat });
  const texelsOf = async (each) => (await Promise.all(each.map(pixelsOf))).map((data) => data.toString('hex')).sort();
  expect(await texelsOf([glb.image(0), glb.image(1)])).toEqual(await texelsOf(images));
});

test('an image that is smaller without loss is stored so', async () => {
  const stripes = (u) => (Math.round(256 * u) % 2 ? [220, 0, 0, 255] : [0, 0, 220, 255]);
  const document = await squares(withMap('BaseColor', 256, stripes));
  const before = await sourceOf(document);
  expect((await pixelsOf((await converted(document, WEB)).image(0))).equals(before)).toBe(true);
});

test('jpeg needs no extension, and keeps alpha in a PNG', async () => {
  const clear = async (material, model) =>
    withMap('BaseColor', 160, (u, v) => grain(5)(u, v).with(3, 255 * u))(material.setAlphaMode('BLEND'), model);
  const document = await squares(withMap('BaseColor', 160, grain(4, 10)), clear);
  const { json } = await converted(document, { ...WEB, plain: true, textureFormat: 'jpeg' });
  expect(json.images.map(({ mimeType }) => mimeType).sort()).toEqual(['image/jpeg', 'image/png']);
  expect(json.extensionsUsed).toBeUndefined();
});

const ETC1S = 163;
const UASTC = 166;
const modelOf = (glb, info) =>
  read(glb.image(glb.json.textures[info.index].extensions.KHR_texture_basisu.source)).dataFormatDescriptor[0];

test.each([
  [{}, UASTC],
  [{ quality: 'fast' }, ETC1S],
  [{ maxFileSize: '8kB' }, ETC1S],
])('with %j, the colour of a KTX2 file has the model %d, and its data UASTC', async (options, colorModel) => {
  const both = async (...args) => {
    await withMap('BaseColor', 90, smooth)(...args);
    await withMap('MetallicRoughness', 64, smooth)(...args);
  };
  const glb = await converted(await squares(both), { ...WEB, textureFormat: 'ktx2', ...options });
  expect(glb.json.extensionsRequired).toContain('KHR_texture_basisu');
  expect(modelOf(glb, glb.slots().baseColorTexture)).toMatchObject({ colorModel, transferFunction: 2 });
  expect(modelOf(glb, glb.slots().metallicRoughnessTexture)).toMatchObject({ colorModel: UASTC, transferFunction: 1 });
  expect(glb.report.images).toMatchObject([{ format: 'KTX2', width: 92, mips: 7 }, { gpuBytes: 5488 }]);
});

test('the strips of a UASTC texture join up, on any number of threads and in silence', async () => {
  // Only the last strip has alpha.
  const cutout = (material, model) =>
    withMap('BaseColor', 420, (u, v) => smooth(u, v).with(3, v > 0.9 ? 0 : 255))(material.setAlphaMode('MASK'), model);
  const document = await squares(cutout);
  const before = await sourceOf(document);
  const glb = await converted(document, { ...WEB, textureFormat: 'ktx2', quality: 'fast' });
  const after = (await decodeImage(glb.image(0))).data;
  expect(percentile(errorsOf(before, after, 3), 1)).toBeLessThan(8);
  expect(percentile(errorsOf(before, after, 1), 0.85)).toBeLessThan(3);

  const flags = '-profile web -texture-format ktx2 -quality fast -threads 2 -json'.split(' ');
  const { stdout } = run('.', [glb.report.input, ...flags]);
  expect(readFileSync(JSON.parse(stdout).output).equals(glb.bytes)).toBe(true);
});

test.each([
  [{ textureFormat: 'ktx2' }, /-texture-format is for -profile web/],
  [{ ...WEB, plain: true, textureFormat: 'webp' }, /-plain writes only PNG and JPEG/],
])('%j is refused', async (options, message) => {
  await expect(convert('a.glb', options)).rejects.toThrow(message);
});

const sharpAndSmooth = () => squares(withMap('BaseColor', 256, grain(6)), withMap('BaseColor', 256, smooth));

test.each([
  [WEB, 400_000],
  [{ ...WEB, textureFormat: 'ktx2' }, 100_000],
  [{ platform: 'all' }, 100_000],
])('with %j, the texture that loses least gives way to %d bytes on the GPU', async (options, maxGpuMemory) => {
  const glb = await converted(await sharpAndSmooth(), { ...options, quality: 'fast', fit: true, maxGpuMemory });
  const { gpuBytes, images, textures, ok } = glb.report;
  expect(ok).toBe(true);
  expect(gpuBytes.after).toBeLessThanOrEqual(maxGpuMemory);
  expect(gpuBytes.after).toBeGreaterThan(0.9 * maxGpuMemory);
  const [detailed, even] = (images ?? textures).filter(({ slots }) => slots[0] === 'baseColorTexture');
  expect(detailed.width).toBe(256);
  expect(even.width).toBeLessThan(128);
  expect((await check(glb.path)).ok).toBe(true);
});

test('without -fit, GPU memory is a limit, which the file remembers', async () => {
  const glb = await converted(await sharpAndSmooth(), { ...WEB, maxGpuMemory: '500kB' });
  const remedy = 'convert with -fit -profile web -max-gpu-memory 500000';
  expect(glb.report.findings).toMatchObject([{ code: 'GPU_MEMORY_LIMIT', limit: 500_000, remedy }]);
  expect((await check(glb.path)).ok).toBe(false);
  expect((await check(glb.path, { maxGpuMemory: '1MB' })).ok).toBe(true);
});

test.each([{ plain: true }, {}, { textureFormat: 'jpeg' }])('with %j a budget of bytes is used', async (options) => {
  const document = await squares(withMap('BaseColor', 300, grain(7, 90)), withMap('Normal', 128, grain(8)));
  const { bytes } = await converted(document, { ...WEB, ...options, fit: true, maxFileSize: 36_000 });
  expect(bytes.length).toBeLessThanOrEqual(36_000);
  expect(bytes.length).toBeGreaterThan(28_000);
});

test.each([
  [20, [10, 10]],
  [15, [10, 5]],
  [12, [10, 1]],
  [7, [5, 1]],
  [0, [1, 1]],
])('a budget of %d goes where most would be lost', (budget, costs) => {
  const item = (weight) => [10, 5, 1].map((cost) => ({ cost, loss: weight * (10 - cost) }));
  expect(allot([item(9), item(1)], ({ cost }) => cost, budget).map(({ cost }) => cost)).toEqual(costs);
});

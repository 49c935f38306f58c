import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import sharp from 'sharp';
import { resampleChain } from '../../dist/image/resize.js';
import { converted, ddsHeader, decodeMip, expectTexels } from '../helpers/glb';
import { checker, model, png } from '../helpers/models';

async function baseColorDds(image, options = {}, shape = (material) => material) {
  const { document, material } = model({ maps: { baseColor: image } });
  shape(material);
  const glb = await converted(document, options);
  return glb.dds(glb.slots().baseColorTexture);
}

test.each([
  [513, 513, 512, 512, 512, 10],
  [30, 10, 512, 32, 12, 6],
  [1, 1, 512, 4, 4, 3],
  [1000, 3, 100, 100, 4, 7],
  [300, 200, 64, 64, 44, 7],
])(
  '%i×%i with a limit of %i becomes %i×%i with %i mips',
  async (sourceWidth, sourceHeight, maxTextureSize, width, height, mips) => {
    const dds = await baseColorDds(await png(sourceWidth, sourceHeight, [9, 99, 199]), { maxTextureSize });
    expect(ddsHeader(dds)).toEqual({ width, height, mips, format: 99 });
    expect(decodeMip(dds, mips - 1)).toMatchObject({ width: 1, height: 1 });
    expectTexels(dds, [9, 99, 199], { mip: mips - 1 });
  },
);

test('the BC7 header has the fields that Microsoft writes', async () => {
  const dds = await baseColorDds(await png(16, 8, [1, 2, 3]));
  const fields = [4, 8, 20, 24, 108, 132, 136, 140, 144].map((offset) => dds.readUInt32LE(offset));
  expect(fields).toEqual([124, 0xa1007, 128, 1, 0x401008, 3, 0, 1, 0]);
  expect(dds).toHaveLength(148 + 16 * (8 + 2 + 1 + 1 + 1));
});

test('colour is averaged in linear light, and data as numbers', async () => {
  const image = await png(16, 16, checker([0, 0, 0], [255, 255, 255]));
  const glb = await converted(model({ maps: { baseColor: image, metallicRoughness: image } }).document);
  expectTexels(glb.dds(glb.slots().baseColorTexture), [188, 188, 188], { mip: 1 });
  expectTexels(glb.dds(glb.slots().orm), [255, 128, 128], { mip: 1 });
});

test('alpha weights colour only where the material reads it', async () => {
  const image = await png(16, 16, checker([255, 0, 0, 255], [0, 255, 0, 0]));
  expectTexels(await baseColorDds(image, {}, (material) => material.setAlphaMode('BLEND')), [255, 0, 0, 128], {
    mip: 1,
    within: 2,
  });
  expectTexels(await baseColorDds(image), [188, 188, 0, 255], { mip: 1 });
});

test('a fully transparent area keeps its colour', async () => {
  const dds = await baseColorDds(await png(16, 16, [30, 160, 90, 0]), {}, (material) => material.setAlphaMode('BLEND'));
  expectTexels(dds, [30, 160, 90, 0], { mip: 2 });
});

test.each([
  ['thin stripes', (x) => x % 4 === 0, 0.5, 0.25],
  ['scattered leaves', (x, y) => (Math.imul(x * 73 + y * 151, 2654435761) >>> 0) % 100 < 30, 0.75, 0.3],
])('a mask of %s keeps its coverage down the chain', async (_, isDrawn, cutoff, coverage) => {
  const image = await png(128, 128, (x, y) => [60, 140, 40, isDrawn(x, y) ? 255 : 0]);
  const dds = await baseColorDds(image, { maxTextureSize: 64 }, (material) =>
    material.setAlphaMode('MASK').setAlphaCutoff(cutoff),
  );
  for (const mip of [0, 1, 2, 3]) {
    const alphas = decodeMip(dds, mip).data.filter((_, at) => at % 4 === 3);
    expect(alphas.filter((alpha) => alpha / 255 >= cutoff).length / alphas.length).toBeCloseTo(coverage, 1);
  }
});

test('opaque blocks of a masked material decode to 255 exactly', async () => {
  const image = await png(32, 32, (x, y) => [x * 8, y * 6 + 2, (x * y) % 254, x < 16 ? 255 : 0]);
  const { data } = decodeMip(await baseColorDds(image, {}, (material) => material.setAlphaMode('MASK')));
  expect(new Set(data.filter((_, at) => at % 4 === 3 && (at >> 2) % 32 < 16))).toEqual(new Set([255]));
});

test('normals are renormalised, and NRM gains the roughness that they lose', async () => {
  // (0.6, 0, 0.8) and (0, 0.6, 0.8) average to (0.3, 0.3, 0.8), of length 0.9055, so X = Y = 0.331, or 170.
  // The variance is 0.0945 / 0.9055, and (0.2⁴ + 2 × 0.1043)^¼ = 0.677, or 173.
  const normal = await png(16, 16, checker([204, 128, 230], [128, 204, 230]));
  const maps = { normal, metallicRoughness: await png(16, 16, [0, 51, 0]) };
  const glb = await converted(model({ maps }).document, { platform: 'all' });
  const { packedNormal, nrm, orm } = glb.slots();
  expectTexels(glb.dds(packedNormal), [170, 170], { mip: 1 });
  expectTexels(glb.dds(nrm), [170, 170, 173, 0], { mip: 2, within: 2 });
  expect(Math.abs(decodeMip(glb.dds(nrm)).data[2] - 51)).toBeLessThanOrEqual(1);
  expectTexels(glb.dds(orm), [255, 51, 0], { mip: 1 });
});

test('ICC profiles and EXIF orientation are ignored', async () => {
  const plain = await png(8, 4, (x) => (x < 4 ? [200, 40, 40] : [40, 40, 200]));
  const tagged = await sharp(plain).withMetadata({ orientation: 6, icc: 'p3' }).png().toBuffer();
  const stored = await sharp(tagged, { ignoreIcc: true }).raw().toBuffer();
  const { width, data } = decodeMip(await baseColorDds(tagged));
  expect(width).toBe(8);
  [0, 1, 2].forEach((channel) => expect(Math.abs(data[channel] - stored[channel])).toBeLessThanOrEqual(1));
  expect(Math.abs(stored[0] - 200)).toBeGreaterThan(5);
});

test('resampling to the same size changes no byte, and to any size keeps the mean', () => {
  const side = fc.integer({ min: 1, max: 40 });
  const image = fc
    .record({ width: side, height: side })
    .chain((size) =>
      fc
        .uint8Array({ minLength: size.width * size.height * 4, maxLength: size.width * size.height * 4 })
        .map((data) => ({ ...size, data })),
    );
  const mean = ({ data }) => data.reduce((sum, value) => sum + value, 0) / data.length;
  fc.assert(
    fc.property(image, side, side, (source, width, height) => {
      for (const filter of [{ kind: 'data' }, { kind: 'color', alpha: true }]) {
        expect([...resampleChain(source, [source], filter)[0].data]).toEqual([...source.data]);
      }
      const smaller = { width: Math.min(width, source.width + 3), height: Math.min(height, source.height + 3) };
      expect(Math.abs(mean(resampleChain(source, [smaller], { kind: 'data' })[0]) - mean(source))).toBeLessThanOrEqual(
        0.51,
      );
    }),
    { seed: 7, numRuns: 60 },
  );
});

test('a real enlargement is interpolated', () => {
  const source = { width: 2, height: 1, data: Uint8Array.of(0, 0, 0, 0, 200, 0, 0, 0) };
  const [{ data }] = resampleChain(source, [{ width: 8, height: 8 }], { kind: 'data' });
  expect([...data.subarray(7 * 32).filter((_, at) => at % 4 === 0)]).toEqual([0, 0, 25, 75, 125, 175, 200, 200]);
});

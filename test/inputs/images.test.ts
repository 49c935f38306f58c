import { describe, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { decodeImage, sniffImage } from '../../dist/image/decode.js';
import { describeWithPillow, python } from '../helpers/environment';
import { fromGlb, quad } from './builders/gltf';
import { blockDds, bmp, ktx2, paint, plainDds, png, QUADRANT_COLORS, quadrants, tga, toSharp } from './builders/images';
import { convertFiles } from './reading';

const [WIDTH, HEIGHT] = [24, 16];
const image = quadrants(WIDTH, HEIGHT);
const odd = quadrants(7, 5);
const via = (edit) => () => edit(toSharp(image)).toBuffer();

/** The largest difference from the expected colour at the middle of a quadrant. */
function worstError({ width, height, data }, colors = QUADRANT_COLORS) {
  return Math.max(
    ...colors.flatMap((color, at) => {
      const texel =
        (Math.floor(height * (at < 2 ? 0.25 : 0.75)) * width + Math.floor(width * (at % 2 ? 0.75 : 0.25))) * 4;
      return [...color, 255].map((value, channel) => Math.abs(data[texel + channel] - value));
    }),
  );
}

const FORMS = [
  ['PNG', 'image/png', via((source) => source.png()), 0],
  ['palette PNG', 'image/png', via((source) => source.png({ palette: true })), 0],
  ['interlaced PNG', 'image/png', via((source) => source.png({ progressive: true })), 0],
  ['16-bit PNG', 'image/png', via((source) => source.toColourspace('rgb16').png()), 0],
  ['JPEG', 'image/jpeg', via((source) => source.jpeg({ quality: 100 })), 4],
  ['progressive JPEG', 'image/jpeg', via((source) => source.jpeg({ quality: 100, progressive: true })), 4],
  [
    'JPEG marked as turned',
    'image/jpeg',
    via((source) => source.withMetadata({ orientation: 6 }).jpeg({ quality: 100 })),
    4,
  ],
  ['lossless WebP', 'image/webp', via((source) => source.webp({ lossless: true })), 0],
  ['lossy WebP', 'image/webp', via((source) => source.webp({ quality: 100 })), 8],
  ['AVIF', 'image/avif', via((source) => source.avif({ quality: 100 })), 4],
  ['GIF', 'image/gif', via((source) => source.gif()), 0],
  ['TIFF', 'image/tiff', via((source) => source.tiff({ compression: 'lzw' })), 0],
  ['ETC1S KTX2', 'image/ktx2', () => ktx2(image, { isUASTC: false }), 8],
  ['UASTC KTX2', 'image/ktx2', () => ktx2(image, { isUASTC: true, needSupercompression: false }), 0],
  ['UASTC KTX2 with Zstandard', 'image/ktx2', () => ktx2(image, { isUASTC: true, needSupercompression: true }), 0],
  ...['bc1', 'bc3', 'bc7'].map((format) => [`${format} DDS`, 'image/vnd-ms.dds', () => blockDds(image, format), 1]),
  ['uncompressed DDS', 'image/vnd-ms.dds', () => plainDds(image), 0],
  ['TGA', 'image/x-tga', () => tga(image), 0],
  ['BMP', 'image/bmp', () => bmp(image), 0],
];

describe.each(FORMS)('%s', (form, mimeType, make, tolerance) => {
  test('is recognised and decoded', async () => {
    const bytes = await make();
    const isInterlaced = form === 'interlaced PNG' || undefined;
    expect(sniffImage(bytes)).toEqual({ mimeType, width: WIDTH, height: HEIGHT, isInterlaced });
    expect(worstError(await decodeImage(bytes))).toBeLessThanOrEqual(tolerance);
  });

  test('converts under the name .png, with a PNG or JPEG fallback', async () => {
    const { json, bin } = fromGlb(
      (await convertFiles({ 'm.gltf': quad().withImage('a.png').gltf(), 'a.png': await make() })).glb,
    );
    const fallback = json.images[json.textures[0].source];
    const { byteOffset = 0, byteLength } = json.bufferViews[fallback.bufferView];
    const decoder = sharp(bin.subarray(byteOffset, byteOffset + byteLength));
    expect(`image/${(await decoder.metadata()).format}`).toBe(fallback.mimeType);
    expect(fallback.mimeType).toMatch(/png|jpeg/);
    const { data, info } = await decoder.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    expect(worstError({ ...info, data })).toBeLessThanOrEqual(tolerance);
  });

  test('is refused when cut off', async () => {
    const bytes = await make();
    await expect(decodeImage(bytes.subarray(0, bytes.length * 0.6))).rejects.toMatchObject({ code: 'IMAGE_CORRUPT' });
  });
});

test('BC4 is grey, and BC5 keeps red and green', async () => {
  const flat = paint(4, 4, () => [200, 100, 0]);
  expect([...(await decodeImage(await blockDds(flat, 'bc4'))).data.subarray(0, 4)]).toEqual([200, 200, 200, 255]);
  expect([...(await decodeImage(await blockDds(flat, 'bc5'))).data.subarray(0, 2)]).toEqual([200, 100]);
});

const VARIANTS = [
  ...[{}, { bits: 32 }, { bits: 16 }, { bits: 8 }, { topDown: true }, { runs: true }, { bits: 8, runs: true }].map(
    (options) => [tga, options],
  ),
  ...[
    {},
    { bits: 32 },
    { bits: 16 },
    { bits: 8 },
    { bits: 4 },
    { topDown: true },
    { bits: 8, runs: true },
    { bits: 4, runs: true },
    { bits: 32, masks: true },
  ].map((options) => [bmp, options]),
].map(([encode, options]) => [encode.name, options, encode(odd, options)]);

test.each(VARIANTS)('%s %j of an odd size decodes exactly', async (_, __, bytes) => {
  expect((await decodeImage(bytes)).data).toEqual(odd.data);
});

test('TGA and BMP keep their alpha, unless it is zero throughout', async () => {
  for (const [alpha, expected] of [[77, 77], [0, 255]]) {
    const source = paint(2, 2, () => [1, 2, 3, alpha]);
    for (const bytes of [tga(source, { bits: 32 }), bmp(source, { bits: 32, masks: true })]) {
      expect([...(await decodeImage(bytes)).data.subarray(0, 4)]).toEqual([1, 2, 3, expected]);
    }
  }
}); // prettier-ignore

test('an ICC profile changes nothing', async () => {
  const tagged = await toSharp(paint(4, 4, () => [200, 60, 30]))
    .withIccProfile('p3')
    .png()
    .toBuffer();
  const at = tagged.indexOf('iCCP') - 4;
  const profile = tagged.subarray(at, at + 12 + tagged.readUInt32BE(at));
  const plain = await png(paint(4, 4, () => [200, 60, 30]));
  const { data } = await decodeImage(Buffer.concat([plain.subarray(0, 33), profile, plain.subarray(33)]));
  expect([...data.subarray(0, 4)]).toEqual([200, 60, 30, 255]);
});

test('a JPEG with stray bytes decodes, and one that lost data in the middle does not', async () => {
  const jpeg = await toSharp(paint(64, 64, (x, y) => [x * y, x * 37, y * 91]))
    .jpeg()
    .toBuffer();
  const at = jpeg.indexOf(Buffer.from([0xff, 0xda]));
  const padded = Buffer.concat([jpeg.subarray(0, at), Buffer.from([1, 2, 3]), jpeg.subarray(at)]);
  expect(await decodeImage(padded)).toEqual(await decodeImage(jpeg));
  const frame = jpeg.indexOf(Buffer.from([0xff, 0xc0]));
  const early = Buffer.concat([jpeg.subarray(0, frame), Buffer.from([1]), jpeg.subarray(frame)]);
  expect((await convertFiles({ 'm.glb': quad().withImage(early).glb() })).glb.indexOf(jpeg)).toBeGreaterThan(0);
  const holed = Buffer.concat([jpeg.subarray(0, at + 200), jpeg.subarray(-2)]);
  await expect(decodeImage(holed)).rejects.toMatchObject({ code: 'IMAGE_CORRUPT' });
});

test('a GIF that claims more pixels than it holds, in its header or its frame, is refused', async () => {
  const gif = await toSharp(quadrants()).gif().toBuffer();
  for (const at of [6, gif.indexOf(',\0\0\0\0') + 5]) {
    const damaged = Buffer.from(gif);
    damaged.writeUInt32LE(0x10001000, at);
    await expect(decodeImage(damaged)).rejects.toMatchObject({ code: 'IMAGE_CORRUPT' });
  }
});

test('sizes that the data cannot hold are refused before decoding', async () => {
  const withSize = (side) => Object.assign(tga(odd, { runs: true }), { 13: side >> 8, 15: side >> 8 });
  await expect(decodeImage(withSize(0x7f00))).rejects.toMatchObject({ code: 'IMAGE_TOO_LARGE' });
  await expect(decodeImage(withSize(0x3f00))).rejects.toMatchObject({ code: 'IMAGE_CORRUPT' });
  await expect(decodeImage(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'))).rejects.toMatchObject({
    code: 'IMAGE_UNSUPPORTED',
  });
});

test.each([[1, 1], [3, 1000], [513, 7]])('a map of %i × %i converts', async (width, height) => {
  const { textures } = await convertFiles({ 'm.glb': quad().withImage(await png(quadrants(width, height))).glb() });
  expect([textures[0].width % 4, textures[0].height % 4]).toEqual([0, 0]);
}); // prettier-ignore

describeWithPillow('images that Pillow writes', () => {
  const save = (mode, color, format, options = '') =>
    execFileSync(python, [
      '-c',
      `import sys; from PIL import Image; Image.new('${mode}', (5, 3), ${color}).save(sys.stdout.buffer, '${format}', ${options})`,
    ]);

  test.each([
    ['L', '90', 'PNG', '', [90, 90, 90, 255]],
    ['LA', '(90, 40)', 'PNG', '', [90, 90, 90, 40]],
    ['1', '1', 'PNG', '', [255, 255, 255, 255]],
    ['I;16', '0x5a5a', 'PNG', '', [90, 90, 90, 255]],
    ['P', '(10, 20, 30)', 'PNG', 'transparency=0', [10, 20, 30, 0]],
    ['RGBA', '(10, 20, 30, 0)', 'PNG', '', [10, 20, 30, 0]],
    ['L', '90', 'JPEG', '', [90, 90, 90, 255]],
    ['L', '90', 'TGA', '', [90, 90, 90, 255]],
    ['LA', '(90, 40)', 'TGA', '', [90, 90, 90, 40]],
    ['RGBA', '(10, 20, 30, 40)', 'TGA', 'rle=True', [10, 20, 30, 40]],
    ['P', '(10, 20, 30)', 'TGA', '', [10, 20, 30, 255]],
    ['1', '1', 'BMP', '', [255, 255, 255, 255]],
    ['P', '(10, 20, 30)', 'BMP', '', [10, 20, 30, 255]],
    ['RGB', '(10, 20, 30)', 'BMP', '', [10, 20, 30, 255]],
    ['RGBA', '(10, 20, 30, 40)', 'DDS', '', [10, 20, 30, 40]],
  ])('%s %s as %s', async (mode, color, format, options, expected) => {
    const { width, height, data } = await decodeImage(save(mode, color, format, options));
    expect([width, height, ...data.subarray(-4)]).toEqual([5, 3, ...expected]);
  });

  test('a CMYK JPEG comes out in its colour', async () => {
    const [red, green, blue, alpha] = (await decodeImage(save('CMYK', '(0, 255, 255, 0)', 'JPEG'))).data;
    expect(red).toBeGreaterThan(210);
    expect(green).toBeLessThan(60);
    expect(blue).toBeLessThan(60);
    expect(alpha).toBe(255);
  });
});

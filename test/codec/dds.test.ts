import { describe, expect, test } from '@jest/globals';
import { BLOCK_FORMATS, decodeDds, encodeBlocks, isDds, readDds, writeDds } from '../../dist/codec/index.js';
import { ConvertError } from '../../dist/support/errors.js';
import { patchwork, seededRandom } from './images';

const word = (text) => Buffer.from(text).readUInt32LE();

function textureOf(format, srgb = false) {
  const mips = [patchwork(8, 4), patchwork(4, 2), patchwork(2, 1), patchwork(1, 1)];
  return { format, srgb, width: 8, height: 4, mips: mips.map((mip) => encodeBlocks(mip, { format })) };
}

/** A copy with the 32-bit fields at these offsets changed. */
function patched(bytes, fields) {
  const copy = Buffer.from(bytes);
  for (const [offset, value] of Object.entries(fields)) copy.writeUInt32LE(value, Number(offset));
  return copy;
}

/** A 1×1 file. */
function fileOf(fields, data) {
  const header = patched(new Uint8Array(128 in fields ? 148 : 128), {
    0: word('DDS '),
    4: 124,
    12: 1,
    16: 1,
    ...fields,
  });
  return Buffer.concat([header, Uint8Array.from(data)]);
}

const dx10 = (format) => ({ 80: 4, 84: word('DX10'), 128: format, 132: 3, 140: 1 });
const masks = (flags, bits, red, green, blue, alpha) => ({
  80: flags,
  88: bits,
  92: red,
  96: green,
  100: blue,
  104: alpha,
});

describe('writeDds', () => {
  const common = { 0: word('DDS '), 4: 124, 8: 0xa1007, 12: 4, 16: 8, 20: 32, 24: 1, 28: 4, 76: 32, 108: 0x401008 };

  test.each([
    ['bc7', true, 148, dx10(99)],
    ['bc7', false, 148, dx10(98)],
    ['bc5', false, 128, { 80: 4, 84: word('BC5U') }],
  ])('writes the header that the home loads: %s, sRGB %s', (format, srgb, size, fields) => {
    const bytes = Buffer.from(writeDds(textureOf(format, srgb)));
    expect(bytes.subarray(0, size)).toEqual(patched(new Uint8Array(size), { ...common, ...fields }));
    expect(bytes.length).toBe(size + 5 * 16);
  });

  test('refuses a mip of the wrong size', () => {
    expect(() => writeDds({ ...textureOf('bc7'), width: 16 })).toThrow('has 64 bytes, not 32');
  });
});

describe('readDds', () => {
  test.each(BLOCK_FORMATS)('gives back %s as views, at any offset in a buffer', (format) => {
    const texture = textureOf(format, format === 'bc7');
    const bytes = Uint8Array.of(0, ...writeDds(texture)).subarray(1);
    expect(isDds(bytes)).toBe(true);
    expect(readDds(bytes)).toEqual(texture);
    expect(readDds(bytes).mips[0].buffer).toBe(bytes.buffer);
  });

  test.each([
    [dx10(71), 'bc1', false],
    [dx10(72), 'bc1', true],
    [dx10(78), 'bc3', true],
    [dx10(80), 'bc4', false],
    [dx10(83), 'bc5', false],
    [dx10(97), 'bc7', false],
    [{ 80: 4, 84: word('BC4U') }, 'bc4', false],
    [{ 80: 4, 84: word('ATI2') }, 'bc5', false],
  ])('knows header %#', (fields, format, srgb) => {
    expect(readDds(fileOf(fields, new Uint8Array(16)))).toMatchObject({ format, srgb });
  });

  test.each([dx10(28), dx10(84), dx10(95), { 80: 4, 84: word('DXT3') }])('leaves other format %# alone', (fields) => {
    expect(readDds(fileOf(fields, new Uint8Array(16)))).toBeUndefined();
  });
});

describe('decodeDds', () => {
  test.each([
    ['BGRA', masks(0x41, 32, 0xff0000, 0xff00, 0xff, 0xff000000), [1, 2, 3, 200], [3, 2, 1, 200]],
    ['RGBX', masks(0x40, 32, 0xff, 0xff00, 0xff0000, 0xff000000), [1, 2, 3, 4], [1, 2, 3, 255]],
    ['BGR', masks(0x40, 24, 0xff0000, 0xff00, 0xff, 0), [1, 2, 3], [3, 2, 1, 255]],
    ['5:6:5', masks(0x40, 16, 0xf800, 0x7e0, 0x1f, 0), [0x10, 0xf8], [255, 0, 132, 255]],
    ['luminance', masks(0x20000, 8, 0xff, 0, 0, 0), [77], [77, 77, 77, 255]],
    ['luminance with a misplaced mask', masks(0x20000, 8, 0xff000000, 0, 0, 0), [77], [77, 77, 77, 255]],
    ['luminance and alpha', masks(0x20001, 16, 0xff, 0, 0, 0xff00), [77, 9], [77, 77, 77, 9]],
    ['DXGI RGBA', dx10(29), [1, 2, 3, 4], [1, 2, 3, 4]],
    ['DXGI BGRA', dx10(87), [1, 2, 3, 4], [3, 2, 1, 4]],
    ['DXGI R8', dx10(61), [5], [5, 5, 5, 255]],
  ])('reads %s', (_, fields, data, texel) => {
    expect([...decodeDds(fileOf(fields, data)).data]).toEqual(texel);
  });

  const good = writeDds(textureOf('bc7'));

  test.each([
    [good.subarray(0, 160), 'IMAGE_CORRUPT', 'its DDS data ends after 12 of 80 bytes'],
    [good.subarray(0, 130), 'IMAGE_CORRUPT', 'its DDS header ends after 130 of 148 bytes'],
    [patched(good, { 16: 0 }), 'IMAGE_CORRUPT', 'a size of 0×4 px'],
    [patched(good, { 28: 2 ** 31 }), 'IMAGE_CORRUPT', '2,147,483,648 mips'],
    [patched(good, { 12: 16384, 16: 16384, 28: 1 }), 'IMAGE_CORRUPT', 'after 80 of 268,435,456 bytes'],
    [patched(good, { 16: 16385 }), 'IMAGE_UNSUPPORTED', '16385×4 px'],
    [patched(good, { 112: 0xfe00 }), 'IMAGE_UNSUPPORTED', 'cube map'],
    [patched(good, { 140: 6 }), 'IMAGE_UNSUPPORTED', 'array'],
    [patched(good, { 128: 95 }), 'IMAGE_UNSUPPORTED', 'DXGI format 95'],
    [patched(good, { 84: word('DXT3') }), 'IMAGE_UNSUPPORTED', 'format DXT3'],
    [patched(good, { 84: word('\x1b[2J') }), 'IMAGE_UNSUPPORTED', 'format 1244814107'],
  ])('names fault %#', (bytes, code, cause) => {
    expect(() => decodeDds(bytes)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(cause) }));
  });

  const files = [...BLOCK_FORMATS.map((format) => writeDds(textureOf(format))), fileOf(dx10(28), [1, 2, 3, 4])];

  test('refuses every truncation', () => {
    for (const file of files) {
      for (let length = 0; length < file.length; length++) {
        expect(() => decodeDds(file.subarray(0, length))).toThrow(ConvertError);
      }
    }
  });

  test('gives a whole image or a ConvertError for mutated files', () => {
    const random = seededRandom(5);
    const outcomes = new Set();
    for (let round = 0; round < 5000; round++) {
      const bytes = Uint8Array.from(files[random(files.length)]);
      for (let change = random(6); change >= 0; change--) bytes[random(bytes.length)] = random(256);
      try {
        const { width, height, data } = decodeDds(bytes);
        readDds(bytes);
        outcomes.add(data.length === width * height * 4 ? 'whole' : 'partial');
      } catch (error) {
        outcomes.add(error instanceof ConvertError ? error.code : String(error));
      }
    }
    expect([...outcomes].sort()).toEqual(['IMAGE_CORRUPT', 'IMAGE_UNSUPPORTED', 'whole']);
  });
});

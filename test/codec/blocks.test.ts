import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { BLOCK_FORMATS, decodeBlocks, encodeBlocks, psnr, QUALITIES } from '../../dist/codec/index.js';
import { imageOf, patchwork, worstError } from './images';

const RGB = [0, 1, 2];
const byte = fc.integer({ min: 0, max: 255 });
const color = fc.tuple(byte, byte, byte, byte);
const sixteen = (item) => fc.array(item, { minLength: 16, maxLength: 16 });
const blockOf = (texels) => imageOf(4, 4, (x, y) => texels[y * 4 + x]);

function check(...arbitrariesAndBody) {
  fc.assert(fc.property(...arbitrariesAndBody), { seed: 20, numRuns: 300 });
}

function roundTrip(image, options) {
  return decodeBlocks(encodeBlocks(image, options), image.width, image.height, options.format);
}

const alphasOf = ({ data }) => [...new Set(data.filter((_, at) => at % 4 === 3))].sort();

describe.each(QUALITIES)('at quality %s', (quality) => {
  const trip = (image, format, alpha = 'data') => roundTrip(image, { format, quality, alpha });

  test('solid blocks of every value are exact in BC7, BC4, BC5 and BC3 alpha, and close in BC1', () => {
    const image = imageOf(1024, 4, (x) => [x >> 2, 255 - (x >> 2), ((x >> 2) * 7) % 256, ((x >> 2) * 13) % 256]);
    expect(worstError(image, trip(image, 'bc7'))).toBe(0);
    expect(worstError(image, trip(image, 'bc4'), [0])).toBe(0);
    expect(worstError(image, trip(image, 'bc5'), [0, 1])).toBe(0);
    expect(worstError(image, trip(image, 'bc3'), [3])).toBe(0);
    expect(worstError(image, trip(image, 'bc1'), RGB)).toBeLessThanOrEqual(3);
  });

  test('two-colour blocks keep both colours', () => {
    check(color, color, sixteen(fc.boolean()), (first, second, picks) => {
      const image = blockOf(picks.map((pick) => (pick ? first : second)));
      // Mode 6 is at worst off by 1 in half of the channels, which is 51.1 dB.
      expect(psnr(image, trip(image, 'bc7'), 4)).toBeGreaterThan(51);
      expect(worstError(image, trip(image, 'bc5'), [0, 1])).toBe(0);
      expect(worstError(image, trip(image, 'bc3'), [3])).toBe(0);
      expect(worstError(image, trip(image, 'bc1'), RGB)).toBeLessThanOrEqual(8);
    });
  });

  test('gradients stay close', () => {
    check(color, color, (from, to) => {
      const image = imageOf(4, 4, (x, y) => from.map((value, at) => value + ((to[at] - value) * (y * 4 + x)) / 15));
      expect(worstError(image, trip(image, 'bc7'))).toBeLessThanOrEqual(4);
      expect(worstError(image, trip(image, 'bc5'), [0, 1])).toBeLessThanOrEqual(2 + 255 / 14);
      expect(psnr(image, trip(image, 'bc1'), 3)).toBeGreaterThan(22);
    });
  });

  test('noisy blocks come out closer than their mean colour', () => {
    check(sixteen(color), (texels) => {
      const image = blockOf(texels);
      const mean = [0, 1, 2, 3].map((at) => texels.reduce((sum, texel) => sum + texel[at], 0) / 16);
      const flat = imageOf(4, 4, () => mean);
      for (const [format, channels] of Object.entries({ bc1: 3, bc3: 4, bc4: 1, bc5: 2, bc7: 4 })) {
        expect(psnr(image, trip(image, format), channels)).toBeGreaterThan(psnr(image, flat, channels) + 1);
      }
    });
  });

  test('a channel that spans 7 values or fewer is exact in BC4', () => {
    check(fc.nat(248), sixteen(fc.nat(7)), (base, steps) => {
      const image = blockOf(steps.map((step) => [base + step, 0, 0, 255]));
      expect(worstError(image, trip(image, 'bc4'), [0])).toBe(0);
    });
  });

  test('BC4 keeps 0 and 255 exact beside a narrow band', () => {
    const image = blockOf(Array.from({ length: 16 }, (_, at) => [[0, 255][at] ?? 100 + (at % 6), 0, 0, 255]));
    expect(worstError(image, trip(image, 'bc4'), [0])).toBe(0);
  });

  test.each(['bc1', 'bc3', 'bc7'])('opaque %s blocks decode to 255 when alpha is coverage', (format) => {
    expect(alphasOf(trip(patchwork(256, 256, { opaque: true }), format, 'coverage'))).toEqual([255]);
  });

  test('ignored alpha changes no byte, and decodes as 254 or 255', () => {
    const [translucent, opaque] = [patchwork(128, 128), patchwork(128, 128, { opaque: true })];
    for (const format of ['bc1', 'bc3', 'bc7']) {
      const decoded = trip(translucent, format, 'ignored');
      expect(worstError(decoded, trip(opaque, format, 'ignored'))).toBe(0);
      expect(alphasOf(decoded)[0]).toBeGreaterThanOrEqual(254);
    }
  });

  test('BC1 cuts out exactly the texels whose coverage is under half', () => {
    check(sixteen(color), (texels) => {
      const { data } = trip(blockOf(texels), 'bc1', 'coverage');
      expect(texels.map((_, at) => data[at * 4 + 3])).toEqual(texels.map((texel) => (texel[3] < 128 ? 0 : 255)));
    });
  });

  test('BC1 keeps the colour of the texels beside a cut-out', () => {
    const image = imageOf(4, 4, (x, y) => (x === 0 ? [0, 255, 0, 0] : [y < 2 ? 255 : 0, 0, 255, 255]));
    const expected = imageOf(4, 4, (x, y) => (x === 0 ? [0, 0, 0, 0] : [y < 2 ? 255 : 0, 0, 255, 255]));
    expect(trip(image, 'bc1', 'coverage')).toEqual(expected);
  });

  test('fully transparent BC7 blocks keep their colour', () => {
    const image = imageOf(4, 4, (x) => [x * 60, 200 - x * 40, 90, 0]);
    expect(worstError(image, trip(image, 'bc7'))).toBeLessThanOrEqual(2);
  });
});

describe.each(BLOCK_FORMATS)('%s', (format) => {
  test.each([
    [1, 1],
    [5, 3],
    [2, 9],
    [515, 6],
    [2051, 3],
  ])('repeats the edge texels of a %i×%i image', (width, height) => {
    const image = patchwork(width, height);
    const padded = imageOf(Math.ceil(width / 4) * 4, Math.ceil(height / 4) * 4, (x, y) => {
      const at = (Math.min(y, height - 1) * width + Math.min(x, width - 1)) * 4;
      return image.data.subarray(at, at + 4);
    });
    expect(encodeBlocks(image, { format })).toEqual(encodeBlocks(padded, { format }));
  });

  test.each([
    [2100, 8],
    [300, 60],
  ])('puts each block of a %i×%i image, which takes several runs, in its place', (width, height) => {
    const image = imageOf(width, height, (x, y) =>
      Array(3)
        .fill(((x >> 3) * 5 + (y >> 2) * 99) % 256)
        .concat(255),
    );
    expect(worstError(image, roundTrip(image, { format }), [0, 1])).toBeLessThanOrEqual(3);
  });

  test.each(QUALITIES)('gives the same bytes at %s whatever was encoded before', (quality) => {
    // Small images leave the most lanes and pairs of a batch unused.
    for (let seed = 1; seed <= 12; seed++) {
      const image = patchwork(4 * seed, 16, { seed, opaque: seed % 3 > 0 });
      const [first, second] = [true, false].map((opaque) => {
        encodeBlocks(patchwork(32, 16, { seed: 99, opaque }), { format, quality: 'best' });
        return encodeBlocks(image, { format, quality });
      });
      expect(second).toEqual(first);
    }
  });
});

test.each([
  ['bc7', 'data', false, 4],
  ['bc7', 'coverage', true, 4],
  ['bc7', 'ignored', true, 3],
  ['bc5', 'data', false, 2],
])('a higher quality is never worse on any %s block, with alpha as %s', (format, alpha, opaque, channels) => {
  const image = patchwork(256, 128, { opaque });
  const [fast, normal, best] = QUALITIES.map((quality) => {
    const errors = new Array((256 * 128) / 16).fill(0);
    roundTrip(image, { format, quality, alpha }).data.forEach((value, at) => {
      if (at % 4 < channels) errors[(at >> 12) * 64 + ((at >> 4) % 64)] += (value - image.data[at]) ** 2;
    });
    return errors;
  });
  expect(fast.filter((error, block) => normal[block] > error || best[block] > normal[block])).toEqual([]);
});

test('wrong arguments are refused', () => {
  const image = patchwork(4, 4);
  expect(() => encodeBlocks({ ...image, width: 5 }, { format: 'bc7' })).toThrow('has 80 bytes, not 64');
  expect(() => encodeBlocks({ ...image, width: 0 }, { format: 'bc7' })).toThrow('not 0×4');
  expect(() => encodeBlocks(image, { format: 'bc2' })).toThrow('format must be one of');
  expect(() => encodeBlocks(image, { format: 'bc7', quality: 'high' })).toThrow('quality must be one of');
  expect(() => decodeBlocks(new Uint8Array(8), 4, 4, 'bc7')).toThrow('has 16 bytes, not 8');
});

test('psnr counts only the channels asked for', () => {
  const [black, tinted] = [imageOf(2, 2, () => [0, 0, 0, 0]), imageOf(2, 2, () => [0, 51, 0, 0])];
  expect(psnr(black, tinted, 1)).toBe(Infinity);
  expect(psnr(black, tinted, 2)).toBeCloseTo(10 * Math.log10(50));
  expect(psnr(black, tinted, 4)).toBeCloseTo(20);
});

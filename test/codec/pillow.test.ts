import { expect, test } from '@jest/globals';
import {
  BLOCK_FORMATS,
  decodeBlocks,
  decodeDds,
  encodeBlocks,
  psnr,
  QUALITIES,
  writeDds,
} from '../../dist/codec/index.js';
import { describeWithPillow } from '../helpers/environment';
import { decodeWithPillow } from '../helpers/pillow';
import { patchwork, seededRandom, worstError } from './images';

const SIDE = 256;
const ddsOf = (blocks, format) => writeDds({ format, srgb: false, width: SIDE, height: SIDE, mips: [blocks] });

function randomBlocks(format) {
  const random = seededRandom(7);
  return Uint8Array.from({ length: (SIDE * SIDE) / (['bc1', 'bc4'].includes(format) ? 2 : 1) }, () => random(256));
}

/** `mode`, with the rotation and index selection of modes 4 and 5. */
function bc7Kinds(blocks) {
  const firstBytes = [...blocks.filter((_, at) => at % 16 === 0)];
  return firstBytes.map((byte) => {
    const mode = 31 - Math.clz32(byte & -byte);
    return mode === 4 || mode === 5 ? `${mode}.${byte >> (mode + 1)}` : `${mode}`;
  });
}

describeWithPillow('the decoders agree with Pillow', () => {
  test.each(['bc1', 'bc3', 'bc4', 'bc5'])('on random %s blocks', (format) => {
    const blocks = randomBlocks(format);
    expect(worstError(decodeBlocks(blocks, SIDE, SIDE, format), decodeWithPillow(ddsOf(blocks, format)))).toBe(0);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])('on random BC7 blocks of mode %i', (mode) => {
    const blocks = randomBlocks('bc7').map((byte, at) => (at % 16 === 0 ? (byte | 1) << mode : byte));
    expect(worstError(decodeBlocks(blocks, SIDE, SIDE, 'bc7'), decodeWithPillow(ddsOf(blocks, 'bc7')))).toBe(0);
  });

  test.each(BLOCK_FORMATS)('on each mip of a %s file whose sides are not multiples of 4', (format) => {
    const mips = [patchwork(13, 6), patchwork(6, 3), patchwork(3, 1), patchwork(1, 1)];
    const encoded = mips.map((mip) => encodeBlocks(mip, { format }));
    const dds = writeDds({ format, srgb: true, width: 13, height: 6, mips: encoded });
    mips.forEach((_, mip) => expect(decodeDds(dds, mip)).toEqual(decodeWithPillow(dds, mip)));
  });
});

describeWithPillow('the encoders, as Pillow decodes them', () => {
  const opaque = patchwork(SIDE, SIDE, { opaque: true });
  const translucent = patchwork(SIDE, SIDE);

  test.each([
    ['bc1', 3, opaque, [32.7, 32.9, 33]],
    ['bc3', 4, translucent, [33.9, 34.1, 34.15]],
    ['bc4', 1, opaque, [46.5, 47.2, 47.4]],
    ['bc5', 2, opaque, [46.7, 47.3, 47.5]],
    ['bc7', 3, opaque, [45, 46.2, 46.85]],
    ['bc7', 4, translucent, [42.35, 42.95, 43.3]],
  ])('%s in %i channels reaches its PSNR, and gains with each quality', (format, channels, image, floors) => {
    const scores = QUALITIES.map((quality) =>
      psnr(image, decodeWithPillow(ddsOf(encodeBlocks(image, { format, quality }), format)), channels),
    );
    scores.forEach((score, index) => expect(score).toBeGreaterThan(Math.max(floors[index], scores[index - 1] ?? 0)));
  });

  test('BC7 uses every mode, rotation and index selection, and each keeps its texels', () => {
    const errors = new Map();
    for (const image of [opaque, translucent]) {
      const blocks = encodeBlocks(image, { format: 'bc7', quality: 'best' });
      const { data } = decodeWithPillow(ddsOf(blocks, 'bc7'));
      const kinds = bc7Kinds(blocks);
      data.forEach((value, at) => {
        const [x, y] = [(at >> 2) % SIDE, Math.floor(at / 4 / SIDE)];
        const kind = kinds[(y >> 2) * (SIDE / 4) + (x >> 2)];
        const [sum, count] = errors.get(kind) ?? [0, 0];
        errors.set(kind, [sum + (value - image.data[at]) ** 2, count + 1]);
      });
    }
    expect([...errors.keys()].sort().join(' ')).toBe('0 1 2 3 4.0 4.1 4.2 4.3 4.4 4.5 4.6 4.7 5.0 5.1 5.2 5.3 6 7');
    for (const [sum, count] of errors.values()) expect(Math.sqrt(sum / count)).toBeLessThan(8);
  });
});

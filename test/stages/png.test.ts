import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { readPngRows } from '../../dist/image/formats/png/read-rows.js';
import { encodePng } from '../../dist/image/formats/png/write.js';
import { converted } from '../helpers/glb';
import { model } from '../helpers/models';
import { noise } from '../helpers/noise';

const CHANNELS = { 0: 1, 2: 3, 4: 2, 6: 4 };

function chunk(type, data) {
  const framed = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  framed.writeUInt32BE(data.length);
  framed.writeUInt32BE(crc32(framed.subarray(4, -4)), framed.length - 4);
  return framed;
}

/** Any bytes are a filtered row. Small ones make the ties that Paeth's predictor has rules for. */
function noisyPng({ width, height, type = 2, bits = 8, seed = 1, mask = 255, chunkBytes = 8192, ...flaws }) {
  const { editRows = (rows) => rows, editStream = (stream) => stream, before = [] } = flaws;
  const stride = 1 + (width * CHANNELS[type] * bits) / 8;
  const rows = noise(stride * height, seed).map((byte, at) => (at % stride === 0 ? byte % 5 : byte & mask));
  const header = Buffer.from([0, 0, width >> 8, width, 0, 0, height >> 8, height, bits, type, 0, 0, 0]);
  const stream = editStream(deflateSync(editRows(rows), { level: 1 }));
  const data = Array.from({ length: Math.ceil(stream.length / chunkBytes) }, (_, n) =>
    chunk('IDAT', stream.subarray(n * chunkBytes, (n + 1) * chunkBytes)),
  );
  const signature = Buffer.from('89504e470d0a1a0a', 'hex');
  return Buffer.concat([signature, chunk('IHDR', header), ...before, ...data, chunk('IEND', Buffer.alloc(0))]);
}

async function readByRows(png) {
  const rows = [];
  return (await readPngRows(png, (row) => rows.push(Buffer.from(row)))) ? Buffer.concat(rows) : undefined;
}

const readBySharp = (png) => sharp(png).toColourspace('srgb').ensureAlpha().raw({ depth: 'uchar' }).toBuffer();

async function colorDds(image) {
  const glb = await converted(model({ maps: { baseColor: image } }).document, { maxTextureSize: 16 });
  return Buffer.from(glb.dds(glb.slots().baseColorTexture));
}

describe('reading rows', () => {
  const side = fc.integer({ min: 1, max: 40 });

  test.each([0, 2, 4, 6].flatMap((type) => [8, 16].map((bits) => [type, bits])))(
    "colour type %i with %i bits gives sharp's texels",
    async (type, bits) => {
      const shape = fc.record({
        ...{ width: side, height: side, seed: fc.nat(255) },
        ...{ mask: fc.constantFrom(3, 255), chunkBytes: fc.integer({ min: 1, max: 999 }) },
      });
      const isSame = async (options) => {
        const png = noisyPng({ ...options, type, bits });
        expect((await readByRows(png)).toString('hex')).toBe((await readBySharp(png)).toString('hex'));
      };
      await fc.assert(fc.asyncProperty(shape, isSame), { seed: 5, numRuns: 25 });
    },
  );

  test('large images that are read side by side do not mix', async () => {
    const pngs = [8192, 2 ** 19, 1e9].map((chunkBytes, seed) =>
      noisyPng({ width: 999, height: 900, chunkBytes, seed }),
    );
    const [ours, theirs] = await Promise.all([readByRows, readBySharp].map((read) => Promise.all(pngs.map(read))));
    expect(ours.map((pixels, n) => pixels.equals(theirs[n]))).toEqual([true, true, true]);
  });

  const DAMAGED = {
    'a missing row': { editRows: (rows) => rows.subarray(0, -25) },
    'an unknown filter': { editRows: (rows) => rows.fill(5, 25, 26) },
    'a stream that is cut off': { editStream: (stream) => stream.subarray(0, 100) },
    'a stream that is not zlib': { editStream: (stream) => stream.fill(255, 2, 6) },
  };
  const UNUSUAL = {
    'a transparent colour': { before: [chunk('tRNS', Buffer.alloc(6))] },
    'rows past its end': { editRows: (rows) => Buffer.concat([rows, Buffer.alloc(5e6)]) },
  };

  test.each(Object.entries({ ...DAMAGED, ...UNUSUAL }))('%s is left to the full decoder', async (_, flaw) => {
    expect(await readByRows(noisyPng({ width: 8, height: 8, ...flaw }))).toBeUndefined();
  });

  test.each(Object.entries(DAMAGED))('%s is refused by a conversion', async (_, flaw) => {
    await expect(colorDds(noisyPng({ width: 8, height: 8, ...flaw }))).rejects.toMatchObject({ code: 'IMAGE_CORRUPT' });
  });

  test('a conversion gives the same DDS, whichever decoder reads the PNG', async () => {
    const png = noisyPng({ width: 50, height: 37 });
    const interlaced = await sharp(png).png({ progressive: true }).toBuffer();
    expect(await readByRows(interlaced)).toBeUndefined();
    expect(await colorDds(png)).toEqual(await colorDds(interlaced));
  });
});

test('a written PNG holds its texels, with or without alpha', async () => {
  const side = fc.integer({ min: 1, max: 70 });
  const isSame = async (width, height, keepAlpha, mask) => {
    const data = noise(width * height * 4, width).map((byte) => byte & mask);
    const png = await encodePng({ width, height, data }, keepAlpha);
    const read = await sharp(png, { failOn: 'warning' }).raw().toBuffer();
    expect(read.toString('hex')).toBe(data.filter((_, at) => keepAlpha || at % 4 !== 3).toString('hex'));
  };
  await fc.assert(fc.asyncProperty(side, side, fc.boolean(), fc.constantFrom(3, 255), isSame), {
    seed: 5,
    numRuns: 60,
  });
});

import { expect, test } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { ddsHeader, decodeMip, expectTexels } from '../helpers/glb';
import { checker, png } from '../helpers/models';

function compress(image, flags) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'map.png'), image);
  const { json } = run(folder, `texture map.png -json ${flags}`);
  return { report: json, dds: json.error ? undefined : readFileSync(join(folder, json.output)) };
}

test.each([
  ['bc1', 3],
  ['bc3', 3],
  ['bc4', 1],
  ['bc5', 2],
  ['bc7', 3],
])('%s reports the PSNR that a decoder finds', async (format, channels) => {
  const paint = (x, y) => [(x * x + y * 37) % 90, (x * y) % 200, 255 - ((y * y) % 97)];
  const { report, dds } = compress(await png(64, 32, paint), `-format ${format} -kind data -threads 2`);
  expect(report).toMatchObject({ output: 'map.dds', format, width: 64, height: 32, mips: 7, bytes: dds.length });
  expect(report.encodeSeconds).toBeGreaterThan(0);
  const { data } = decodeMip(dds);
  const squares = [...data].map((value, at) =>
    at % 4 < channels ? (value - paint((at >> 2) % 64, at >> 8)[at % 4]) ** 2 : 0,
  );
  const mean = squares.reduce((sum, square) => sum + square) / (64 * 32 * channels);
  expect(Math.abs(report.psnr - 10 * Math.log10(255 ** 2 / mean))).toBeLessThan(0.3);
  expect(report.psnr).toBeGreaterThan(20);
});

test('the kind decides the format and the filter', async () => {
  const image = await png(16, 16, checker([0, 0, 0], [255, 255, 255]));
  const [color, data] = [compress(image, ''), compress(image, '-kind data')];
  expect([color, data].map(({ dds }) => ddsHeader(dds).format)).toEqual([99, 98]);
  expectTexels(color.dds, [188, 188, 188, 255], { mip: 1 });
  expectTexels(data.dds, [128, 128, 128], { mip: 1 });
  const normal = compress(await png(16, 16, checker([204, 128, 230], [128, 204, 230])), '-kind normal');
  expect(ddsHeader(normal.dds).format).toBe('BC5U');
  expectTexels(normal.dds, [170, 170], { mip: 1 });
});

test('-no-mips and -max-texture-size', async () => {
  const { dds } = compress(await png(600, 150, [1, 2, 3]), '-no-mips -max-texture-size 100 -quality fast -o small.dds');
  expect(ddsHeader(dds)).toEqual({ width: 100, height: 28, mips: 1, format: 99 });
});

test('a file that is no image, or is cut off, is named', async () => {
  expect(compress('<html>', '').report.error.message).toMatch(/^map\.png: .*no image format/);
  const whole = await png(64, 64, (x, y) => [x * y, x, y]);
  expect(compress(whole.subarray(0, 300), '').report.error).toMatchObject({
    code: 'IMAGE_CORRUPT',
    message: expect.stringMatching(/^map\.png: /),
  });
});

import { expect, test } from '@jest/globals';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { BoxGeometry } from 'three';
import { convertBytes } from '../../dist/index.js';
import { io } from '../fit/io.js';
import { box, Model, range } from '../fit/models';
import { add, matt } from '../fit/seeing/hard-models';
import { run } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { addFloor, addGauge, addLamp, grey, lit } from './scenes';

const FAST = { quality: 'fast' };

function buildPost() {
  const model = new Model();
  addFloor(model);
  add(model, new BoxGeometry(0.3, 1, 0.3), grey(model), { at: [0.8, 0.5, 0] });
  return model;
}

/** `colorAt` takes U and V, and gives nits. Rows are flat, or in runs of one. */
function radiance(width, colorAt, hasRuns = false) {
  const rows = range(width / 2).map((y) => {
    const pixels = range(width).map((x) => {
      const color = colorAt((x + 0.5) / width, (2 * y + 1) / width);
      const exponent = Math.floor(Math.log2(Math.max(...color, 1e-9))) + 1;
      return [...color.map((value) => (256 * value) / 2 ** exponent), exponent + 128];
    });
    const runs = range(4).flatMap((channel) => pixels.flatMap((pixel, x) => [x % 2 ? 129 : 1, pixel[channel]]));
    return Uint8Array.from(hasRuns ? [2, 2, width >> 8, width & 255, ...runs] : pixels.flat());
  });
  return Buffer.concat([Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${width / 2} +X ${width}\n`), ...rows]);
}

function saved(name, bytes) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

/** Red around -Z, green around +X, and blue elsewhere. */
function compass() {
  const pixels = range(64 * 32).flatMap(
    (n) => ({ 4: [255, 0, 0], 6: [0, 255, 0] })[2 * Math.round((n % 64) / 16)] ?? [0, 0, 255],
  );
  return sharp(Uint8Array.from(pixels), { raw: { width: 64, height: 32, channels: 3 } })
    .png()
    .toBuffer();
}

test.each([
  ['#808080', [0.216, 0.216, 0.216]],
  ['rgb(255 128 0)', [1, 0.216, 0]],
  ['hsl(240, 100%, 50%)', [0, 0, 1]],
  ['Teal', [0, 0.216, 0.216]],
])('the CSS colour %s shines in nits', async (sky, nits) => {
  const model = new Model();
  addFloor(model, 4, grey(model, 1));
  addGauge(model, 0.5);
  const { colorAt, gauge } = await lit(model, { ...FAST, sky, exposure: -3 });
  expect(colorAt([0, 1, 0.1]).map((value) => (0.5 * value) / gauge())).toEqual(
    nits.map((value) => expect.closeTo(value, 1)),
  );
});

test('the middle of a panorama lies along -Z, in its light and on its dome', async () => {
  const model = new Model();
  addFloor(model, 4, matt(model, [0, 0, 0, 1]));
  add(model, box(1), grey(model), { at: [1, 0.5, 1] });
  const sky = saved('compass.png', await compass());
  const { colorAt, look, finding, levels } = await lit(model, { ...FAST, sky, fit: true, maxTriangles: 2000 });
  const strongest = (color) => color.indexOf(Math.max(...color));
  expect(
    [colorAt([1, 0.8, -1], [0, 0, 1]), colorAt([3, 0.8, 1], [-1, 0, 0]), colorAt([-1, 0.8, 1], [1, 0, 0])].map(
      strongest,
    ),
  ).toEqual([0, 1, 2]);
  const eye = [0.01, 1.6, 0.02];
  expect(
    [
      [0, 0, -1],
      [1, 0, 0],
      [-1, 0, 0],
    ].map((way) => colorAt(eye, way).map(Math.round)),
  ).toEqual([
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
  expect(look(eye, [0, 0, -1])[0].distance).toBeGreaterThan(90);
  expect(levels[0].triangles).toBeLessThanOrEqual(2000);
  expect(['NO_FLOOR', 'SIZE_UNLIKELY'].map(finding)).toEqual([undefined, undefined]);
});

test.each([false, true])(
  'the sun of an HDR panorama keeps its power and casts a sharp shadow (runs: %s)',
  async (hasRuns) => {
    // One texel of 128 by 64, at an azimuth of about 90° and an elevation of about 45°.
    const isSun = (u, v) => Math.floor(128 * u) === 96 && Math.floor(64 * v) === 16;
    const sky = saved(
      'noon.hdr',
      radiance(128, (u, v) => Array(3).fill(isSun(u, v) ? 8192 : 0.25), hasRuns),
    );
    const model = buildPost();
    addGauge(model, 1);
    const { onFloor, gauge } = await lit(model, { sky, exposure: -1 });
    const polar = (16.5 / 64) * Math.PI;
    const lux = 8192 * (Math.PI / 64) ** 2 * Math.sin(polar) * Math.cos(polar);
    expect(onFloor(-1.5) / gauge() / (0.5 * (lux / Math.PI + 0.25))).toBeCloseTo(1, 1);
    expect(onFloor(0.4, -0.07) / onFloor(0.4, -0.25)).toBeLessThan(0.15);
  },
);

test.each([
  [
    [90, 45],
    [0, 0],
  ],
  [
    [0, 45],
    [0.8, 0.8],
  ],
])('-sun %j casts its shadow the other way', async (sun, [x, z]) => {
  const { onFloor } = await lit(buildPost(), { ...FAST, sky: 'white', sun });
  expect(onFloor(x, z + 0.01) / onFloor(-1.5, -1.5)).toBeLessThan(0.45);
  expect(onFloor(1.6 - x, 0.01 - z) / onFloor(-1.5, -1.5)).toBeGreaterThan(0.9);
});

test('with no sky given, one is chosen that suits the lamps at any scale, and is named', async () => {
  const results = [];
  for (const intensity of [2, 1366]) {
    const model = buildPost();
    addLamp(model, { at: [-0.5, 0.6, 0], intensity });
    results.push(await lit(model, { ...FAST, sky: undefined }));
  }
  const [dim, bright] = results.map(({ onFloor }) => onFloor(1.5));
  expect(dim).toBeGreaterThan(0.03);
  expect(bright / dim).toBeCloseTo(1, 1);
  expect(results[0].finding('SKY_CHOSEN').message).not.toContain('-sun');
  expect((await lit(buildPost(), { ...FAST, sky: undefined })).finding('SKY_CHOSEN').message).toMatch(/-sun -?\d+ \d+/);
});

test('the chosen sun comes in through the window', async () => {
  const model = new Model();
  addFloor(model, 3);
  for (const [size, at] of [
    [
      [3, 0.1, 3],
      [0, 2.45, 0],
    ],
    [
      [3, 2.4, 0.1],
      [0, 1.2, 1.55],
    ],
    [
      [3, 2.4, 0.1],
      [0, 1.2, -1.55],
    ],
    [
      [0.1, 2.4, 3],
      [-1.55, 1.2, 0],
    ],
  ])
    add(model, new BoxGeometry(...size), grey(model), { at });
  const [, azimuth] = /-sun (-?\d+)/.exec(
    (await lit(model, { ...FAST, sky: undefined })).finding('SKY_CHOSEN').message,
  );
  expect(Math.abs(azimuth - 90)).toBeLessThanOrEqual(30);
});

test.each([
  ['-sky bleu', {}, /-sky takes a CSS colour .* not "bleu"/],
  ['-sky gone.hdr', {}, /gone\.hdr: there is no such file/],
  [
    '-sky notes.png',
    { 'notes.png': 'not a picture' },
    /notes\.png: .*not an image.* Save it again as JPEG, PNG or Radiance HDR/,
  ],
  ['-sky cut.hdr', { 'cut.hdr': radiance(16, () => [1, 1, 1], true).subarray(0, 300) }, /cut\.hdr: it is cut off/],
  [
    '-sky huge.hdr',
    { 'huge.hdr': '#?RADIANCE\n\n-Y 50000 +X 100000\n' },
    /huge\.hdr: it has 100,000 × 50,000 pixels.*Scale it down/,
  ],
  ['-sun 0 120', {}, /elevation from -90 to 90/],
  ['-occlusion', {}, /Leave one out/],
])('-light %s is one clear error, and writes nothing', async (flags, files, message) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a.glb'), await io.writeBinary(buildPost().document));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const { status, stderr } = run(folder, `a.glb -light ${flags}`);
  expect(status).toBe(1);
  expect(stderr.replace(/\s+/g, ' ')).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(folder)).not.toContain('a_converted.glb');
});

test('a config file names a panorama from its own folder, and the cache follows that file', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'art'));
  writeFileSync(join(folder, 'art', 'a.glb'), await io.writeBinary(buildPost().document));
  const config = {
    light: true,
    sky: 'day.hdr',
    sun: [-30, 40],
    exposure: -0.5,
    quality: 'fast',
    'max-texture-size': 64,
  };
  writeFileSync(join(folder, 'art', 'wmr-convert.json'), JSON.stringify(config));
  const convert = () => run(folder, 'art -o out -json').json.assets.map(({ status }) => status);
  writeFileSync(
    join(folder, 'art', 'day.hdr'),
    radiance(16, () => [1, 1, 1]),
  );
  expect([convert(), convert()]).toEqual([['converted'], ['unchanged']]);
  writeFileSync(
    join(folder, 'art', 'day.hdr'),
    radiance(16, () => [1, 0.5, 0.2]),
  );
  expect(convert()).toEqual(['converted']);
});

test('in memory, the panorama is one of the files', async () => {
  const model = await io.writeBinary(buildPost().document);
  const options = { light: true, sky: 'day.hdr', maxTextureSize: 64, threads: 1, ...FAST };
  const { findings } = await convertBytes(model, { ...options, files: { 'day.hdr': radiance(16, () => [1, 1, 1]) } });
  expect(findings.map(({ code }) => code)).toContain('LIGHT_BAKED');
  await expect(convertBytes(model, options)).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
});

import { expect, test } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, convert, preview } from '../../dist/index.js';
import { artFolder } from '../batch/art';
import { io } from '../fit/io.js';
import { Model, sphere } from '../fit/models';
import { useComparison, usePage } from '../fit/seeing/compare';
import { run } from '../helpers/command';
import { describeWithChromium } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { difference, panes, useBrowser } from '../pages/browser';
import { buildShowpiece } from './models';

const WEB = { profile: 'web' };
const KEPT = [
  'KHR_lights_punctual',
  'KHR_materials_sheen',
  'KHR_materials_transmission',
  'KHR_materials_variants',
  'KHR_texture_transform',
];
const COMPACT = ['EXT_meshopt_compression', 'EXT_texture_webp', 'KHR_mesh_quantization'];

async function saved({ document }) {
  const path = join(scratchFolder(), 'in.glb');
  writeFileSync(path, await io.writeBinary(document));
  return path;
}
const showpiece = await saved(await buildShowpiece());
const primitivesOf = ({ json }, name) => json.meshes[json.nodes.find((node) => node.name === name).mesh].primitives;

test.each([
  [{}, [...COMPACT, ...KEPT], 'image/webp'],
  [{ fit: true, plain: true }, KEPT, 'image/png'],
  [{ fit: true, maxTriangles: 1500 }, [...COMPACT, ...KEPT], 'image/webp'],
])('with %j it keeps what the home cannot draw', async (options, extensions, mimeType) => {
  const glb = await converted(showpiece, { ...WEB, ...options });
  const { json, report } = glb;
  expect(json.extensionsUsed.toSorted()).toEqual(extensions.toSorted());
  expect(json.images.map((image) => image.mimeType)).toContain(mimeType);
  expect(json.nodes.flatMap(({ name }) => name ?? []).sort()).toEqual([
    'Ball',
    'Bead',
    'Eye',
    'Globe',
    'Lamp',
    'Leaf',
    'Stand',
    'Wire',
  ]);
  expect(json.animations.map(({ name }) => name)).toEqual(['Sway']);
  expect(json.cameras).toHaveLength(1);
  expect(primitivesOf(glb, 'Wire')[0].mode).toBe(1);
  // It can be seen through the glass.
  expect(primitivesOf(glb, 'Bead')).toHaveLength(1);
  expect(report.levels).toHaveLength(1);
  expect(report.levels[0].triangles).toBeLessThanOrEqual(options.maxTriangles ?? 18_722);
  expect(report.levels[0].triangles).toBeGreaterThan(0.9 * (options.maxTriangles ?? 18_722));
  expect(report.ok).toBe(true);
  expect(JSON.stringify(report.findings)).not.toMatch(/home|headset/);
  expect(await check(glb.path)).toMatchObject({ ok: true, profile: 'web', findings: [] });
});

test('inside its budget, a double-sided leaf keeps its two triangles and its second UV set', async () => {
  const glb = await converted(showpiece, { ...WEB, fit: true, keep: ['Leaf'] });
  const [{ indices, attributes, material }] = primitivesOf(glb, 'Leaf');
  expect(glb.json.accessors[indices].count).toBe(6);
  expect(attributes).toHaveProperty('TEXCOORD_1');
  expect(glb.json.materials[material].doubleSided).toBe(true);
});

test('check knows the limits, and says nothing of the home', async () => {
  const model = new Model();
  model.node({
    mesh: model.mesh(
      sphere(160),
      model.material().setBaseColorTexture(await model.texture(2052, () => [9, 9, 9, 255])),
    ),
  });
  const { status, stdout } = run('.', ['check', await saved(model), '-profile', 'web', '-max-file-size', '1MB']);
  expect(status).toBe(2);
  expect(stdout).toMatch(
    /FILE_SIZE_LIMIT[^]*101,760 triangles, limit 100,000: convert with -fit -profile web[^]*TEXTURE_SIZE_LIMIT/,
  );
  expect(stdout).not.toMatch(/home|Windows|not load/);
});

test("the user's budget takes the place of the advice, in check too", async () => {
  const model = new Model();
  model.node({ mesh: model.mesh(sphere(160)) });
  const glb = await converted(model.document, { ...WEB, plain: true, fit: true, maxTriangles: 200_000 });
  expect(glb.report).toMatchObject({ ok: true, levels: [{ triangles: 101_760 }] });
  expect((await check(glb.path)).ok).toBe(true);
  expect((await check(glb.path, { maxTriangles: 5000 })).findings).toMatchObject([{ limit: 5000 }]);
  expect((await check(glb.path, { profile: 'launcher' })).findings[0]).toMatchObject({ limit: 10_000 });
});

test.each([{ replaceTextures: true }, { platform: 'all' }, { minVersion: '1809' }, { trigger: { gaze: [0] } }])(
  '%j is refused',
  async (options) => {
    await expect(convert(showpiece, { ...WEB, ...options })).rejects.toThrow(/has no meaning with -profile web/);
  },
);

test('a folder leaves its lower levels out, and names them', async () => {
  const { status, json } = run(await artFolder('a.glb', 'a_LOD1.glb'), 'art -o out -profile web -json');
  expect(status).toBe(0);
  expect(json.assets).toMatchObject([{ profile: 'web', levels: [{ triangles: 2 }], images: [{ format: 'WEBP' }] }]);
  expect(json.findings).toMatchObject([{ code: 'FILE_SKIPPED', place: join('art', 'a_LOD1.glb') }]);
});

describeWithChromium('in a browser', () => {
  const [compare, babylon, open] = [useComparison(), usePage('babylon-page.js'), useBrowser()];

  test('three.js draws a fitted model like its source, and Babylon.js loads it', async () => {
    const { bytes, report } = await converted(showpiece, { ...WEB, fit: true, maxTriangles: 3000 });
    const { holes, unlikeness } = await compare({ before: readFileSync(showpiece), after: bytes });
    expect(holes).toBeLessThan(1);
    expect(unlikeness).toBeLessThan(3);
    const shown = await babylon().evaluate((glb) => globalThis.loadInBabylon(glb, 100_000), bytes.toString('base64'));
    // The wire's six indices count as two triangles there.
    expect(shown).toBe(report.levels[0].triangles + 2);
  });

  test('the seams of a second UV set stay where they are', async () => {
    const model = new Model();
    const material = model
      .material()
      .setMetallicFactor(0)
      .setEmissiveFactor([1, 1, 1])
      .setEmissiveTexture(await model.texture(64, (u) => [255 * u, 0, 255 - 255 * u, 255]));
    material.getEmissiveTextureInfo().setTexCoord(1);
    const [primitive] = model
      .node({ mesh: model.mesh(sphere(40), material) })
      .getMesh()
      .listPrimitives();
    primitive
      .setAttribute('TEXCOORD_1', primitive.getAttribute('TEXCOORD_0'))
      .setAttribute('TEXCOORD_0', model.accessor(2, Array(2 * 81 * 41).fill(0)));
    const path = await saved(model);
    const { bytes } = await converted(path, { ...WEB, fit: true, maxTriangles: 1000, bake: 'never' });
    expect((await compare({ before: readFileSync(path), after: bytes })).unlikeness).toBeLessThan(1.9);
  });

  test('the preview draws it as it was authored', async () => {
    const { path } = await converted(showpiece, WEB);
    const page = await open((await preview(path, { source: showpiece })).output);
    expect(difference(...(await panes(page, 2)))).toBeLessThan(2.5);
    expect(await page.locator('aside').innerText()).not.toMatch(/home|headset|DDS/);
  });
});

import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, convert } from '../../dist/index.js';
import { io } from '../fit/io.js';
import { box, gridPlace, Model, range, sphere, turn } from '../fit/models';
import { useComparison } from '../fit/seeing/compare';
import { run } from '../helpers/command';
import { corpus, describeWithChromium, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted } from '../helpers/glb';
import { useModelViewer } from './model-viewer';
import { buildShowpiece } from './models';

const AR = { profile: 'ar', fit: true };

async function saved({ document }) {
  const path = join(scratchFolder(), 'in.glb');
  await io.write(path, document);
  return path;
}
const showpiece = await saved(await buildShowpiece(8));

test('-fit leaves what Scene Viewer reads, and says what went', async () => {
  const { json, codes, path, report } = await converted(showpiece, { ...AR, center: true });
  expect(json.extensionsUsed).toEqual(['KHR_texture_transform']);
  expect(json.materials.filter(({ doubleSided }) => doubleSided)).toHaveLength(1);
  expect(json.animations).toMatchObject([{ name: 'Sway' }]);
  expect(json.nodes.map(({ name }) => name)).toEqual(expect.arrayContaining(['Stand', 'Ball', 'Leaf']));
  const said = ['MATERIAL_EXTENSIONS', 'VARIANTS_REMOVED', 'LIGHTS_REMOVED', 'POINTS_LINES_REMOVED', 'UV_SETS_REMOVED'];
  expect(codes).toEqual(expect.arrayContaining(said.map((code) => `FIT_${code}`)));
  expect(JSON.stringify(report.findings)).not.toMatch(/home|headset/);
  expect(report.needs.viewers.filter(({ loads }) => loads !== 'yes')).toEqual([]);
  expect(await check(path)).toMatchObject({ ok: true, profile: 'ar', findings: [] });
});

test('without -fit it changes no material, and says what will not show', async () => {
  const { codes, report } = await converted(showpiece, { profile: 'ar' });
  expect(codes).toEqual(expect.arrayContaining(['POINTS_OR_LINES', 'SECOND_UV_SET', 'EXTENSION_IGNORED']));
  expect(report.findings[0].remedy).toBe('convert with -fit -profile ar');
});

test('a skin and its motion stay, and a morph target is held at its weight', async () => {
  const model = new Model();
  const joint = model.node();
  const node = model.morph(model.node({ mesh: model.mesh(box()) }), ([x]) => [2 * x, 0, 0]).setWeights([0.5]);
  model.skin(node, [joint], () => [[0, 1]]);
  model.animate(joint, 'rotation', [turn(1, 0), turn(1, 1)]);
  model.animate(node, 'weights', [[0], [1]]);
  const { json, report, codes } = await converted(await saved(model), AR);
  expect(report).toMatchObject({ ok: true, size: [2, 1, 1] });
  expect(json.skins).toHaveLength(1);
  expect(json.animations[0].channels.map(({ target }) => target.path)).toEqual(['rotation']);
  expect(codes).toContain('FIT_MORPH_ANIMATION_REMOVED');
});

test.each([
  [[0, 0.5, 0], 1, []],
  [[0, 0.6, 0], 1, ['OFF_ORIGIN']],
  [[0, 0, 0], 1, ['OFF_ORIGIN']],
  [[0, 15, 0], 30, ['SIZE_UNLIKELY']],
])('a cube at %j of %d m gets %j', async (at, side, remarks) => {
  const model = new Model();
  model.node({ mesh: model.mesh(box(side)), at });
  expect((await converted(model.document, AR)).codes).toEqual(remarks);
});

test.each([{ textureFormat: 'webp' }, { meshFormat: 'draco' }, { autoLod: true }, { arrive: 'auto' }])(
  '%j is refused',
  async (options) => {
    await expect(convert(showpiece, { ...AR, ...options })).rejects.toThrow(/-profile ar/);
  },
);

describeWithChromium('in a browser', () => {
  const show = useModelViewer();
  const compare = useComparison();

  test.each([
    [0, 'FIT_PALETTE'],
    [14, 'FIT_ATLAS'],
  ])('16 materials, of which %d have maps, become 10 at most and look the same', async (mapped, code) => {
    const model = new Model();
    for (const n of range(16)) {
      const material = model.material([n / 16, 1 - n / 16, n % 2, 1]).setMetallicFactor(0);
      if (n < mapped) material.setBaseColorTexture(await model.texture(16, (u, v) => [255 * u, 255 * v, 16 * n, 255]));
      model.node({ mesh: model.mesh(sphere(6, 0.9), material.setDoubleSided(n > 12)), at: gridPlace(n, 4) });
    }
    const path = await saved(model);
    const { json, codes, bytes, report } = await converted(path, AR);
    expect([report.ok, json.nodes.length]).toEqual([true, 16]);
    expect(json.materials.length).toBeLessThanOrEqual(10);
    expect(codes).toContain(code);
    expect((await compare({ before: readFileSync(path), after: bytes }, { views: 4 })).unlikeness).toBeLessThan(2);
  });

  test('a stock model-viewer loads it, and fetches no decoder', async () => {
    const { path } = await converted(showpiece, AR);
    expect(await show(path)).toMatchObject({ loads: true, animations: ['Sway'], fetched: [] });
  });

  test.each([
    ['meshopt', 'webp'],
    ['draco', 'ktx2'],
  ])('model-viewer loads %s with %s as the report says', async (meshFormat, textureFormat) => {
    const { path, report } = await converted(showpiece, { profile: 'web', meshFormat, textureFormat, quality: 'fast' });
    const { loads, setup } = report.needs.viewers.find(({ name }) => name === 'model-viewer');
    expect((await show(path)).loads).toBe(loads === 'yes');
    if (setup) expect((await show(path, setup)).loads).toBe(true);
  });

  describeWithCorpus('the heavy models', () => {
    const folder = join(corpus, 'heavy');
    test.each(readdirSync(folder))('%s loads in model-viewer', async (name) => {
      const source = join(folder, name, ...(statSync(join(folder, name)).isDirectory() ? [`${name}.gltf`] : []));
      // As a command, since inside jest's sandbox a fit is many times slower.
      const path = join(scratchFolder(), 'out.glb');
      expect(run(folder, [source, '-profile', 'ar', '-fit', '-quality', 'fast', '-o', path, '-json']).json.ok).toBe(
        true,
      );
      expect(await show(path)).toMatchObject({ loads: true, fetched: [] });
    });
  });
});

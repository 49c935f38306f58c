// Models that fitting could hang on, flatten, or strip without a word.
import { KHRMaterialsEmissiveStrength } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { TorusKnotGeometry } from 'three';
import { describeWithChromium } from '../helpers/environment';
import { boundsOf, expectInsideLimits, pose, run } from './inspect';
import { box, Model, plane, range, sphere } from './models';
import { usePage } from './seeing/compare';
import { add, buildStuds, matt } from './seeing/hard-models';
import { createProbe } from './shading';

const SMALL = { maxTriangles: 600, maxTextureSize: 128 };

test('the largest texture size ends, on a model with a map', async () => {
  const model = new Model();
  add(model, sphere(20), matt(model).setBaseColorTexture(await model.texture(8, (u) => [255 * u, 0, 0, 255])));
  expectInsideLimits(await run(model, { maxTriangles: 1000, maxTextureSize: 4096, bake: 'never' }));
});

test.each([0, 0.001, 2])(
  'a part that grows along one axis from a scale of %d does so in every level',
  async (first) => {
    const model = new Model();
    add(model, sphere(20), null);
    const bar = add(model, box(), null, { at: [3, 0, 0], scale: [1, first, 1] });
    model.animate(bar, 'scale', [
      [1, first, 1],
      [1, 3, 1],
      [1, 3, 1],
    ]);
    const { after } = await run(model, SMALL);
    for (const level of range(3)) {
      const { min, max } = boundsOf((await pose(after, { level, time: 1.5 })).filter(({ a }) => a.x > 2));
      expect([...min.toArray(), ...max.toArray()]).toEqual(
        [2.5, -1.5, -0.5, 3.5, 1.5, 0.5].map((value) => expect.closeTo(value, 1)),
      );
    }
  },
);

test.each(['always', 'never'])(
  'a kept node at scale 0 keeps its mesh and its own material, with -bake %s',
  async (bake) => {
    const model = new Model();
    add(model, sphere(20), matt(model, [1, 0, 0, 1]));
    add(model, box(), matt(model, [1, 0, 0, 1]).setName('Enamel'), { name: 'Badge', scale: [0, 0, 0] });
    const { json } = await run(model, { ...SMALL, keep: ['Badge'], bake });
    const badges = json.nodes.filter(({ name }) => name === 'Badge');
    expect(badges.map(({ mesh }) => json.materials[json.meshes[mesh].primitives[0].material].name)).toEqual(
      Array(3).fill('Enamel'),
    );
  },
);

test('a part that cannot be seen is named as it goes, and -keep saves it', async () => {
  const model = new Model();
  add(model, sphere(20), null, { name: 'Shell' });
  add(model, box(0.5), null, { name: 'Core' });
  const hidden = ({ findings }) => findings.filter(({ code }) => code === 'FIT_HIDDEN_PARTS_REMOVED');
  expect(hidden(await run(model, SMALL))).toMatchObject([
    {
      severity: 'warning',
      message: 'removed 1 part that cannot be seen, with all of "Core"',
      remedy: expect.stringContaining('-keep'),
    },
  ]);
  const kept = await run(model, { ...SMALL, keep: ['Core'] });
  expect(hidden(kept)).toEqual([]);
  expect((await pose(kept.after)).filter(({ a }) => a.length() < 0.5)).toHaveLength(12);
});

test('holes that remain are a warning with a remedy, and a figure for each level', async () => {
  const { findings, holes } = await run(buildStuds(), { maxTriangles: 120, bake: 'never' });
  expect(findings.find(({ code }) => code === 'FIT_HOLES')).toMatchObject({
    place: 'level 0',
    value: holes[0],
    limit: 1,
    remedy: expect.stringContaining('-bake never'),
  });
  expect(holes[0]).toBeGreaterThan(1);
  expect(holes).toEqual(Array(3).fill(expect.any(Number)));
});

test.each([
  { segments: 1, mirror: 1 },
  { segments: 1, mirror: -1 },
  { segments: 30, mirror: 1 },
])('a made back face has the bumps of a double-sided one, with no tangents given: %o', async ({ segments, mirror }) => {
  const [model, geometry] = [new Model(), plane(segments)];
  // glTF's V runs down.
  geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = at % 2 ? 1 - value : value * mirror));
  const leaning = await model.texture(4, () => [204, 128, 230, 255]);
  add(model, geometry, matt(model).setNormalTexture(leaning).setDoubleSided(true));
  const look = await createProbe((await run(model, { ...SMALL, bake: 'never' })).after);
  for (const z of [1, -1])
    expect(look([0.11, 0.23, z], [0, 0, -z])[0].normal).toEqual(
      [0.6 * z * mirror, 0, 0.8 * z].map((value) => expect.closeTo(value, 1)),
    );
});

test('emissive strength goes into a dim map, as far as the map has room', async () => {
  const model = new Model();
  const strength = model.document
    .createExtension(KHRMaterialsEmissiveStrength)
    .createEmissiveStrength()
    .setEmissiveStrength(10);
  const map = await model.texture(8, (u) => (u < 0.5 ? [63, 25, 0, 255] : [188, 137, 0, 255]));
  add(
    model,
    plane(),
    matt(model).setEmissiveFactor([1, 1, 1]).setEmissiveTexture(map).setExtension(strength.extensionName, strength),
  );
  const look = await createProbe((await run(model)).after);
  const bytesAt = (x) => look([x, 0.1, 1])[0].emissive.map((value) => Math.round(255 * value));
  // In linear light, 0.05 and 0.0097 become ten times that; 0.5 and 0.25 keep their ratio.
  expect(bytesAt(-0.3)).toEqual([187, 88, 0]);
  expect(bytesAt(0.3)).toEqual([255, 187, 0]);
});

test('progress over given levels ends at its total, and never goes back', async () => {
  const model = new Model();
  const [best, ...lower] = [30, 25, 20].map((rings, level) =>
    add(model, sphere(rings), null, { parent: level ? null : model.scene }),
  );
  model.levels(best, lower, [0.5, 0.2, 0.01]);
  expect((await run(model, SMALL)).progress).toEqual(range(5).map((done) => [done, 4]));
});

test('where -auto-lod leaves a limit unmet, the remedy is -fit', async () => {
  const model = new Model();
  add(model, sphere(52), null);
  const { allFindings } = await run(model, { bake: 'never' }, 'autoLod');
  const remedies = allFindings.filter(({ code }) => code.startsWith('TRIANGLES')).map(({ remedy }) => remedy);
  expect(remedies.length).toBeGreaterThan(0);
  expect(remedies).toEqual(remedies.map(() => expect.stringMatching(/-fit/)));
});

describeWithChromium('Babylon.js', () => {
  const pageOf = usePage('babylon-page.js');

  test('loads every level, where a level without maps is above a baked one', async () => {
    const model = new Model();
    add(model, new TorusKnotGeometry(1, 0.3, 60, 10).deleteAttribute('uv'), null);
    const { after, codes } = await run(model, { maxTextureSize: 128, bake: 'always' }, 'autoLod');
    expect(codes).toContain('FIT_BAKED');
    const shown = await pageOf().evaluate(
      (glb) => globalThis.loadInBabylon(glb, 30_000),
      Buffer.from(after).toString('base64'),
    );
    expect(shown).toBe(1200);
  });
});

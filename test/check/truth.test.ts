// `check` accuses no sound file.
import { describe, expect, test } from '@jest/globals';
import { validateBytes } from 'gltf-validator';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { check, preview } from '../../dist/index.js';
import { run } from '../helpers/command';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { editGlb } from '../helpers/glb';
import { model, save, solidMaps } from '../helpers/models';
import { flat, scratch, shaped, sound } from './rule-cases';

const validatorCodes = ({ findings }) =>
  findings.flatMap(({ code, message }) => (code === 'GLTF_INVALID' ? /, (\w+):/.exec(message)[1] : []));

// In a fresh process, where Node reads these small files into one shared buffer.
test.each(['small.gltf', 'small.glb'])('the validator is given the right bytes of %s', async (name) => {
  const path = await save(scratch(name), model().document);
  expect(validatorCodes(run(dirname(path), `check ${name} -json`).json)).toEqual([]);
});

describeWithCorpus('over the corpus', () => {
  test('check finds what the validator does when it is run directly', async () => {
    const { assets } = run(corpus, 'check {conformance,models,reference}/**/*.{glb,gltf} -json').json;
    const judged = assets.filter((asset) => !asset.error);
    expect(judged.length).toBeGreaterThan(assets.length * 0.9);
    for (const report of judged) {
      const path = join(corpus, report.input);
      const read = (file) => new Uint8Array(readFileSync(file));
      const externalResourceFunction = async (uri) => read(join(dirname(path), decodeURIComponent(uri)));
      const { issues } = await validateBytes(read(path), { maxIssues: 0, externalResourceFunction });
      const errors = new Set(issues.messages.filter(({ severity }) => severity === 0).map(({ code }) => code));
      expect([report.input, new Set(validatorCodes(report))]).toEqual([report.input, errors]);
    }
  });
});

describe("a file's record of its target", () => {
  const targetOf = ({ platform, minVersion, profile }) => `${platform} ${minVersion} ${profile}`;

  test.each([
    [{ platform: 'holographic' }, 'holographic 1709 launcher'],
    [{ minVersion: '1803' }, 'desktop 1803 launcher'],
    [{ minVersion: '1809', compressMeshes: true, platform: 'all' }, 'all 1809 launcher'],
    [{ profile: 'environment' }, 'desktop 1803 environment'],
  ])('%j is the default of check and preview', async (options, target) => {
    const path = await sound({ maps: await solidMaps(), triangles: options.profile ? 10_002 : 2 }, options);
    for (const report of [await check(path), await preview(path), run(dirname(path), ['check', path, '-json']).json])
      expect([report.ok, targetOf(report)]).toEqual([true, target]);
  });

  test.each([
    [{ platform: 'all', minVersion: '1809' }, { minVersion: '1709' }, 'all 1709 launcher'],
    [{ profile: 'environment' }, { profile: 'launcher' }, 'desktop 1803 launcher'],
    [{ profile: 'environment' }, { platform: 'hololens' }, 'holographic 1803 launcher'],
    [{ profile: 'environment' }, { minVersion: 'rs3' }, 'desktop 1709 launcher'],
    [{ platform: 'holographic' }, { profile: 'environment' }, 'desktop 1803 environment'],
  ])('%j gives way to %j', async (recorded, flags, target) => {
    expect(targetOf(await check(await sound({}, recorded), flags))).toBe(target);
  });

  test.each([undefined, 'text', { wmrConvert: { platform: 'moon', minVersion: 7, profile: null } }])(
    'extras of %j leave the defaults',
    async (extras) => {
      const path = editGlb(await sound({}, { platform: 'all' }), ({ json }) => (json.asset.extras = extras));
      expect(targetOf(await check(path))).toBe('desktop 1709 launcher');
    },
  );
});

test.each([
  ['a floor of 8 m', (node) => flat(node, 8), {}, true],
  ['the same for HoloLens, which has no environments', (node) => flat(node, 8), { platform: 'holographic' }, false],
  ['a tile of 1 m', (node) => flat(node, 1), {}, false],
  ['a slope of 8 m', (node) => node.setScale([8, 8, 8]).setRotation([-0.3826834, 0, 0, 0.9238795]), {}, false],
])('the remedy for %s, over budget', async (_, shape, target, isRoom) => {
  const { findings } = await check(await shaped(({ node }) => shape(node), { triangles: 10_002 }), target);
  expect(findings[0].remedy.includes('-profile environment')).toBe(isRoom);
});

import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { encodeGlb, readAsset } from '../../dist/index.js';
import { run } from '../helpers/command';
import { corpus, describeWithChromium, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { validatorErrors } from '../helpers/validator';
import { countLevels, expectInsideLimits, jsonOf, run as runFit } from './inspect';
import { useComparison } from './seeing/compare';

describeWithCorpus('-fit on real models', () => {
  const folder = join(corpus ?? '', 'models');
  const models = corpus ? readdirSync(folder, { recursive: true }).filter((name) => /\.gl(b|tf)$/.test(name)) : [];

  test.each(models.map((name) => [basename(name), name]))('%s', async (_, name) => {
    const output = join(scratchFolder(), 'fitted.glb');
    const { status } = run(folder, [
      name,
      '-fit',
      '-strict',
      '-quality',
      'fast',
      '-max-texture-size',
      '64',
      '-o',
      output,
    ]);
    expect(status).toBe(0);
    const glb = readFileSync(output);
    expect(await validatorErrors(glb)).toEqual([]);
    const levels = countLevels(jsonOf(glb));
    expectInsideLimits({ json: jsonOf(glb), levels, findings: [] });
    if (levels.length === 1) return;

    expect(levels[1].triangles).toBeLessThanOrEqual(5000);
    expect(levels[2].triangles).toBeLessThanOrEqual(2500);
  });

  describeWithChromium('with default flags', () => {
    const compare = useComparison();

    test.each([
      { name: 'heavy/RadialEngine.glb', code: 'FIT_BAKED', most: 18 },
      { name: 'models/MaterialsVariantsShoe/MaterialsVariantsShoe.gltf', code: 'FIT_UVS_KEPT', most: 0.6 },
    ])('$name gives $code, has no holes, and looks like its source', async ({ name, code, most }) => {
      const result = await runFit(await encodeGlb((await readAsset(join(corpus, name))).document), { threads: 2 });
      expect(result.findings).toContainEqual(expect.objectContaining({ code, place: 'level 0' }));
      const { holes, unlikeness } = await compare(result, { views: 8 });
      expect(holes).toBeLessThan(1);
      expect(unlikeness).toBeLessThan(most);
    });
  });
});

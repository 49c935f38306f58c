import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { run } from '../helpers/command';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { validatorErrors } from '../helpers/validator';
import { countLevels, expectInsideLimits, jsonOf } from './inspect';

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
});

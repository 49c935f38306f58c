// Each model is fitted as users fit it, and drawn in Chromium from views that the converter does not use.
import { expect, test } from '@jest/globals';
import { describeWithChromium } from '../helpers/environment';
import { expectInsideLimits, run } from './inspect';
import { useComparison } from './seeing/compare';
import * as models from './seeing/hard-models';

const SMALL = { maxTextureSize: 256 };

describeWithChromium('a fitted model in Chromium', () => {
  const compare = useComparison();

  // `most` is the unlikeness allowed at levels 0 and 2: about a fifth over what was measured.
  test.each([
    { feature: 'narrow gaps', build: models.buildFins, maxTriangles: 3000, most: [0.88, 16] },
    { feature: 'double-sided leaves', build: models.buildPlant, maxTriangles: 2000, most: [6.6, 15] },
    { feature: 'a decal', build: models.buildDecal, maxTriangles: 800, maxTextureSize: 1024, most: [4.8, 4.7] },
    { feature: 'glass', build: models.buildGlass, maxTriangles: 2000, most: [1.4, 2.5] },
    { feature: 'wires', build: models.buildWires, maxTriangles: 1600, most: [0.85, 4.7] },
    { feature: 'a moving part', build: models.buildTurningShell, maxTriangles: 1600, most: [2.4, 3.1] },
    {
      feature: 'parts that close openings',
      build: models.buildStuds,
      maxTriangles: 1600,
      most: [4.6, 6],
    },
  ])('with $feature has no holes, and looks like its source', async ({ build, most, ...options }) => {
    delete options.feature;
    const result = await run(await build(), { ...SMALL, ...options });
    expectInsideLimits(result);
    const [best, last] = [await compare(result), await compare(result, { level: 2 })];
    expect(result.codes).not.toContain('FIT_HOLES');
    expect(best.holes).toBeLessThan(1);
    expect(last.holes).toBeLessThan(10);
    expect(best.unlikeness).toBeLessThan(most[0]);
    expect(last.unlikeness).toBeLessThan(most[1]);
  });

  test.each([
    { maxTriangles: undefined, most: 0.01 },
    { maxTriangles: 2000, most: 0.4 },
  ])('rooms with a budget of $maxTriangles have no holes, wherever one stands', async ({ maxTriangles, most }) => {
    const result = await run(models.buildRooms(), { ...SMALL, profile: 'environment', maxTriangles });
    const { holes, unlikeness } = await compare(result, { eyes: models.EYES, views: 28 });
    expect(holes).toBeLessThan(1);
    expect(unlikeness).toBeLessThan(most);
  });
});

import { expect, test } from '@jest/globals';
import { createJudge } from '../../dist/reduce/judge/judge.js';
import { listVisibleFaces } from '../../dist/reduce/visibility/faces.js';
import { measureGaps } from '../../dist/reduce/visibility/gaps.js';
import { frontOf } from '../../dist/reduce/visibility/rays.js';
import { range } from '../fit/models';
import { cube, piece, shapeOf, square, surfaceOf, withSource } from './surfaces';

const fronts = (count) => range(count).map(frontOf);

const visibleFacesOf = (surface, isBaked = false) =>
  withSource(surface, async (source) => {
    const treated = source.components.map(() => isBaked);
    return (await listVisibleFaces(source, shapeOf(surface), treated, 0, source.effort)).faces;
  });

test('a cube inside another is not seen, unless that is of glass', async () => {
  const weightsOf = (outer) => withSource(surfaceOf(outer, cube(0.2)), ({ exposure }) => exposure.weights);
  expect(await weightsOf(cube(0.5))).toEqual([expect.closeTo(1.5, 0), 0]);
  const [, behindGlass] = await weightsOf(
    piece(cube(0.5), { material: { alphaMode: 'BLEND', color: [1, 1, 1, 0.3] } }),
  );
  expect(behindGlass).toBeGreaterThan(0.1);
});

test('only the outer faces of two nested cubes are drawn, and those of a kept one', async () => {
  expect(await visibleFacesOf(surfaceOf(cube(0.5), cube(0.2)))).toEqual(fronts(12));
  expect(await visibleFacesOf(surfaceOf(cube(0.5), piece(cube(0.2), { isKept: true })))).toEqual(fronts(24));
});

test('the back of a double-sided square costs faces only where it is baked', async () => {
  const sheet = surfaceOf(piece(square(0.5), { material: { isDoubleSided: true } }));
  expect(await visibleFacesOf(sheet)).toHaveLength(2);
  expect(await visibleFacesOf(sheet, true)).toHaveLength(4);
});

test('of two cubes that are left out, pictures miss the one beside a third, and not the one inside it', async () => {
  const surface = surfaceOf(cube(0.5), cube(0.2), cube(0.2, 0.6));
  const seen = fronts(12);
  const unseen = fronts(36).slice(12);
  const missed = await withSource(surface, (source) => measureGaps(source, shapeOf(surface), seen, unseen, 32));
  expect([...missed.subarray(0, 12)]).toEqual(Array(12).fill(0));
  expect(Math.min(...missed.subarray(12))).toBeGreaterThan(0);
});

test('the judge counts holes where a side of a cube is missing, and none where all are there', async () => {
  const surface = surfaceOf(cube(0.5));
  const [whole, opened] = await withSource(surface, async (source) => {
    const { countHoles } = await createJudge(source, 2, 64);
    return [await countHoles(shapeOf(surface), fronts(12)), await countHoles(shapeOf(surface), fronts(10))];
  });
  expect(whole).toBe(0);
  // A sixth of what shows, less its outline.
  expect(opened).toBeGreaterThan(1000);
  expect(opened).toBeLessThan(2000);
});

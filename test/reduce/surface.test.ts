import { describe, expect, test } from '@jest/globals';
import { DEFORMING, findComponents } from '../../dist/reduce/surface/components.js';
import { cube, piece, square, surfaceOf, withSource } from './surfaces';

const componentsOf = (...parts) => findComponents(surfaceOf(...parts)).components;
const rolesOf = (...parts) => withSource(surfaceOf(...parts), ({ roles }) => roles);
const beside = (gap = 0) => square(0.2).translate(0.2 + gap, 0, 0);
const film = (alpha) => ({ material: { alphaMode: 'BLEND', color: [1, 0, 0, alpha] } });

describe('components', () => {
  test('the six faces of a cube are one, and another cube is another', () => {
    expect(componentsOf(cube(0.5), cube(0.1, 0.4))).toMatchObject([
      { triangleCount: 12, area: expect.closeTo(1.5) },
      { triangleCount: 12, area: expect.closeTo(0.06) },
    ]);
  });

  test('a hairline between two borders is sewn, and a gap is not', () => {
    expect(componentsOf(square(0.2), beside(0.00005))).toHaveLength(1);
    expect(componentsOf(square(0.2), beside(0.001))).toHaveLength(2);
  });

  test('what moves apart is never joined, nor what blends with what is opaque', () => {
    expect(componentsOf(square(0.2), piece(beside(), { mover: 3 }))).toMatchObject([{ group: 0 }, { group: 3 }]);
    expect(componentsOf(square(0.2), piece(beside(), film(0.5)))).toMatchObject([
      { readsAlpha: false },
      { readsAlpha: true },
    ]);
  });

  test('a square whose corner a morph target moves deforms', () => {
    const morphed = piece(square(0.2));
    const values = new Float32Array(12).fill(0.1, 0, 3);
    morphed.geometry.targets = [new Map([['POSITION', { size: 3, values }]])];
    expect(componentsOf(morphed)).toMatchObject([{ group: DEFORMING, isMorphed: true }]);
  });
});

describe('roles', () => {
  test('a label that lies on a cube is a decal; one that hovers, or is kept, is not', async () => {
    const isDecal = async (label) => (await rolesOf(cube(0.5), label)).map((role) => role.isDecal);
    expect(await isDecal(square(0.1, 0.2505))).toEqual([false, true]);
    expect(await isDecal(square(0.1, 0.27))).toEqual([false, false]);
    expect(await isDecal(piece(square(0.1, 0.2505), { isKept: true }))).toEqual([false, false]);
  });

  test('a blended material is solid only where all of it is opaque', async () => {
    const roles = await rolesOf(piece(square(0.5), film(1)), piece(square(0.5, 0.2), film(0.5)));
    expect(roles.map(({ isSolid }) => isSolid)).toEqual([true, false]);
  });

  test('an inside-out hull close around a cube is an outline', async () => {
    const hull = cube(0.504);
    hull.index.array.reverse();
    expect((await rolesOf(cube(0.5), hull)).map(({ isOutline }) => isOutline)).toEqual([false, true]);
  });
});

import { describe, expect, test } from '@jest/globals';
import { findCharts } from '../../dist/mesh/unwrap/charts.js';
import { packCharts } from '../../dist/mesh/unwrap/pack.js';
import { planBake } from '../../dist/reduce/bake/bake-faces.js';
import { AtlasBudget } from '../../dist/reduce/bake/budget.js';
import { paintAtlases } from '../../dist/reduce/bake/paint.js';
import { findComponents } from '../../dist/reduce/surface/components.js';
import { range } from '../fit/models';
import { budgetOf, cube, evenMap, piece, shapeOf, square, surfaceOf, withSource } from './surfaces';

describe('unwrapping', () => {
  function chartsOf(surface, keys = []) {
    const { points } = findComponents(surface);
    const indices = surface.indices.map((vertex) => points[vertex]);
    return findCharts(surface.positions, indices, keys, { radius: 10, sliver: 0 });
  }

  test('each side of a cube is a chart', () => {
    expect(chartsOf(surfaceOf(cube(0.5))).map(({ triangles, area }) => [triangles.length, area])).toEqual(
      Array(6).fill([2, expect.closeTo(0.25)]),
    );
  });

  test('triangles of different keys share no chart', () => {
    expect(chartsOf(surfaceOf(square(0.5)))).toHaveLength(1);
    expect(chartsOf(surfaceOf(square(0.5)), [0, 1])).toHaveLength(2);
  });

  test('the sides of a cube are packed inside the atlas, square, and apart', () => {
    const charts = chartsOf(surfaceOf(cube(0.5)));
    const uvs = new Float32Array(2 * 36);
    expect(
      packCharts(
        charts.map((chart) => ({ chart, density: 48 })),
        128,
        1,
        uvs,
      ),
    ).toHaveLength(1);
    const boxes = charts.map(({ triangles }) =>
      [0, 1].map((axis) => {
        const values = triangles.flatMap((triangle) => range(3).map((corner) => uvs[6 * triangle + 2 * corner + axis]));
        return { low: Math.min(...values), high: Math.max(...values) };
      }),
    );
    for (const [n, box] of boxes.entries()) {
      expect(box.every(({ low, high }) => low > 0 && high < 1)).toBe(true);
      expect(box.map(({ low, high }) => Math.round(128 * (high - low)))).toEqual([24, 24]);
      for (const other of boxes.slice(n + 1))
        expect(box.some(({ low, high }, axis) => low > other[axis].high || high < other[axis].low)).toBe(true);
    }
  });
});

describe('baking', () => {
  /** Bakes the surface onto its first square. `middleOf` gives a map's texel at the middle of that. */
  const bake = (surface) =>
    withSource(surface, async (source) => {
      const plan = await planBake(source, shapeOf(surface), [0, 2], budgetOf(2).allowance, source.effort);
      const [atlas] = await paintAtlases(source.model, plan, { contrast: 0.2 });
      const middleOf = (name) => {
        const { width, data } = atlas.maps.get(name);
        const [x, y] = [0, 1].map((axis) => Math.floor((width * (plan.uvs[2 + axis] + plan.uvs[4 + axis])) / 2));
        return [...data.subarray(4 * (y * width + x)).subarray(0, 3)];
      };
      return { ...atlas, middleOf };
    });
  const bakeMaterial = (material) => bake(surfaceOf(piece(square(0.5), { material })));

  test('a map times its factor that comes out even is a factor', async () => {
    const maps = [evenMap([255, 188, 0, 255], true), ...Array(4)];
    const {
      color,
      roughness,
      metallic,
      maps: baked,
    } = await bakeMaterial({ color: [0.5, 1, 1, 1], roughness: 0.2, maps });
    expect([...color, roughness, metallic]).toEqual([0.5, 0.5, 0, 1, 0.2, 0].map((value) => expect.closeTo(value, 1)));
    expect(baked.size).toBe(0);
  });

  test.each([
    [1, 45],
    [0.25, 14],
  ])('a normal map that leans by 45°, with a normalScale of %d, leans by %d°', async (normalScale, degrees) => {
    const maps = Array(5)
      .fill(undefined)
      .with(2, evenMap([218, 128, 218, 255]));
    const [x, y, z] = (await bakeMaterial({ normalScale, maps })).middleOf('normal').map((byte) => byte - 127.5);
    expect(Math.abs((180 / Math.PI) * Math.atan2(Math.hypot(x, y), z) - degrees)).toBeLessThan(1);
  });

  test('a decal is painted onto what it lies on', async () => {
    const label = piece(square(0.1, 0.0005), { material: { color: [1, 0, 0, 1] } });
    expect((await bake(surfaceOf(square(0.5), label))).middleOf('color')).toEqual([255, 0, 0]);
  });

  test('what a level leaves of the memory for atlases goes to the next', () => {
    const budget = new AtlasBudget(512, 3);
    const unspent = budget.allowanceFor(1).bytes;
    budget.spend(0, [{ maps: new Map([['color', { width: 1024, height: 1024 }]]), alphaModes: ['OPAQUE'] }]);
    // Four fifths of a map's 1.4 MB.
    expect((unspent - budget.allowanceFor(1).bytes) / 1e6).toBeCloseTo(1.12);
  });
});

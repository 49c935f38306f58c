import { describe, expect, test } from '@jest/globals';
import { SphereGeometry } from 'three';
import { fillBudget } from '../../dist/reduce/candidates/fill-budget.js';
import { prepareStart } from '../../dist/reduce/candidates/start.js';
import { makeLevels } from '../../dist/reduce/levels.js';
import { sourceOfFace } from '../../dist/reduce/simplify/collapse.js';
import { range } from '../fit/models';
import { budgetOf, cube, piece, surfaceOf, withSource } from './surfaces';

/** It has 960 triangles. */
const ball = (radius = 0.25) => new SphereGeometry(radius, 32, 16);

/** The faces that each piece is left with. */
const fill = (surface, triangles) =>
  withSource(surface, async (source) => {
    const budget = budgetOf(triangles);
    const start = await prepareStart(
      source,
      source.components.map(() => false),
      budget,
    );
    const { shape, faces } = await fillBudget(source, start, budget);
    return surface.pieces.map(
      (_, n) => faces.filter((face) => surface.pieceOf[sourceOfFace(shape, face)] === n).length,
    );
  });

describe('the search for a size', () => {
  test.each([500, 100, 1])('fills a budget of %i, and never passes it', async (budget) => {
    const [faces] = await fill(surfaceOf(ball()), budget);
    expect(faces).toBeLessThanOrEqual(budget);
    expect(faces).toBeGreaterThanOrEqual(0.97 * budget);
  });

  test('spends nothing on the half of a ball that is sunk in a cube', async () => {
    const [ofCube, ofBall] = await fill(surfaceOf(cube(0.6), ball(0.2).translate(0, 0.3, 0)), 520);
    expect(ofCube).toBe(12);
    // Its upper half has 480. Had the hidden half counted, the upper would be left with about 250.
    expect(ofBall).toBeGreaterThanOrEqual(480);
  });

  test('leaves a model that is under its budget whole', async () => {
    expect(await fill(surfaceOf(cube(0.5)), 100)).toEqual([12]);
  });

  test.each([300, 40, 2])('in a budget of %i, leaves faces to a kept part, however small', async (budget) => {
    const crumbs = range(30).map((n) => cube(0.02, 0.3 + 0.03 * n));
    const button = ball(0.001).translate(0, 0.3, 0);
    // Some exporters end a sphere in triangles without area.
    button.setIndex([...button.index.array, 0, 1, 2]);
    const [ofButton] = await fill(surfaceOf(piece(button, { isKept: true }), ball(), ...crumbs), budget);
    expect(ofButton).toBeGreaterThan(0);
  });
});

describe('the budgets of levels', () => {
  const ORDERS = [
    { level: 0, triangles: 1000 },
    { level: 1, triangles: 500, ceiling: 5000 },
  ];

  test('a level that needs little lowers the next', async () => {
    const levels = await makeLevels(ORDERS, 4000, async (_, budget) => ({
      triangles: Math.min(budget, 400),
      error: 0,
    }));
    expect(levels.map(({ triangles }) => triangles)).toEqual([400, 220]);
  });

  test('no level is made that would wreck a box', async () => {
    const order = { level: 1, triangles: 6, ceiling: 5000 };
    expect(await makeLevels([order], 12, async (_, triangles) => ({ triangles, error: 0.3 }))).toEqual([undefined]);
  });
});

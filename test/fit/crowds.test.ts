// Thousands of leaves, bricks or tiles must not take the triangles of everything else.
import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Vector3 } from 'three';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { expectInsideLimits, middleOf, pose, run } from './inspect';
import { Model, plane, range, seeded, sphere } from './models';
import { add, matt } from './seeing/hard-models';

const ONE_LEVEL = { plain: true, maxTextureSize: 256, maxTriangles: 2000 };

/** A ball of 1,200 cut-out leaves, of radius 1. */
async function buildTree() {
  const [model, random] = [new Model(), seeded(3)];
  const map = await model.texture(32, (u, v) => [40, 160, 40, Math.hypot(u - 0.5, v - 0.5) < 0.45 ? 255 : 0]);
  const material = matt(model).setBaseColorTexture(map).setAlphaMode('MASK').setDoubleSided(true);
  const direction = () => new Vector3(random() - 0.5, random() - 0.5, random() - 0.5).normalize();
  for (const radius of range(1200).map(() => Math.cbrt(random()))) {
    const leaf = plane(1).scale(0.25, 0.25, 1).lookAt(direction());
    add(model, leaf.translate(...direction().multiplyScalar(radius)), material);
  }
  return model;
}

const areaOf = (triangles) => triangles.reduce((sum, triangle) => sum + triangle.getArea(), 0);

test('a tree leaves triangles for the parts beside it', async () => {
  const model = await buildTree();
  for (const n of range(30))
    add(model, sphere(8, 0.04).translate(2 + (n % 3) / 2, Math.floor(n / 3) / 2, 0), matt(model));
  const countParts = async (tuning) => {
    const middles = (await pose((await run(model, { ...ONE_LEVEL, tuning })).after)).map(middleOf);
    return new Set(middles.filter(({ x }) => x > 1.7).map(({ x, y }) => `${Math.round(2 * x)} ${Math.round(2 * y)}`))
      .size;
  };
  expect(await countParts()).toBe(30);
  expect(await countParts({ foliage: { from: Infinity } })).toBeLessThan(20);
});

test('a tree with too many leaves keeps most of their area, and its size', async () => {
  const model = await buildTree();
  const result = await run(model, { ...ONE_LEVEL, maxTriangles: 1200 });
  const leaves = await pose(result.after);
  expect(result.codes).toContain('FIT_PARTS_DROPPED');
  // Each leaf now has a back.
  expect(areaOf(leaves) / 2 / areaOf(await pose(result.before))).toBeGreaterThan(0.6);
  expect(Math.max(...leaves.map((triangle) => middleOf(triangle).length()))).toBeLessThan(1.15);
});

test('the sample cottage keeps its fence rail and has no holes', async () => {
  const folder = scratchFolder();
  execFileSync(process.execPath, ['--import', 'tsx', join('samples', 'make.ts'), folder], { cwd: projectRoot });
  const result = await run(readFileSync(join(folder, 'cottage.glb')));
  expectInsideLimits(result);
  expect(result.codes).not.toContain('FIT_HOLES');
  for (const level of [0, 2]) {
    const triangles = await pose(result.after, { level });
    const isMissing = (angle) => {
      const between = new Vector3(2.085 * Math.sin(angle), 0.24, 2.085 * Math.cos(angle));
      return triangles.every((each) => each.closestPointToPoint(between, new Vector3()).distanceTo(between) > 0.015);
    };
    expect(range(36).filter((n) => isMissing(0.43 + 0.06 * n))).toEqual([]);
  }
});

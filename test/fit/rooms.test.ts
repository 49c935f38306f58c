import { expect, test } from '@jest/globals';
import { BoxGeometry } from 'three';
import { converted } from '../helpers/glb';
import { expectSamePoses, middleOf, normalOf, pose, run } from './inspect';
import { box, gridPlace, Model, plane, range, sphere } from './models';
import { createProbe } from './shading';

const ROOM = { profile: 'environment', maxTextureSize: 128 };

/** A double-sided box that faces outward, so that from inside only its backs show. */
function buildRoom(side = 8) {
  const model = new Model();
  model.node({
    mesh: model.mesh(new BoxGeometry(side, 3, side).translate(0, 1.5, 0), model.material().setDoubleSided(true)),
  });
  return model;
}

test('static submeshes are joined by material within regions, and the report counts the draw calls', async () => {
  const model = buildRoom(60);
  const materials = range(2).map((n) => model.material([n, 0, 0, 1]));
  for (const x of [2, 25])
    for (const n of range(20)) model.node({ mesh: model.mesh(box(0.1), materials[n % 2]), at: [x, 0.1, n / 10] });
  const door = model.node({ mesh: model.mesh(box(), materials[0]), at: [-3, 1, 0] });
  model.animate(door, 'translation', [
    [-3, 1, 0],
    [-3, 1, 2],
  ]);
  model.node({ mesh: model.mesh(box(), materials[0]), at: [-5, 1, 0], name: 'Chair' });
  const { report, json } = await converted(model.document, { fit: true, ...ROOM, keep: ['Chair'] });
  expect(report.drawCalls).toEqual({ before: 43, after: 1 + 2 * 2 + 1 + 1 });
  expect(json.nodes.find(({ name }) => name === 'Chair').mesh).toBeDefined();
});

test('a room of many plain materials draws in a call for its solids and one for its glass, in its own colours', async () => {
  const model = buildRoom();
  for (const n of range(60)) {
    const material = model.material([n / 60, 0, 0, n % 6 ? 1 : 0.5]).setAlphaMode(n % 6 ? 'OPAQUE' : 'BLEND');
    model.node({ mesh: model.mesh(box(0.05), material), at: [n / 10 - 3, 1, -2] });
  }
  const { levels, after } = await run(model, ROOM);
  expect(levels[0].submeshes).toBe(2);
  const [{ color, alpha }] = (await createProbe(after))([0.001, 1.01, 0]);
  expect([...color, alpha]).toEqual([0.735, 0, 0, 0.5].map((value) => expect.closeTo(value)));
});

test('joining moves nothing, and a large mesh that is drawn many times stays shared', async () => {
  const model = new Model();
  const [large, small] = [model.mesh(sphere(20)), model.mesh(box())];
  for (const n of range(16)) model.node({ mesh: large, at: gridPlace(n, 4, 3) });
  const joined = new Model();
  for (const n of range(6)) joined.node({ mesh: joined.mesh(box()), at: gridPlace(n, 2, 3), scale: [1, n + 1, 1] });
  for (const n of range(2)) model.node({ mesh: small, at: [n, 0, -9] });
  await expectSamePoses(await run(joined, ROOM));
  const { json, levels } = await run(model, ROOM);
  expect([json.meshes.length, levels[0].submeshes]).toEqual([2, 17]);
});

test('backs stay where they are seen from inside, and go where they are not', async () => {
  const model = buildRoom();
  const material = model.material().setDoubleSided(true);
  model.node({ mesh: model.mesh(box(0.5), material), at: [2, 1, 2] });
  model.node({ mesh: model.mesh(plane(), material), at: [-2, 1, -2] });
  model.node({ mesh: model.mesh(plane(), material), at: [0, 1.5, -3.999] });
  const triangles = await pose((await run(model, ROOM)).after);
  const countAt = (x, z) =>
    triangles.filter((triangle) => middleOf(triangle).distanceTo({ x, y: 1.2, z }) < 0.7).length;
  expect(countAt(2, 2)).toBe(12);
  expect(countAt(-2, -2)).toBe(4);
  expect(countAt(0.3, -3.9)).toBeGreaterThan(0);
  expect(
    triangles.filter(({ a, b, c }) => a.z + b.z + c.z > -11.9999 && a.z < -3.99 && b.z < -3.99 && c.z < -3.99),
  ).toHaveLength(2);
  expect(
    triangles.filter((triangle) => triangle.a.y + triangle.b.y + triangle.c.y === 0 && normalOf(triangle).y > 0),
  ).toHaveLength(2);
});

test('-max-triangles is spent on what is seen from inside', async () => {
  const model = buildRoom();
  model.node({ mesh: model.mesh(sphere(30, 0.5)), at: [0, 1, -2] });
  model.node({ mesh: model.mesh(sphere(30, 3)), at: [10, 1, 0] });
  const { levels, after } = await run(model, { ...ROOM, maxTriangles: 1000 });
  expect(levels).toHaveLength(1);
  expect(levels[0].triangles).toBeGreaterThan(900);
  expect(levels[0].triangles).toBeLessThanOrEqual(1000);
  expect((await pose(after)).filter(({ a }) => a.x > 5)).toEqual([]);
});

import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { BufferAttribute, CylinderGeometry, SphereGeometry, Vector3 } from 'three';
import { fit } from '../../dist/index.js';
import {
  boundsOf,
  cornersOf,
  countOpenEdges,
  distanceBetween,
  expectInsideLimits,
  expectUnchanged,
  expectThreeFullLevels,
  middleOf,
  normalOf,
  pose,
  run,
} from './inspect';
import { box, gridPlace, Model, plane, range, seeded, sphere } from './models';

function modelOf(...geometries) {
  const model = new Model();
  for (const geometry of geometries) model.node({ mesh: model.mesh(geometry) });
  return model;
}

async function expectWholeSphere({ after }, precision) {
  for (const level of range(3)) {
    const triangles = await pose(after, { level });
    expect(countOpenEdges(triangles, precision)).toBe(0);
    const folded = triangles.filter((triangle) => normalOf(triangle).dot(middleOf(triangle)) < 0);
    expect(folded.reduce((area, triangle) => area + triangle.getArea(), 0)).toBeLessThan(0.005 * 4 * Math.PI);
  }
}

test('a model at the limit keeps every byte', async () => {
  const result = await run(modelOf(plane(50), plane(50).translate(0, 0, 1)));
  await expectUnchanged(result);
  expect(result.findings).toEqual([]);
});

test('a model just over the limit gets three levels', async () => {
  await expectThreeFullLevels(await run(modelOf(sphere(51))));
});

test('a dense sphere stays closed, and each reported error is the distance that three.js finds', async () => {
  const result = await run(modelOf(sphere(120)));
  await expectThreeFullLevels(result);
  await expectWholeSphere(result);
  const source = await pose(result.before);
  for (const level of range(3)) {
    const distance = distanceBetween(source, await pose(result.after, { level }));
    expect(result.errors[level]).toBeGreaterThan(0.7 * distance);
    expect(result.errors[level]).toBeLessThan(Math.min(4 * distance, 0.005));
  }
  expect(result.json.nodes[0].extras).toEqual({ MSFT_screencoverage: [0.5, 0.2, 0.01] });
});

test('the same model gives the same bytes', async () => {
  const [first, second] = [await run(modelOf(sphere(60))), await run(modelOf(sphere(60)))];
  expect(Buffer.compare(first.after, second.after)).toBe(0);
});

test.each([400, 3000])('maxTriangles %i scales all three levels', async (maxTriangles) => {
  await expectThreeFullLevels(await run(modelOf(sphere(40)), { maxTriangles }), maxTriangles);
});

test('a budget of a few triangles still leaves something in each level', async () => {
  const { levels } = await run(modelOf(sphere(20)), { maxTriangles: 5 });
  expect(levels.map(({ triangles }, level) => triangles > 0 && triangles <= 5 / 2 ** level)).toEqual([
    true,
    true,
    true,
  ]);
});

test('a flat-shaded mesh without indices stays closed and flat-shaded', async () => {
  const geometry = sphere(80).toNonIndexed();
  geometry.computeVertexNormals();
  const result = await run(modelOf(geometry), { bake: 'never' });
  await expectThreeFullLevels(result);
  await expectWholeSphere(result);
  const agreement = (await pose(result.after)).map((triangle) =>
    new Vector3()
      .fromBufferAttribute(triangle.mesh.geometry.attributes.normal, triangle.vertices[1])
      .dot(normalOf(triangle)),
  );
  expect(Math.min(...agreement)).toBeGreaterThan(0.999);
});

test('seams between nodes and materials do not tear', async () => {
  const model = new Model();
  for (const n of range(8)) {
    const slice = new SphereGeometry(1, 20, 80, (n * Math.PI) / 4, Math.PI / 4);
    model.node({ mesh: model.mesh(slice, model.material([n / 8, 0, 0, 1])) });
  }
  const result = await run(model);
  await expectThreeFullLevels(result);
  await expectWholeSphere(result);
  expect(result.levels[2].submeshes).toBe(8);
});

test('loose triangles whose corners nearly meet are sewn together', async () => {
  const [geometry, random] = [sphere(70).toNonIndexed(), seeded(1)];
  geometry.attributes.position.array.forEach((value, at, array) => (array[at] = value + random() * 2e-5));
  const result = await run(modelOf(geometry));
  await expectThreeFullLevels(result);
  expect(result.codes).not.toContain('FIT_PARTS_DROPPED');
  const area = (await pose(result.after, { level: 2 })).reduce((total, triangle) => total + triangle.getArea(), 0);
  expect(area / (4 * Math.PI)).toBeCloseTo(1, 1);
});

test.each(['auto', 'never'])(
  'a mesh in which every triangle is a UV island stays whole, with -bake %s',
  async (bake) => {
    const model = new Model();
    const geometry = sphere(70).toNonIndexed();
    const side = Math.ceil(Math.sqrt(geometry.attributes.uv.count / 3));
    for (const at of range(geometry.attributes.uv.count)) {
      const [x, y] = gridPlace(Math.floor(at / 3), side, 1);
      geometry.attributes.uv.setXY(
        at,
        (x + 0.1 + 0.8 * +(at % 3 === 1)) / side,
        (y + 0.1 + 0.8 * +(at % 3 === 2)) / side,
      );
    }
    const material = model.material().setBaseColorTexture(await model.texture(4, () => [9, 9, 9, 255]));
    model.node({ mesh: model.mesh(geometry, material) });
    const result = await run(model, { bake });
    await expectThreeFullLevels(result);
    await expectWholeSphere(result);
  },
);

test('the edge of a painted spot is kept on a flat sheet', async () => {
  const geometry = plane(120);
  const { position } = geometry.attributes;
  const colors = range(position.count).flatMap((n) =>
    Array(3).fill(+(Math.hypot(position.getX(n), position.getY(n)) < 0.2)),
  );
  const { after } = await run(
    modelOf(geometry.setAttribute('color', new BufferAttribute(new Float32Array(colors), 3))),
    { bake: 'never' },
  );
  const painted = (await pose(after, { level: 2 })).map(
    (triangle) =>
      (triangle.getArea() *
        triangle.vertices.reduce((sum, n) => sum + triangle.mesh.geometry.attributes.color.getX(n), 0)) /
      3,
  );
  expect(painted.reduce((a, b) => a + b) / (Math.PI * 0.04)).toBeCloseTo(1, 1);
});

test('the budget goes by error: a large copy of a mesh gets more than a small one', async () => {
  const model = new Model();
  const mesh = model.mesh(sphere(60));
  model.node({ mesh });
  model.node({ mesh, at: [2, 0, 0], scale: [0.1, 0.1, 0.1] });
  const triangles = await pose((await run(model)).after);
  const small = triangles.filter(({ a }) => a.x > 1.5).length;
  expect(small).toBeGreaterThan(50);
  expect(small).toBeLessThan(0.2 * triangles.length);
});

test('small parts all stay while there is room for them', async () => {
  const model = modelOf(sphere(70, 10));
  const mesh = model.mesh(box(0.4));
  for (const n of range(200)) model.node({ mesh, at: gridPlace(n, 15, 1).with(2, 11) });
  const result = await run(model);
  await expectThreeFullLevels(result);
  const corners = cornersOf(await pose(result.after, { level: 1 })).filter(({ z }) => z > 10.5);
  expect(new Set(corners.map(({ x, y }) => [Math.round(x) + 0, Math.round(y) + 0].join())).size).toBe(200);
});

test('of thousands of parts the smallest are dropped, and counted', async () => {
  const model = new Model();
  const mesh = model.mesh(box());
  const sizeOf = (n) => (n % 20 ? 0.3 : 1);
  for (const n of range(4096)) model.node({ mesh, at: gridPlace(n, 16), scale: Array(3).fill(sizeOf(n)) });
  const result = await run(model);
  await expectThreeFullLevels(result);
  const triangles = await pose(result.after);
  const left = new Set(
    cornersOf(triangles).map(({ x, y, z }) => Math.round(x / 2) + 16 * Math.round(y / 2) + 256 * Math.round(z / 2)),
  );
  expect(range(4096).filter((n) => sizeOf(n) === 1 && !left.has(n))).toEqual([]);
  expect(left.size).toBeGreaterThan(1500);
  const { message } = result.findings.find(({ code }) => code === 'FIT_PARTS_DROPPED');
  expect(message).toContain(`${(4096 - left.size).toLocaleString('en-US')} small parts`);
  expect(countOpenEdges(triangles)).toBe(0);
});

test('a wall of thousands of bricks stays a wall', async () => {
  const model = new Model();
  const mesh = model.mesh(box(0.96));
  for (const n of range(4900)) model.node({ mesh, at: gridPlace(n, 70, 1) });
  const result = await run(model);
  await expectThreeFullLevels(result);
  const random = seeded(2);
  for (const level of range(3)) {
    const front = (await pose(result.after, { level })).filter((triangle) => normalOf(triangle).z > 0);
    for (const corner of cornersOf(front)) corner.z = 0;
    const points = range(200).map(() => new Vector3(random() * 69, random() * 69, 0));
    expect(points.filter((point) => front.some((triangle) => triangle.containsPoint(point))).length).toBeGreaterThan(
      170,
    );
  }
});

test('a solid block of touching cubes keeps its shape', async () => {
  const model = new Model();
  const mesh = model.mesh(box());
  for (const n of range(14 ** 3)) model.node({ mesh, at: gridPlace(n, 14, 1) });
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.levels[0].triangles).toBeLessThan(1.4 * 6 * 2 * 14 ** 2);
  for (const level of range(3)) {
    const front = (await pose(result.after, { level })).filter(
      (triangle) => normalOf(triangle).z > 0.9 && middleOf(triangle).z > 13.4,
    );
    expect(front.reduce((total, triangle) => total + triangle.getArea(), 0)).toBeGreaterThan(0.95 * 14 ** 2);
  }
});

test('thin rods keep their length, inside the bounds too', async () => {
  const rod = (height, x) => new CylinderGeometry(0.002, 0.002, height, 12, 40).translate(x, 1 + height / 2, 0);
  const result = await run(modelOf(sphere(180), rod(3, 0), rod(1.5, 0.5)));
  await expectThreeFullLevels(result);
  const short = (await pose(result.after, { level: 2 })).filter(({ a, b, c }) =>
    [a, b, c].every(({ x, y }) => x > 0.4 && y > 0.99),
  );
  expect(boundsOf(short).max.y - boundsOf(short).min.y).toBeGreaterThan(1.4);
});

test('what is buried goes, but not what is behind glass', async () => {
  const bumpy = (radius) => {
    const geometry = sphere(70, radius);
    const { position } = geometry.attributes;
    for (const n of range(position.count)) {
      const point = new Vector3().fromBufferAttribute(position, n);
      position.setXYZ(n, ...point.multiplyScalar(1 + 0.06 * Math.sin(25 * point.x) * Math.sin(25 * point.y)).toArray());
    }
    return geometry;
  };
  const outside = async (alpha) => {
    const model = modelOf(bumpy(0.8));
    model.node({ mesh: model.mesh(bumpy(1), model.material([1, 1, 1, alpha]).setAlphaMode('BLEND')) });
    return (await pose((await run(model)).after)).filter(({ a }) => a.length() > 0.9).length;
  };
  expect(await outside(1)).toBeGreaterThan(9500);
  expect(await outside(0.2)).toBeLessThan(8500);
});

test('every GPU instance counts toward the budget', async () => {
  const model = new Model();
  const instances = model.document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  instances.setAttribute(
    'TRANSLATION',
    model.accessor(
      3,
      range(100).map((n) => gridPlace(n, 10, 3)),
    ),
  );
  model.node({ mesh: model.mesh(sphere(30)) }).setExtension(instances.extensionName, instances);
  const result = await run(model);
  await expectThreeFullLevels(result);
  expect(result.json.extensionsUsed).toEqual(['MSFT_lod']);
  expect(result.codes).not.toContain('FIT_PARTS_DROPPED');
});

test('degenerate triangles and positions that are no number do not stop it', async () => {
  const model = modelOf(sphere(60), box(0));
  const broken = model.document.getRoot().listMeshes()[0].listPrimitives()[0].getAttribute('POSITION');
  broken.setElement(500, [NaN, 0, Infinity]);
  // The reader refuses such a file, so only a program can hand it to fit().
  await model.document.transform(fit());
  const result = await run(model);
  expectInsideLimits(result);
  await expectUnchanged(result);
});

import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { box, gridPlace, Model, range, sphere } from '../fit/models';
import { converted } from '../helpers/glb';

const INSTANCING = 'EXT_mesh_gpu_instancing';

function addInstances(model, geometry, count) {
  const instances = model.document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  instances.setAttribute(
    'TRANSLATION',
    model.accessor(
      3,
      range(count).map((n) => gridPlace(n, 4, 3)),
    ),
  );
  model.node({ mesh: model.mesh(geometry, model.material()) }).setExtension(INSTANCING, instances);
  return model;
}

/** Sixteen balls of 360 triangles. */
const buildGrove = () => addInstances(new Model(), sphere(10), 16);

const fitted = ({ document }, options) =>
  converted(document, { profile: 'web', fit: true, quality: 'fast', ...options });

test('instances stay in a mild reduction, whose error is a share of the whole scene', async () => {
  const { json, report } = await fitted(buildGrove(), { maxTriangles: 3000 });
  const single = await fitted(addInstances(new Model(), sphere(10), 1), { maxTriangles: Math.floor(3000 / 16) });
  expect(json.extensionsUsed).toContain(INSTANCING);
  expect(report.levels[0].triangles).toBeLessThanOrEqual(3000);
  expect(report.levels[0].error).toBeLessThan(single.report.levels[0].error / 3);
});

test('a budget that their shared mesh cannot meet is met by joining them', async () => {
  const { report, codes } = await fitted(buildGrove(), { maxTriangles: 40 });
  expect(codes).toContain('FIT_INSTANCES_EXPANDED');
  expect(report.levels[0].triangles).toBeGreaterThan(20);
  expect(report.levels[0].triangles).toBeLessThanOrEqual(40);
});

test('a few instances do not take the scene past the judge', async () => {
  const model = addInstances(new Model(), box(), 3);
  model.node({ mesh: model.mesh(sphere(20)), at: [0, 3, 0] });
  const [{ difference, holes }] = (await fitted(model, { maxTriangles: 600 })).report.levels;
  expect(difference).toBeGreaterThan(0);
  expect(holes).toBeLessThan(1);
});

test('occlusion adds no triangles that instances would multiply', async () => {
  const model = addInstances(new Model(), box(2), 16);
  model.node({ mesh: model.mesh(box(2)), at: [1, 1, 1] });
  const { report, codes } = await fitted(model, { maxTriangles: 400, occlusion: true });
  expect(codes).toContain('OCCLUSION_ADDED');
  expect(report.levels[0].triangles).toBeLessThanOrEqual(400);
});

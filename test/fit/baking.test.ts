// Small models whose right texels are known by hand.
import { Document } from '@gltf-transform/core';
import { KHRMaterialsUnlit, KHRTextureTransform } from '@gltf-transform/extensions';
import { expect, test } from '@jest/globals';
import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { BufferAttribute, CylinderGeometry } from 'three';
import { converted, decodeMip } from '../helpers/glb';
import { expectInsideLimits, expectSamePoses, middleOf, normalOf, pose, rootOf, run } from './inspect';
import { io } from './io.js';
import { box, gridPlace, Model, plane, range, sphere, turn } from './models';
import { createProbe } from './shading';

const BAKED = { bake: 'always', maxTriangles: 400, maxTextureSize: 128 };
const near = (values, within = 0.012) => values.map((value) => expect.closeTo(value, -Math.log10(2 * within)));
const bytes = (...values) => near(values.map((value) => value / 255));
const matt = (model, color) => model.material(color).setMetallicFactor(0);

function withSecondUvs(model, mesh, change = (u, v) => [u, v]) {
  const [primitive] = mesh.listPrimitives();
  const uvs = primitive.getAttribute('TEXCOORD_0');
  primitive.setAttribute(
    'TEXCOORD_1',
    model.accessor(
      2,
      range(uvs.getCount()).map((n) => change(...uvs.getElement(n, []))),
    ),
  );
  return mesh;
}

test('every map reaches the atlas, through factors, vertex colours, a transform and a second UV set', async () => {
  const model = new Model();
  const halves = (left, right) => model.texture(32, (u) => (u < 0.5 ? [...left, 255] : [...right, 255]));
  const material = model
    .material([1, 1, 0.5, 1])
    .setRoughnessFactor(0.5)
    .setEmissiveFactor([1, 0, 0])
    .setOcclusionStrength(0.5);
  material.setBaseColorTexture(await halves([255, 0, 255], [0, 255, 0]));
  material.setMetallicRoughnessTexture(await halves([0, 200, 255], [0, 100, 0]));
  material.setEmissiveTexture(await halves([0, 0, 0], [90, 90, 90]));
  material
    .setOcclusionTexture(await halves([255, 0, 0], [55, 0, 0]))
    .getOcclusionTextureInfo()
    .setTexCoord(1);
  const transform = model.document.createExtension(KHRTextureTransform).createTransform().setOffset([0.5, 0]);
  material.getEmissiveTextureInfo().setExtension(transform.extensionName, transform);
  const geometry = plane(30);
  geometry.setAttribute('color', new BufferAttribute(new Float32Array(range(31 * 31).flatMap(() => [0.5, 1, 1])), 3));
  model.node({ mesh: withSecondUvs(model, model.mesh(geometry, material), (u, v) => [v, u]) });

  const result = await run(model, BAKED);
  expect(result.codes).toContain('FIT_BAKED');
  for (const level of range(3)) {
    const look = await createProbe(result.after, { level });
    // Half of linear light is 188 in sRGB.
    expect(look([-0.25, 0.26, 1])).toMatchObject([
      { color: bytes(188, 0, 188), emissive: bytes(90, 0, 0), normal: near([0, 0, 1]) },
    ]);
    expect(look([0.25, -0.26, 1])).toMatchObject([{ color: bytes(0, 255, 0), emissive: bytes(0, 0, 0) }]);
    const orm = ([{ occlusion, roughness, metallic }]) => [occlusion, roughness, metallic];
    expect(orm(look([-0.25, 0.26, 1]))).toEqual(bytes(155, 100, 255));
    expect(orm(look([0.25, -0.26, 1]))).toEqual(bytes(255, 50, 0));
  }
});

test.each([1, -1])('ripples that are simplified away live on in the normal map, at a scale of %i', async (mirror) => {
  const [model, geometry] = [new Model(), plane(100)];
  const { position, normal } = geometry.attributes;
  const slope = (x) => 0.001 * 80 * Math.cos(80 * x);
  for (const n of range(position.count)) {
    const x = position.getX(n);
    position.setZ(n, 0.001 * Math.sin(80 * x));
    normal.setXYZ(n, (-5 * slope(x)) / Math.hypot(5 * slope(x), 1), 0, 1 / Math.hypot(5 * slope(x), 1));
  }
  model.node({ mesh: model.mesh(geometry), scale: [mirror, 1, 1] });
  const look = await createProbe((await run(model, { ...BAKED, maxTriangles: 12, maxTextureSize: 256 })).after);
  for (const [x, sign] of [
    [0, -1],
    [Math.PI / 80, 1],
    [(5 * Math.PI) / 80, 1],
  ])
    expect(look([mirror * x, 0.1, 1])[0].normal).toEqual(near([mirror * sign * 0.36, 0, 0.93], 0.04));
});

test('a decal and a clear shell go into the surface under them, and a pane that stands off stays glass', async () => {
  const model = new Model();
  model.node({ mesh: model.mesh(plane(30), matt(model, [0, 0, 1, 1])) });
  const patch = (x, z, material) =>
    model.node({ mesh: model.mesh(plane(4).scale(0.2, 0.2, 1).translate(x, 0, z), material) });
  patch(-0.3, 0.001, matt(model, [1, 0, 0, 1]));
  patch(0, 0, matt(model, [0, 1, 0, 0.5]).setAlphaMode('BLEND'));
  patch(0.3, 0.1, matt(model, [1, 1, 1, 0.25]).setAlphaMode('BLEND'));
  const look = await createProbe((await run(model, BAKED)).after);
  expect(look([-0.3, 0.01, 1])).toMatchObject([{ color: bytes(255, 0, 0) }]);
  expect(look([0.003, 0.01, 1])).toMatchObject([{ color: bytes(0, 188, 188), alphaMode: 'OPAQUE' }]);
  expect(look([0.3, 0.01, 1])).toMatchObject([{ alpha: 0.25, alphaMode: 'BLEND' }, { color: bytes(0, 0, 255) }]);
});

test.each([16, 512])('a cut-out with a map of %i px stays cut out, on both sides', async (size) => {
  const model = new Model();
  const texture = await model.texture(size, (u) => [0, 200, 0, u < 0.5 ? 100 : 30]);
  const material = matt(model)
    .setAlphaMode('MASK')
    .setAlphaCutoff(0.3)
    .setDoubleSided(true)
    .setBaseColorTexture(texture);
  const geometry = plane(30);
  // With only a corner of its map in use, the leaf is sharper baked.
  if (size === 512) geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = 0.45 + value / 10));
  model.node({ mesh: model.mesh(geometry, material) });
  const look = await createProbe((await run(model, BAKED)).after);
  for (const z of [1, -1]) {
    expect(look([-0.25, 0.01, z], [0, 0, -z])).toMatchObject([
      { alpha: 1, color: bytes(0, 200, 0), alphaMode: 'MASK' },
    ]);
    expect(look([0.25, 0.01, z], [0, 0, -z])).toMatchObject([{ alpha: 0 }]);
  }
});

test('a lid that an animation lifts leaves what it hides in place, and neither is baked onto the other', async () => {
  const build = (moves) => {
    const model = new Model();
    model.node({ mesh: model.mesh(sphere(20, 0.3), matt(model, [1, 0, 0, 1])) });
    const lid = model.node({ mesh: model.mesh(sphere(20, 0.3005), matt(model, [0, 0, 1, 1])).setName('lid') });
    model.node({ mesh: model.mesh(sphere(20, 0.1), matt(model, [0, 1, 0, 1])) });
    if (moves)
      model.animate(lid, 'translation', [
        [0, 0, 0],
        [0, 0, 0],
        [0, 1, 0],
        [0, 0, 0],
      ]);
    return model;
  };
  const look = await createProbe((await run(build(true), BAKED)).after, { time: 2 });
  expect(look([0.01, 0.02, 1])).toMatchObject([{ color: bytes(255, 0, 0) }]);
  expect(look([0.01, 1.02, 1])).toMatchObject([{ color: bytes(0, 0, 255) }]);
  expect((await createProbe((await run(build(false), BAKED)).after))([0.01, 0.02, 1])).toMatchObject([
    { color: bytes(0, 0, 255) },
  ]);
});

test('a baked limb still bends and morphs, with its stripe where it was', async () => {
  const model = new Model();
  const material = matt(model).setBaseColorTexture(
    await model.texture(32, (_, v) => (v > 0.75 ? [255, 0, 0, 255] : [0, 0, 255, 255])),
  );
  const node = model.node({ mesh: model.mesh(new CylinderGeometry(0.2, 0.2, 2, 24, 40), material) });
  const hip = model.node();
  const knee = model.node({ parent: hip });
  const share = (y) => Math.min(Math.max(y * 2 + 0.5, 0), 1);
  model.skin(node, [hip, knee], ([, y]) => [
    [0, 1 - share(y)],
    [1, share(y)],
  ]);
  model.morph(node, ([, y]) => [0, y < -0.9 ? -0.5 : 0, 0]);
  model.animate(knee, 'rotation', [turn(2, 0), turn(2, Math.PI / 2), turn(2, Math.PI / 2)]);
  model.animate(node, 'weights', [[0], [1], [1]]);
  const { after } = await run(model, BAKED);
  for (const level of range(3)) {
    const look = await createProbe(after, { level, time: 1.5 });
    expect(look([-0.8, 0.01, 1])).toMatchObject([{ color: bytes(255, 0, 0) }]);
    expect(look([0.01, -1.3, 1])).toMatchObject([{ color: bytes(0, 0, 255) }]);
    expect(look([0.01, 0.8, 1])).toEqual([]);
  }
});

test('of a double-sided bowl the inside gets faces, and of a ball hardly any', async () => {
  const model = new Model();
  const material = matt(model).setDoubleSided(true);
  model.node({ mesh: model.mesh(new CylinderGeometry(0.5, 0.5, 0.3, 60, 10, true), material), at: [2, 0, 0] });
  model.node({ mesh: model.mesh(sphere(20, 0.5), material) });
  const triangles = await pose((await run(model, { maxTriangles: 600 })).after);
  const inward = (middle) => (triangle) => normalOf(triangle).dot(middleOf(triangle).sub(middle).setY(0)) < -0.2;
  const [ball, bowl] = [false, true].map((isBowl) => triangles.filter(({ a }) => a.x > 1 === isBowl));
  // What is left of the budget goes to backs that a single pixel at the outline hinted at.
  expect(ball.filter(inward({ x: 0, y: 0, z: 0 })).length).toBeLessThan(0.07 * ball.length);
  expect(bowl.filter(inward({ x: 2, y: 0, z: 0 })).length).toBe(bowl.length / 2);
});

function buildSwatches() {
  const model = new Model();
  for (const n of range(125))
    model.node({ mesh: model.mesh(box(0.8), matt(model, n % 2 ? [1, 0, 0, 1] : [0, 1, 1, 1])), at: gridPlace(n, 12) });
  return model;
}

test('charts do not bleed into each other in the first two mips', async () => {
  const glb = await converted(buildSwatches().document, {
    fit: true,
    ...BAKED,
    maxTriangles: 1499,
    maxTextureSize: 256,
    minVersion: '1803',
    quality: 'best',
  });
  let [samples, worst] = [0, 0];
  for (const { attributes, material } of glb.json.meshes[glb.json.nodes.find(({ mesh }) => mesh !== undefined).mesh]
    .primitives) {
    const uvs = glb.values(attributes.TEXCOORD_0);
    for (const { width, data } of [0, 1].map((mip) => decodeMip(glb.dds(glb.slots(material).baseColorTexture), mip))) {
      // The four texels that filtering reads at each vertex, which is at the edge of a chart, have one colour.
      for (let at = 0; at < uvs.length; at += 2, samples++) {
        const [x, y] = [uvs[at], uvs[at + 1]].map((value) => Math.floor(value * width - 0.5));
        const reds = [0, 1, width, width + 1].map((step) => data[4 * (y * width + x + step)]);
        worst = Math.max(worst, Math.max(...reds) - Math.min(...reds));
      }
    }
  }
  expect(samples).toBeGreaterThan(1000);
  expect(worst).toBeLessThan(8);
});

async function buildBumpyBall(rings) {
  const model = new Model();
  const map = await model.texture(256, (u, v) =>
    [0, 1, 2].map((k) => 128 + 100 * Math.sin((90 + 20 * k) * u) * Math.sin(70 * v)).concat(255),
  );
  const material = model.material().setEmissiveFactor([0.1, 0.1, 0.1]);
  for (const slot of ['BaseColor', 'Emissive', 'MetallicRoughness']) material[`set${slot}Texture`](map);
  const geometry = sphere(rings);
  geometry.attributes.normal.array.forEach((value, at, values) => (values[at] = value + 0.4 * Math.sin(at)));
  geometry.normalizeNormals();
  model.node({ mesh: model.mesh(geometry, material) });
  return model;
}

test('with default flags, baked maps keep to four atlases a level and 6 MB', async () => {
  const { json, levels, after } = await run(await buildBumpyBall(60), { bake: 'always', minVersion: '1803' });
  expect(levels.map(({ submeshes }) => submeshes <= 4)).toEqual([true, true, true]);
  const dds = json.images
    .filter(({ mimeType }) => mimeType.endsWith('dds'))
    .map(({ bufferView }) => json.bufferViews[bufferView]);
  const total = dds.reduce((sum, { byteLength }) => sum + byteLength - 148, 0);
  expect(total).toBeGreaterThan(4e6);
  expect(total).toBeLessThanOrEqual(6e6);
  const binary = Buffer.from(after).subarray(28 + Buffer.from(after).readUInt32LE(12));
  expect(Math.max(...dds.map(({ byteOffset }) => binary.readUInt32LE(byteOffset + 16)))).toBe(512);
});

test('the fallback of a busy baked map is a JPEG, from which a second conversion makes no DDS', async () => {
  const options = { bake: 'always', maxTriangles: 600, maxTextureSize: 256, minVersion: '1803' };
  const first = await run(await buildBumpyBall(30), options);
  expect(first.json.images.map(({ mimeType }) => mimeType)).toContain('image/jpeg');
  const listDds = async (glb) =>
    (await rootOf(glb)).listTextures().filter((texture) => texture.getMimeType().endsWith('dds'));
  const digestsOf = async (glb) =>
    (await listDds(glb)).map((texture) => createHash('sha256').update(texture.getImage()).digest('hex')).sort();
  expect(await digestsOf((await run(first.after, options)).after)).toEqual(await digestsOf(first.after));

  // With its JPEG files made black, it still gives the same textures for another headset.
  const root = await rootOf(first.after);
  const black = await sharp({ create: { width: 256, height: 256, channels: 3, background: 'black' } })
    .jpeg()
    .toBuffer();
  for (const texture of root.listTextures()) if (texture.getMimeType() === 'image/jpeg') texture.setImage(black);
  const forHoloLens = async (glb) =>
    digestsOf((await run(glb, { platform: 'holographic', maxTextureSize: 256 })).after);
  expect(await forHoloLens(await io.writeBinary(Document.fromGraph(root.getGraph())))).toEqual(
    await forHoloLens(first.after),
  );
});

test('-quality fast bakes fewer texels, and looks a little less like the source than best does', async () => {
  const model = await buildBumpyBall(30);
  const [fast, best] = [
    await run(model, { maxTriangles: 500, plain: true, quality: 'fast' }),
    await run(model, { maxTriangles: 500, plain: true, quality: 'best' }),
  ];
  expect(fast.after.length).toBeLessThan(0.8 * best.after.length);
  expect(best.differences[0]).toBeLessThan(fast.differences[0]);
});

test('auto takes whichever looks better, says so, and gives the same bytes on any number of threads', async () => {
  const options = { maxTriangles: 500, maxTextureSize: 256 };
  const [auto, threaded, never] = [
    await run(await buildBumpyBall(30), options),
    await run(await buildBumpyBall(30), { ...options, threads: 3 }),
    await run(await buildBumpyBall(30), { ...options, bake: 'never' }),
  ];
  expect(Buffer.compare(auto.after, threaded.after)).toBe(0);
  expect(auto.findings.find(({ code }) => code === 'FIT_BAKED').message).toMatch(
    /UVs kept, a draft had [2-9]\.\d\d times/,
  );
  expect(auto.differences[0]).toBeLessThan(0.7 * never.differences[0]);
  expect(never.codes).not.toContain('FIT_BAKED');

  const smooth = new Model();
  smooth.node({ mesh: smooth.mesh(sphere(30), smooth.material()) });
  const mild = await run(smooth, { maxTriangles: 3000 });
  expect(mild.codes).toContain('FIT_UVS_KEPT');
  expect(mild.json.images).toEqual(undefined);
});

test('-auto-lod bakes its levels too, and leaves the best one as it was', async () => {
  const result = await run(await buildBumpyBall(20), { maxTextureSize: 256 }, 'autoLod');
  expect(result.findings.filter(({ code }) => code === 'FIT_BAKED').map(({ place }) => place)).toContain('level 2');
  await expectSamePoses(result);
});

test.each([
  { repeats: 1, code: 'FIT_LIGHT_BAKED' },
  { repeats: 40, code: 'FIT_LIGHT_IN_VERTICES' },
])('a lightmap beside a map that repeats $repeats times gives $code', async ({ repeats, code }) => {
  const model = new Model();
  const material = matt(model).setBaseColorTexture(await model.texture(64, () => [255, 255, 255, 255]));
  material.setOcclusionTexture(
    await model.texture(64, (u, v) => [Math.hypot(u - 0.5, v - 0.5) < 0.2 ? 64 : 255, 0, 0, 255]),
  );
  material.getOcclusionTextureInfo().setTexCoord(1);
  const geometry = plane();
  geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = value * repeats));
  model.node({ mesh: withSecondUvs(model, model.mesh(geometry, material), (u, v) => [u / repeats, v / repeats]) });
  const result = await run(model);
  expectInsideLimits(result);
  expect(result.findings.map((finding) => finding.code)).toEqual([code]);
  const look = await createProbe(result.after);
  const lightAt = (x) =>
    look([x, 0.013, 1]).map(({ color, occlusion }) => ((color[0] + 0.055) / 1.055) ** 2.4 * occlusion);
  expect([...lightAt(0.021), ...lightAt(0.41)]).toEqual(near([0.25, 1], 0.03));
});

test.each([false, true])('an unlit material glows in its colours, with vertex colours: %s', async (hasColors) => {
  const model = new Model();
  const material = model
    .material([1, 1, 0.5, 1])
    .setBaseColorTexture(await model.texture(8, () => [255, 100, 255, 255]));
  material.setExtension('KHR_materials_unlit', model.document.createExtension(KHRMaterialsUnlit).createUnlit());
  const geometry = plane();
  if (hasColors)
    geometry.setAttribute('color', new BufferAttribute(new Float32Array(range(4).flatMap(() => [0.5, 1, 1])), 3));
  model.node({ mesh: model.mesh(geometry, material) });
  const { after, findings } = await run(model);
  expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([]);
  expect((await createProbe(after))([0.1, 0.2, 1])).toMatchObject([
    { emissive: bytes(hasColors ? 188 : 255, 100, 188), color: bytes(0, 0, 0), metallic: 1 },
  ]);
});

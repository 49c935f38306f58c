import { getBounds } from '@gltf-transform/core';
import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, readAsset } from '../../dist/index.js';
import { listLevelNodes } from '../../dist/scene/levels.js';
import { Pose } from '../../dist/scene/pose.js';
import { createGeometryReader } from '../../dist/scene/primitives.js';
import { faceVector, IDENTITY, length } from '../../dist/support/matrix.js';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { validatorErrors } from '../helpers/validator';
import { quad } from './builders/gltf';
import { convertFiles, rounded } from './reading';

const rootOf = async (name) => (await readAsset(join(corpus, 'fbx', `${name}.fbx`))).document.getRoot();

/** The bounds, the centroid and the area of what is drawn, at rest or at a time of the first animation. */
function describePose(document, time) {
  const [animation] = document.getRoot().listAnimations();
  const pose = time !== undefined && animation ? Pose.at(animation, time) : new Pose();
  const result = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity], area: 0 };
  const moment = [0, 0, 0];
  for (const node of listLevelNodes(document)[0]) {
    for (const geometry of node.getMesh()?.listPrimitives().map(createGeometryReader()) ?? []) {
      const points = pose.positionsOf({ node, matrix: IDENTITY, geometry });
      let area;
      geometry.indices.forEach((vertex, corner) => {
        if (corner % 3 === 0) result.area += area = length(faceVector(points, geometry.indices, corner)) / 2;
        points.subarray(vertex * 3, vertex * 3 + 3).forEach((value, axis) => {
          result.min[axis] = value < result.min[axis] ? value : result.min[axis];
          result.max[axis] = value > result.max[axis] ? value : result.max[axis];
          moment[axis] += (value * area) / 3;
        });
      });
    }
  }
  return { ...result, centroid: moment.map((value) => value / result.area) };
}

describeWithCorpus('real exports', () => {
  test('FBX files have the poses that ufbx gives them', async () => {
    const answers = Object.entries(JSON.parse(readFileSync(join(corpus, 'exports', 'answers.json'), 'utf8')));
    const wrong = [];
    for (const [name, poses] of answers) {
      const { document } = await readAsset(join(corpus, 'exports', name), { deferPixels: true });
      for (const [kind, wanted] of Object.entries(poses)) {
        const got = describePose(document, wanted.time);
        const slack = 0.01 * Math.hypot(...wanted.max.map((high, axis) => high - wanted.min[axis]));
        const isNear = (key) => got[key].every((value, axis) => Math.abs(value - wanted[key][axis]) <= slack);
        if (!['min', 'max', 'centroid'].every(isNear) || Math.abs(got.area / wanted.area - 1) > 0.05)
          wrong.push(`${name} ${kind}`);
      }
    }
    expect(answers.length).toBeGreaterThan(200);
    expect(wrong).toEqual([]);
  });

  test('every scan converts, but the point cloud', async () => {
    const outcomes = {};
    for (const name of readdirSync(join(corpus, 'scans'))) {
      const files = { [name]: readFileSync(join(corpus, 'scans', name)) };
      outcomes[name] = await convertFiles(files).then(
        ({ levels }) => levels[0].triangles,
        ({ code }) => code,
      );
    }
    expect(outcomes).toEqual({
      ...{
        'Spider_ascii.stl': 1368,
        'Wuson.stl': 3732,
        'triangle_with_empty_solid.stl': 1,
        'points.ply': 'POINT_CLOUD',
      },
      ...{ 'cube.ply': 12, 'cube_binary_starts_with_nl.ply': 12, 'cube_uv.ply': 12, 'float-color.ply': 1 },
    });
  });

  test.each(['obj', 'fbx'])('every %s converts, with all its images found', async (format) => {
    const names = readdirSync(join(corpus, format)).filter((name) => name.endsWith(format));
    expect(names.length).toBeGreaterThan(3);
    for (const name of names) {
      const options = { output: join(scratchFolder(), 'out.glb'), platform: 'all', quality: 'fast', threads: 1 };
      const { findings, output } = await convert(join(corpus, format, name), options);
      const missing = findings.filter(({ code }) => code === 'IMAGE_MISSING');
      expect([name, missing, await validatorErrors(readFileSync(output))]).toEqual([name, [], []]);
    }
  });

  test('every image converts as a map', async () => {
    const names = readdirSync(join(corpus, 'images'));
    expect(names.length).toBeGreaterThan(3);
    for (const name of names) {
      const glb = quad()
        .withImage(readFileSync(join(corpus, 'images', name)))
        .glb();
      expect((await convertFiles({ 'm.glb': glb })).textures).toHaveLength(1);
    }
  });

  test.each([
    ['blender_293_textures_7400_binary', 'diffuse weight roughness metallic emissive'],
    ['blender_293_embedded_textures_7400_binary', 'diffuse weight roughness metallic emissive'],
    ['max_physical_material_textures_7500_binary', 'diffuse transparency roughness metallic emissive'],
    ['maya_shaderfx_pbs_material_7700_ascii', 'diffuse metallic emissive'],
    ['maya_shaderfx_pbs_material_7700_binary', 'diffuse metallic emissive'],
    ['maya_textured_cube_6100_ascii', 'diffuse transparency emissive'],
    ['maya_absolute_texture_7700_binary', 'diffuse'],
  ])('the maps of %s arrive', async (name, expected) => {
    const [material] = (await rootOf(name)).listMaterials();
    const textures = [
      material.getBaseColorTexture(),
      material.getMetallicRoughnessTexture(),
      material.getEmissiveTexture(),
    ];
    expect(textures.flatMap((texture) => texture?.getName().match(/(?<=checkerboard_)[a-z]+/g) ?? []).join(' ')).toBe(
      expected,
    );
  });

  test('Y-up and Z-up exports of one scene agree, in metres', async () => {
    for (const axis of 'yz') {
      const { min, max } = getBounds((await rootOf(`blender_340_${axis}_up_7400_binary`)).getDefaultScene());
      expect(rounded(max.map((value, at) => value - min[at]))).toEqual([2, 4, 2]);
    }
  });

  test('skins, blend shapes and takes arrive', async () => {
    const sausage = await rootOf('blender_279_sausage_7400_binary');
    expect([sausage.listSkins()[0].listJoints().length, sausage.listAnimations().length]).toEqual([3, 3]);
    const cube = await rootOf('maya_blend_shape_cube_7700_binary');
    expect(cube.listMeshes()[0].listPrimitives()[0].listTargets()).toHaveLength(2);
    expect(
      cube
        .listAnimations()[0]
        .listChannels()
        .map((channel) => channel.getTargetPath()),
    ).toEqual(['weights']);
  });
});

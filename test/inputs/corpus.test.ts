import { getBounds } from '@gltf-transform/core';
import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, readAsset } from '../../dist/index.js';
import { corpus, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { validatorErrors } from '../helpers/validator';
import { quad } from './builders/gltf';
import { hasFbx2gltf } from './fbx2gltf';
import { convertFiles, rounded } from './reading';

const testFbx = hasFbx2gltf ? test : test.skip;
const rootOf = async (name) => (await readAsset(join(corpus, 'fbx', `${name}.fbx`))).document.getRoot();

describeWithCorpus('real exports', () => {
  test.each(hasFbx2gltf ? ['obj', 'fbx'] : ['obj'])('every %s converts, with all its images found', async (format) => {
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

  testFbx.each([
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

  testFbx('Y-up and Z-up exports of one scene agree, in metres', async () => {
    for (const axis of 'yz') {
      const { min, max } = getBounds((await rootOf(`blender_340_${axis}_up_7400_binary`)).getDefaultScene());
      expect(rounded(max.map((value, at) => value - min[at]))).toEqual([2, 4, 2]);
    }
  });

  testFbx('skins, blend shapes and takes arrive', async () => {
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

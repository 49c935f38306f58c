import { getBounds } from '@gltf-transform/core';
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../helpers/folders';
import { asciiFbx, binaryFbx, Fbx, fbxScene, layer, shapeFields } from './builders/fbx';
import { writeFiles } from './builders/files';
import { quadrants, solidPng, tga } from './builders/images';
import { convertFiles, firstTexel, read, refusal, rounded } from './reading';

const grey = async (value) => ({ path: `grey${value}.png`, content: await solidPng(value, value, value) });
const color = { path: 'C:\\art\\color.png', content: await solidPng(10, 20, 30) };
const normals = { path: 'normals.png', content: await solidPng(128, 128, 255) };
const prefixed = (prefix, fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [prefix + name, value]));
const factorsOf = (material) =>
  rounded([...material.getBaseColorFactor(), material.getRoughnessFactor(), material.getMetallicFactor()]);

describe('FBX files and materials', () => {
  describe.each([['binary', binaryFbx], ['ASCII', asciiFbx]])('%s', (_, encode) => {
    const fileOf = (options) => ({ 'm.fbx': encode(fbxScene(options)) });

    test.each([
      [{}, [0, 0, 0, 1, 1, 0]],
      [{ centimetresAUnit: 2.54 }, [0, 0, 0, 2.54, 2.54, 0]],
      [{ zUp: true }, [0, 0, -1, 1, 0, 0]],
    ])('%j ends in metres, Y up', async (options, expected) => {
      const { min, max } = getBounds((await read(fileOf(options))).root.getDefaultScene());
      expect(rounded([...min, ...max])).toEqual(expected);
    });

    test('the top of an image lies at the top of the square', async () => {
      const { primitive } = await read(fileOf({ materials: [{ maps: { DiffuseColor: color } }] }));
      for (let at = 0; at < 4; at++) {
        const [x, y] = primitive.getAttribute('POSITION').getElement(at, []);
        expect(rounded(primitive.getAttribute('TEXCOORD_0').getElement(at, []))).toEqual(rounded([x, 1 - y]));
      }
    });

    test('Phong and Lambert materials of one name stay apart', async () => {
      const phong = { DiffuseColor: [1, 0, 0], DiffuseFactor: 0.5, SpecularColor: [1, 1, 1], ShininessExponent: 30 };
      const lambert = { DiffuseColor: [0, 1, 0], TransparentColor: [0.25, 0.25, 0.25], TransparencyFactor: 1 };
      const { primitives } = await read(fileOf({ materials: [{ properties: phong }, { shading: 'lambert', properties: lambert }] }));
      const materials = primitives.map((primitive) => primitive.getMaterial());
      expect(materials.map((material) => [material.getName(), material.getAlphaMode(), factorsOf(material)]).sort()).toEqual([
        ['Paint', 'BLEND', [0, 1, 0, 0.75, 1, 0]],
        ['Paint', 'OPAQUE', [0.5, 0, 0, 1, 0.5, 0]],
      ]);
    });

    test('embedded and external maps arrive, and no scratch file stays', async () => {
      const maps = { DiffuseColor: color, TransparentColor: await grey(40), Bump: normals, EmissiveColor: { path: 'D:\\art\\Glow.tga' }, SpecularColor: await grey(9) };
      const [files, tempDirectory] = [{ ...fileOf({ materials: [{ maps }] }), 'textures/glow.tga': tga(quadrants()) }, scratchFolder()];
      const { material, said, folder } = await read(files, { tempDirectory });
      expect(await firstTexel(material.getBaseColorTexture())).toEqual([10, 20, 30, 40]);
      expect([material.getNormalTexture().getName(), material.getEmissiveTexture().getMimeType()]).toEqual(['normals.png', 'image/x-tga']);
      expect(said).toMatch(/took "textures.glow.tga"[^]*warning .*SpecularColor/i);
      expect([readdirSync(tempDirectory), readdirSync(folder).sort()]).toEqual([[], ['m.fbx', 'textures']]);
      expect((await convertFiles(files)).levels[0].triangles).toBe(2);
    });

    test('a file that is cut off is refused', async () => {
      const bytes = Buffer.from(fileOf()['m.fbx']);
      for (const share of [0.02, 0.3, 0.6, 0.85]) {
        expect(await refusal({ 'm.fbx': bytes.subarray(0, bytes.length * share) })).toMatch(/^FILE_TRUNCATED .*cut off/);
      }
    });
  }); // prettier-ignore

  const scene = fbxScene({ name: 'Crème' });
  test.each([
    ['binary in a code page', binaryFbx(scene, 'latin1')],
    ['ASCII in a code page', Buffer.from(asciiFbx(scene), 'latin1')],
    ['ASCII in UTF-16 with CRLF', Buffer.from(`\ufeff${asciiFbx(scene).replaceAll('\n', '\r\n')}`, 'utf16le')],
  ])('%s keeps its names, under any file name', async (_, bytes) => {
    const { root } = await read({ '-木 100%.FBX': bytes });
    expect(root.listNodes().map((node) => node.getName())).toContain('Crème');
  });

  const on = { int: 1 };
  test.each([
    [
      'Stingray PBS',
      'Maya|',
      { base_color: [0, 0, 0], use_color_map: 1 },
      ['TEX_color_map', 'TEX_roughness_map', 'TEX_metallic_map', 'TEX_normal_map'],
      50,
    ],
    [
      'Standard Surface',
      'Maya|',
      { specularRoughness: 0.2 },
      ['baseColor', 'specularRoughness', 'metalness', 'normalCamera'],
      50,
    ],
    [
      'Physical, inverted',
      '3dsMax|Parameters|',
      { base_color: [0, 0, 0], roughness_inv: on },
      ['base_color_map', 'roughness_map', 'metalness_map', 'bump_map'],
      205,
    ],
    [
      '3ds Max PBR',
      '3dsMax|main|',
      { basecolor: [0, 0, 0] },
      ['base_color_map', 'roughness_map', 'metalness_map', 'norm_map'],
      50,
    ],
    [
      'Blender',
      '',
      { DiffuseColor: [0, 0, 0] },
      ['DiffuseColor', 'ShininessExponent', 'ReflectionFactor', 'NormalMap'],
      50,
    ],
  ])('the maps of %s replace its values', async (creator, prefix, properties, names, roughness) => {
    const images = [color, await grey(50), await grey(60), normals];
    const maps = Object.fromEntries(names.map((name, at) => [prefix + name, images[at]]));
    const { material, said } = await read({
      'm.fbx': binaryFbx(fbxScene({ creator, materials: [{ properties: prefixed(prefix, properties), maps }] })),
    });
    expect([factorsOf(material), said]).toEqual([[1, 1, 1, 1, 1, 1], '']);
    expect(await firstTexel(material.getBaseColorTexture())).toEqual([10, 20, 30, 255]);
    expect((await firstTexel(material.getMetallicRoughnessTexture())).slice(1, 3)).toEqual([roughness, 60]);
    expect(material.getNormalTexture().getName()).toBe('normals.png');
  });

  test('a Stingray map that is switched off gives way to the value', async () => {
    const properties = prefixed('Maya|', {
      use_color_map: 0,
      base_color: [0.1, 0.2, 0.3],
      roughness: 0.4,
      metallic: 0.5,
    });
    const { material } = await read({
      'm.fbx': binaryFbx(fbxScene({ materials: [{ properties, maps: { 'Maya|TEX_color_map': color } }] })),
    });
    expect([material.getBaseColorTexture(), factorsOf(material)]).toEqual([null, [0.1, 0.2, 0.3, 1, 0.4, 0.5]]);
  });

  test('a map outside the folder has to be an image', async () => {
    const fbx = binaryFbx(fbxScene({ materials: [{ maps: { DiffuseColor: { path: '../notes.png' } } }] }));
    expect(await refusal({ 'in/m.fbx': fbx, 'notes.png': 'private' })).toMatch(/^OUTSIDE_FOLDER material "Paint"/);
  });

  test('WMR_FBX2GLTF may stay set, and no temp folder is needed', () => {
    const folder = scratchFolder();
    const args = ['bin/wmr-convert.js', writeFiles(folder, { 'm.fbx': binaryFbx(fbxScene()) })];
    const absent = join(folder, 'absent');
    const env = { ...process.env, WMR_FBX2GLTF: absent, TMPDIR: absent, TEMP: absent };
    expect(spawnSync(process.execPath, args, { env }).status).toBe(0);
    expect(readdirSync(folder)).toContain('m.glb');
  });

  test.each([
    ['3dsMax|main|', { baseColor: [0, 0, 0], metalness: 0.05, roughness: 0.06 }, ['base_color_map', 'Roughness_Map', 'metalness_map', 'norm_map', 'emit_color_map', 'ao_map']],
    ['3dsMax|main|', { alphaMode: on, metalness: 0.05, roughness: 0.06 }, ['baseColorMap', 'roughnessMap', 'metalnessMap', 'normalMap', 'emissionMap', 'ambientOcclusionMap']],
    ['3dsMax|Parameters|', { base_metalness: 0.05, specular_roughness: 0.06, emission_luminance: 1000 }, ['base_color_map', 'specular_roughness_map', 'base_metalness_map', 'bump_map', 'emission_color_map']],
    ['Maya|', { baseMetalness: 0.05, specularRoughness: 0.06, emissionLuminance: 1000 }, ['baseColor', 'specularRoughness', 'baseMetalness', 'normalCamera', 'emissionColor']],
  ])('%s%j gives its values, or its maps', async (prefix, own, names) => {
    const properties = prefixed(prefix, own);
    const bare = await read({ 'm.fbx': binaryFbx(fbxScene({ materials: [{ properties }] })) });
    expect(factorsOf(bare.material).slice(4)).toEqual([0.06, 0.05]);

    const images = [color, await grey(50), await grey(60), normals, await grey(70), await grey(80)];
    const maps = Object.fromEntries(names.map((name, at) => [prefix + name, images[at]]));
    const { material, said } = await read({ 'm.fbx': binaryFbx(fbxScene({ materials: [{ properties, maps }] })) });
    const slots = ['BaseColor', 'MetallicRoughness', 'Normal', 'Emissive', 'Occlusion'].slice(0, names.length - 1);
    expect(slots.map((slot) => material[`get${slot}Texture`]().getName())).toEqual(
      ['color.png', 'grey50.png + grey60.png', 'normals.png', 'grey70.png', 'grey80.png'].slice(0, slots.length),
    );
    expect([material.getEmissiveFactor(), said]).toEqual([[1, 1, 1], '']);
  }); // prettier-ignore

  test('an image is found behind OSL nodes, and a procedural map is named', async () => {
    const fbx = new Fbx();
    const material = fbx.material(fbx.mesh('Panel'), { properties: { '3dsMax|Parameters|base_metalness': 0 } });
    const osl = (owner, own) => fbx.add('Texture', '', '', owner, { '3dsMax|MaxTexture': 'OSLMap', ...own });
    const output = osl([material, '3dsMax|Parameters|base_color_map']);
    osl([output, '3dsMax|parameters|sourceMap'], prefixed('3dsMax|OSLBitmap3|', { Filename: 'D:\\a.png', Scale: 0.5 }));
    osl([material, '3dsMax|Parameters|specular_roughness_map']);
    const result = await read(fbx.files({ 'a.png': color.content }));
    expect(result.material.getBaseColorTexture().getName()).toBe('a.png');
    expect(result.material.getBaseColorTextureInfo().getExtension('KHR_texture_transform').getScale()).toEqual([2, 2]);
    expect(result.said).toMatch(/warning .*specular_roughness_map \(procedural\)/);
  });

  test('normals that 3ds Max flips are flipped', async () => {
    const properties = { '3dsMax|main|baseColor': [1, 1, 1], '3dsMax|settings|normal_flip_green': on };
    const maps = { '3dsMax|main|norm_map': { path: 'n.png', content: await solidPng(100, 100, 250) } };
    const { material } = await read({ 'm.fbx': binaryFbx(fbxScene({ materials: [{ properties, maps }] })) });
    expect(await firstTexel(material.getNormalTexture())).toEqual([100, 155, 250, 255]);
  });

  test('the values beside missing maps neither hide, blacken nor light the surface', async () => {
    const gone = { path: 'gone.tga' };
    const properties = { Opacity: 0, DiffuseColor: [0, 0, 0], EmissiveColor: [1, 1, 1] };
    const maps = { TransparentColor: gone, DiffuseColor: gone, EmissiveColor: gone };
    const { material, said } = await read({ 'm.fbx': binaryFbx(fbxScene({ materials: [{ properties, maps }] })) });
    expect([material.getAlphaMode(), material.getBaseColorFactor(), material.getEmissiveFactor()]).toEqual(['OPAQUE', [0.8, 0.8, 0.8, 1], [0, 0, 0]]); // prettier-ignore
    expect(said).toMatch(/warning IMAGE_MISSING .*opacity map "gone.tga"/);
  });

  test('a file from before version 6 is called that', async () => {
    expect(await refusal({ 'm.fbx': '; FBX 5.0.0 project file\nModel: "Box" {\n}\n' })).toMatch(
      /^VERSION_UNSUPPORTED /,
    );
  });
});

test.each([true, false])(
  'tangents are named, and the normals of a blend shape read, only if they are there: %s',
  async (has) => {
    const fbx = new Fbx();
    const geometry = fbx.geometry(fbx.model('Face'), { layers: has ? [layer('Tangent', [])] : [] });
    const fields = shapeFields({ 0: [0, 0, 1] });
    const normals = [
      'Normals',
      ...shapeFields({ 0: [Number(has), 0, 0] })
        .find(([name]) => name === 'Vertices')
        .slice(1),
    ];
    fbx.add('Geometry', 'Shape', 'Smile', fbx.blend(geometry, 'Smile', []), {}, ...fields, normals);
    expect(/info INPUT_DROPPED .*its tangents/.test((await convertFiles(fbx.files())).said)).toBe(has);
    const [target] = (await read(fbx.files())).primitive.listTargets();
    expect(target.listSemantics().includes('NORMAL')).toBe(has);
  },
);

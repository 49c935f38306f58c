import { beforeAll, describe, expect, test } from '@jest/globals';
import { join } from 'node:path';
import { readAssetSource } from '../../dist/io/read.js';
import { scratchFolder } from '../helpers/folders';
import { writeFiles } from './builders/files';
import { compressed, floats, fromGlb, QUAD, quad } from './builders/gltf';
import { png, quadrants, toSharp } from './builders/images';
import { convertFiles, read, rounded } from './reading';

const image = await png();
const edited = (edit, model = quad()) => (edit(model.json, model), { 'm.glb': model.glb() });

describe('text', () => {
  const model = quad();
  model.json.nodes[0].name = 'Crème – 5 €';
  const text = JSON.stringify(model.gltf(), null, 1);
  const western = Buffer.from(text.replace('–', '\x96').replace('€', '\x80'), 'latin1');
  let clean;
  beforeAll(async () => (clean = await convertFiles({ 'm.gltf': text })));

  test.each([
    ['a byte-order mark', 'm.gltf', `\ufeff${text}`],
    ['UTF-16', 'm.gltf', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 without a mark', 'm.gltf', Buffer.from(text, 'utf16le')],
    ['big-endian UTF-16', 'm.gltf', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['Windows-1252', 'm.gltf', western],
    ['CRLF', 'm.gltf', text.replaceAll('\n', '\r\n')],
    ['zeros at the end', 'm.gltf', `${text}\0\0`],
    ['an upper-case extension', 'M.GLTF', text],
    ['glTF named .glb', 'm.glb', text],
    ['GLB named .gltf', 'm.gltf', model.glb()],
    ['version 2.1', 'm.gltf', text.replace('"2.0"', '"2.1"')],
    ['null and -1 for absent fields', 'm.gltf', text.replace('"mesh": 0', '"mesh": 0, "skin": -1, "children": null')],
  ])('%s gives the clean result', async (_, name, content) => {
    expect((await convertFiles({ [name]: content })).sha256).toBe(clean.sha256);
  });
});

describe('paths', () => {
  test.each(
    [
      ['old%20wood.png', 'old wood.png', false],
      ['old wood.png', 'old wood.png', false],
      ['100%.png', '100%.png', false],
      ['%E6%9C%A8.png', '木.png', false],
      ['木.png', '木.png', false],
      ['../maps/wood.png', '../maps/wood.png', false],
      ['a%20b.png', 'a%20b.png', true],
      ['C:\\Users\\Ann\\wood.png', 'wood.png', true],
      ['C:\\Users\\Ann\\wood.png', 'Textures/wood.png', true],
      ['file:///C:/Users/Ann/old%20wood.png', 'textures/old wood.png', true],
      ['/Users/ann/boat/deck/wood.png', 'deck/wood.png', true],
      ['wood.png', '../textures/wood.png', true],
      // Whether these are exact depends on the file system.
      ['maps\\wood.png', 'maps/wood.png'],
      ['Maps/WOOD.PNG', 'maps/wood.png'],
      ['caf\u00e9.png', 'cafe\u0301.png'],
    ].map(([uri, name, isMoved]) => ({ uri, name, isMoved })),
  )('$uri finds $name', async ({ uri, name, isMoved }) => {
    const { material, said } = await read({ 'in/m.gltf': quad().withImage(uri).gltf(), [`in/${name}`]: image });
    expect(image.equals(material.getBaseColorTexture().getImage())).toBe(true);
    if (isMoved) expect(said.toLowerCase()).toContain(`took "${join(name).toLowerCase()}"`);
    if (isMoved === false) expect(said).toBe('');
  });

  test("a buffer is found by the author's absolute path, and by one with single backslashes", async () => {
    const model = quad();
    const text = JSON.stringify(model.gltf('URI')).replace('URI', 'C:\\Users\\Ann\\m.bin');
    const { primitive, said } = await read({ 'm.gltf': text, 'm.bin': model.bin });
    expect([...primitive.getAttribute('POSITION').getArray()]).toEqual(QUAD);
    expect(said).toContain('took "m.bin"');
  });

  test('a name in another code page is known by the file that it finds', async () => {
    const text = Buffer.from(JSON.stringify(quad().withImage('\xe4\xf3\xe1.png').gltf()), 'latin1');
    expect((await read({ 'm.gltf': text, 'дуб.png': image })).said).toContain('took "дуб.png"');
  });

  test('the files that were read and looked for are listed, also on failure', async () => {
    const model = quad().withImage('a.png');
    const loose = { 'm.gltf': model.gltf('m.bin'), 'm.bin': model.bin };
    const { files, probed, folder, byteLength } = await read({ ...loose, 'textures/a.png': image });
    expect(files).toEqual(['m.gltf', 'm.bin', 'textures/a.png'].map((name) => join(folder, name)));
    expect(probed).toContain(join(folder, 'a.png'));
    expect(byteLength).toBe(JSON.stringify(loose['m.gltf']).length + model.bin.length + image.length);
    const error = await read(loose).catch((thrown) => thrown);
    expect(error.files).toHaveLength(2);
    expect(error.probed).toContain(error.files[0].replace('m.gltf', 'a.png'));
  });

  test('the source is the file as authored', async () => {
    const json = { ...quad().withImage('A%20b.png').gltf(), scenes: undefined, extensionsUsed: ['ACME_x'] };
    const source = await readAssetSource(writeFiles(scratchFolder(), { 'm.gltf': json, 'a b.png': image }));
    expect(source.json).toEqual(json);
    expect(Object.keys(source.resources)).toEqual(['A%20b.png']);
  });
});

describe('structure', () => {
  const attributes = (json) => json.meshes[0].primitives[0].attributes;

  test.each([
    ['no default scene', (json) => delete json.scene, ''],
    ['no scene', (json) => delete json.scene && delete json.scenes, 'has no scene'],
    ['no nodes', (json) => delete json.scene && delete json.scenes && delete json.nodes, 'has no scene'],
    ['no material', (json, { primitive }) => delete json.materials && delete primitive.material, ''],
    ['no normals', (json) => delete attributes(json).NORMAL, ''],
    ['no indices', (_, { primitive }) => Object.assign(primitive, { indices: undefined, mode: 6 }), ''],
    ['an accessor with no buffer view', (json) => delete json.accessors[2].bufferView, ''],
    ['a missing image that nothing uses', (json) => (json.images = [{ uri: 'gone.png' }]), ''],
    [
      'a child listed as a root',
      (json) => json.scenes[0].nodes.push(json.nodes.push({ children: [0] }) - 1),
      'is no root',
    ],
    [
      'a flattening matrix',
      (json) => (json.nodes[0].matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]),
      'rotation',
    ],
    [
      'a gap in the UV sets',
      (json) => Object.assign(attributes(json), { TEXCOORD_0: undefined, TEXCOORD_1: 2 }),
      'TEXCOORD_0',
    ],
    ['an attribute of glTF 1', (json) => (attributes(json).BATCHID = 2), 'warning INPUT_DROPPED.*"BATCHID"'],
    [
      'NaN normals',
      (json, model) => (attributes(json).NORMAL = model.addAccessor('VEC3', new Float32Array(12).fill(NaN))),
      'not finite',
    ],
    [
      'an unfinished triangle',
      (_, model) => (model.primitive.indices = model.addAccessor('SCALAR', Uint8Array.of(0, 1, 2, 0, 2, 3, 1))),
      'unfinished',
    ],
    ['an empty mesh', (json) => json.meshes.push({ primitives: [] }), 'mesh 1: it has nothing to draw'],
    ['a factor out of range', (json) => (json.materials[0].emissiveFactor = [5, 0, 0]), 'emissiveFactor'],
    [
      'a camera with no depth',
      (json) => (json.cameras = [{ type: 'perspective', perspective: { yfov: 1, znear: 0 } }]),
      'camera 0',
    ],
    ['an optional extension', (json) => (json.extensionsUsed = ['ACME_glow']), 'warning EXTENSION_DROPPED.*ACME_glow'],
    [
      'an undeclared extension',
      (json) => (json.nodes[0].extensions = { ACME_glow: {} }),
      'warning EXTENSION_DROPPED.*ACME_glow',
    ],
  ])('%s', async (_, edit, expected) => {
    const { levels, said } = await convertFiles(edited(edit));
    expect(levels[0].triangles).toBe(2);
    expect(said).toMatch(new RegExp(expected));
  });

  test('a texture with no source leaves its slot empty', async () => {
    const { material, said } = await read(edited((json) => (json.textures = [{}]), quad().withImage(image)));
    expect(material.getBaseColorTexture()).toBeNull();
    expect(said).toMatch(/warning .*"Paint".*texture 0, which has no image/);
  });

  test('a fault in every node is not listed without end', async () => {
    const { findings } = await read(edited((json) => json.nodes.push(...Array(80).fill({ rotation: [0, 0, 0, 2] }))));
    expect([findings.length, findings.at(-1).message]).toEqual([51, '30 more of this kind']);
  });

  test('material variants get a name, and one material each', async () => {
    const vary = (json, { primitive }) => {
      json.extensions = { KHR_materials_variants: { variants: [{}] } };
      const mappings = [[0], [0], []].map((variants) => ({ material: 0, variants }));
      primitive.extensions = { KHR_materials_variants: { mappings } };
    };
    const { json } = fromGlb((await convertFiles(edited(vary))).glb);
    expect(json.meshes[0].primitives[0].extensions.KHR_materials_variants.mappings).toHaveLength(1);
  });

  test('a known extension is kept, declared or not', async () => {
    const { material } = await read(
      edited((json) => (json.materials[0].extensions = { KHR_materials_ior: { ior: 1.3 } })),
    );
    expect(material.getExtension('KHR_materials_ior').getIOR()).toBe(1.3);
  });

  test('an animation that starts before 0 moves as a whole', async () => {
    const early = (json, model) => (json.animations[0].samplers[0].input = model.addAccessor('SCALAR', floats(-2, 0)));
    const { root } = await read(edited(early, quad().withRig()));
    const times = root
      .listAnimations()[0]
      .listSamplers()
      .map((sampler) => [...sampler.getInput().getArray()]);
    expect(times).toEqual([[0, 2], [2, 3], [2, 3]]); // prettier-ignore
  });

  test.each([
    ['a channel with no node', (json) => delete json.animations[0].channels[0].target.node, 'no target node'],
    [
      'two channels for one target',
      (json) => json.animations[0].channels.push(json.animations[0].channels[0]),
      'overridden',
    ],
    [
      'two keyframes at one time',
      (json, model) => (json.animations[0].samplers[0].input = model.addAccessor('SCALAR', floats(1, 1))),
      'shared a time',
    ],
    ['joints with no common root', (json) => json.scenes[0].nodes.push(json.nodes[1].children.pop()), 'no common root'],
    ['a joint listed twice', (json) => (json.skins[0].joints = [1, 1]), 'a joint twice'],
    ['joints outside the scene', (json) => json.scenes[0].nodes.pop(), ''],
    [
      'float joint indices',
      (json, model) => (attributes(json).JOINTS_0 = model.addAccessor('VEC4', floats(...Array(4).fill([0, 1, 0, 0])))),
      '',
    ],
    ['too many morph weights', (json) => json.meshes[0].weights.push(1), ''],
  ])('a rig with %s', async (_, edit, expected) => {
    const { glb, said } = await convertFiles(edited(edit, quad().withRig()));
    expect(fromGlb(glb).json.skins[0].joints).toHaveLength(2);
    expect(said).toContain(expected);
  });
});

describe('compression', () => {
  test.each(['draco', 'meshopt'])('%s is undone', async (method) => {
    const files = { 'm.glb': await compressed(quad().glb(), method) };
    expect(fromGlb(files['m.glb']).json.extensionsRequired.join()).toContain(method);
    const { getBounds } = await import('@gltf-transform/core');
    const { min, max } = getBounds((await read(files)).root.getDefaultScene());
    expect(rounded([...min, ...max])).toEqual([0, 0, 0, 1, 1, 0]);
    const { glb, levels } = await convertFiles(files);
    expect([levels[0].triangles, fromGlb(glb).json.extensionsUsed]).toEqual([2, undefined]);
  });

  test('GPU instances are all drawn', async () => {
    const instance = (json, model) => {
      const TRANSLATION = model.addAccessor('VEC3', floats(0, 0, 0, 2, 0, 0, 4, 0, 0));
      json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION } } };
    };
    expect((await convertFiles(edited(instance))).levels[0].triangles).toBe(6);
  });

  test('a PNG source wins over a WebP one, which is taken where it is alone', async () => {
    const webp = await toSharp(quadrants()).webp().toBuffer();
    for (const [source, expected] of [[0, ['image/png']], [undefined, ['image/webp']]]) {
      const model = quad().withImage(image);
      model.json.images.push({ bufferView: model.addView(webp) });
      model.json.textures = [{ source, extensions: { EXT_texture_webp: { source: 1 } } }];
      expect((await read({ 'm.glb': model.glb() })).root.listTextures().map((texture) => texture.getMimeType())).toEqual(expected);
      expect(fromGlb((await convertFiles({ 'm.glb': model.glb() })).glb).json.extensionsUsed).toEqual(['MSFT_texture_dds']);
    } // prettier-ignore
  });
});

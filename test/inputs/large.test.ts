// Past 32 MiB of files, images stay in them and are read for each use. Padding a small model takes it there.
import { describe, expect, test } from '@jest/globals';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, readAsset } from '../../dist/index.js';
import { joinLazily, load } from '../../dist/support/lazy-bytes.js';
import { SparseCopy } from '../../dist/io/files/sparse-copy.js';
import fc from 'fast-check';
import { readTree } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';
import { binaryFbx, fbxScene } from './builders/fbx';
import { writeFiles } from './builders/files';
import { fromGlb, quad, toGlb } from './builders/gltf';
import { paint, png, quadrants, tga, toSharp } from './builders/images';
import { zip } from './builders/zip';
import { convertFiles, refusal } from './reading';

const PADDING = Buffer.alloc(33 * 2 ** 20, ' ');
const NONE = Buffer.alloc(0);

const grain = (seed, side = 300) =>
  paint(side, side, (x, y) => [(x * y + seed) % 251, (x ^ y) + seed, (x * x + y) % 241, x < 9 ? 0 : 255]);
const images = {
  // Longer than a page of a sparse copy.
  color: await png(grain(1)),
  glow: await toSharp(grain(2)).jpeg().toBuffer(),
  ...{ bumps: await toSharp(grain(3)).webp().toBuffer(), rough: tga(grain(4, 16)), shade: tga(grain(5, 16)) },
};
const cameraJpeg = Buffer.concat([
  images.glow.subarray(0, 2),
  Buffer.from([0xff, 0xfe, 0, 2, 7, 7]),
  images.glow.subarray(2),
]);

/** A square with five maps, inside its buffer or as files. */
function mapped(isEmbedded, maps = images) {
  const model = quad();
  model.json.images = Object.entries(maps).map(([uri, bytes]) =>
    isEmbedded ? { bufferView: model.addView(bytes), mimeType: 'image/png' } : { uri },
  );
  model.json.textures = model.json.images.map((_, source) => ({ source }));
  const [color, glow, bumps, rough, shade] = model.json.images.map((_, index) => ({ index }));
  Object.assign(model.json.materials[0], {
    pbrMetallicRoughness: { baseColorTexture: color, metallicRoughnessTexture: rough },
    ...{ emissiveTexture: glow, emissiveFactor: [1, 1, 1], normalTexture: bumps, occlusionTexture: shade },
  });
  // Its accessors lie after the images.
  return model.withRig();
}

const padGlb = ({ json, bin }, padding) => toGlb(json, Buffer.concat([bin, padding]));
function looseFiles(padding, maps = images) {
  const model = mapped(false, maps);
  return { 'm.gltf': JSON.stringify(model.gltf('m.bin')) + padding, 'm.bin': model.bin, ...maps };
}
const fbxMaps = {
  DiffuseColor: { path: 'color.png', content: images.color },
  EmissiveColor: { path: 'glow.jpg', content: images.glow },
  TransparentColor: { path: 'rough.tga' },
};
const OBJ = 'mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3\n';
const earlier = fromGlb((await convertFiles({ 'm.glb': mapped(true).glb() }, { maxTextureSize: 128 })).glb);

const MODELS = {
  GLB: (padding) => ({ 'm.glb': padGlb(mapped(true), padding) }),
  glTF: looseFiles,
  'glTF with images in its buffer': (padding, model = mapped(true)) => ({
    'm.gltf': model.gltf('m.bin'),
    'm.bin': Buffer.concat([model.bin, padding]),
  }),
  'glTF with equal files': (padding) => looseFiles(padding, { ...images, glow: images.color, shade: images.rough }),
  'JPEG with stray bytes': (padding) => looseFiles(padding, { ...images, glow: cameraJpeg }),
  'converted GLB': (padding) => ({ 'm.glb': padGlb(earlier, padding) }),
  FBX: (padding) => ({
    'm.fbx': Buffer.concat([binaryFbx(fbxScene({ materials: [{ maps: fbxMaps }, {}] })), padding]),
    'rough.tga': images.rough,
  }),
  'OBJ with a map outside its folder': (padding) => ({
    'in/m.obj': OBJ + padding.toString().replaceAll(' '.repeat(1024), `#${' '.repeat(1022)}\n`),
    'in/m.mtl': 'newmtl a\nmap_Kd ../color.png\nmap_Pr rough.tga\n',
    ...{ 'color.png': images.color, 'in/rough.tga': images.rough },
  }),
  'deflated ZIP': (padding) => ({ 'm.zip': Buffer.concat([zip(looseFiles(NONE)), padding]) }),
  'stored ZIP': (padding) => ({ 'm.zip': zip({ ...looseFiles(NONE), padding }, { level: 0 }) }),
  'GLB in a ZIP': (padding) => ({ 'm.zip': zip({ padding, 'm.glb': mapped(true).glb() }, { level: 0 }) }),
};

const outcomeOf = ({ glb, sha256, said, textures, gpuBytes }) => ({
  glb: glb.toString('base64'),
  sha256,
  said,
  textures,
  gpuBytes,
});

describe('a large model converts as a small one does', () => {
  test.each([
    ...Object.keys(MODELS).map((kind) => [kind, { maxTextureSize: 128 }]),
    ['GLB', { fallbacks: 'small', maxTextureSize: 64, platform: 'all' }],
    ['GLB', { fit: true, autoLod: true }],
    ['GLB', { plain: true }],
    ['converted GLB', { maxTextureSize: 32 }],
  ])('%s, %j', async (kind, options) => {
    const [small, large] = [await convertFiles(MODELS[kind](NONE), options), await convertFiles(MODELS[kind](PADDING), options)];
    expect(large.fileBytes.before).toBeGreaterThan(PADDING.length);
    expect(outcomeOf(large)).toEqual(outcomeOf(small));
  });

  test('with levels, and the files left in the temp directory', async () => {
    const [small, large] = await Promise.all(
      [NONE, PADDING].map(async (padding) => {
        const lod = [writeFiles(scratchFolder(), looseFiles(NONE, { ...images, color: await png(quadrants()) }))];
        const tempDirectory = scratchFolder();
        return { ...outcomeOf(await convertFiles(MODELS.GLB(padding), { lod, tempDirectory })), left: readTree(tempDirectory) };
      }),
    );
    expect(Object.keys(small.left).length).toBeGreaterThan(5);
    expect(large).toEqual(small);
  });

  test.each([
    ['a damaged image', (padding) => looseFiles(padding, { ...images, color: images.color.subarray(0, 999) })],
    ['an image that is none', (padding) => looseFiles(padding, { ...images, color: Buffer.from('<html>') })],
    ['a damaged archive', (padding) => ({ 'm.zip': zip({ ...images, ...looseFiles(NONE), padding }, { level: 0 }).fill(1, 900, 999) })],
  ])('%s is refused in the same words', async (_, filesOf) => {
    expect(await refusal(filesOf(PADDING))).toBe(await refusal(filesOf(NONE)));
  });
}); // prettier-ignore

describe.each(['merge', 'export', 'check', 'write'])('an image that changes by the %s stage', (when) => {
  test.each([
    ['is written again', (path) => writeFileSync(path, Buffer.from(images.glow).fill(9, 900, 999)), /it has changed/],
    ['is removed', (path) => rmSync(path), /ENOENT/],
  ])('%s: the conversion stops, and leaves nothing', async (_, change, cause) => {
    const [folder, out] = [scratchFolder(), scratchFolder()];
    const [input, image] = [writeFiles(folder, looseFiles(PADDING)), join(folder, 'glow')];
    const onProgress = ({ stage }) => stage === when && existsSync(image) && change(image);
    const error = await convert(input, { output: join(out, 'out.glb'), threads: 1, onProgress }).catch((thrown) => thrown);
    expect([error.code, error.message]).toEqual(['FILE_UNREADABLE', expect.stringContaining(`${image} can no longer`)]);
    expect(error.message).toMatch(cause);
    expect(readdirSync(out)).toEqual([]);
  });
}); // prettier-ignore

test('readAsset gives whole images, however large the model', async () => {
  const folder = scratchFolder();
  const { document } = await readAsset(writeFiles(folder, looseFiles(PADDING)));
  const texture = document.getRoot().listMaterials()[0].getBaseColorTexture();
  expect(Buffer.compare(texture.getImage(), readFileSync(join(folder, 'color')))).toBe(0);
});

test('any ranges of lazy bytes, and of a sparse copy, are those of the array', () => {
  const whole = Uint8Array.from({ length: 300_000 }, (_, at) => 1 + (at % 251));
  const range = fc.tuple(fc.nat(310_000), fc.nat(310_000));
  fc.assert(
    fc.property(fc.nat(whole.length), fc.array(range, { maxLength: 4 }), (cut, ranges) => {
      const lazy = joinLazily([whole.subarray(0, cut), joinLazily([whole.subarray(cut)])]);
      const copy = new SparseCopy(lazy);
      for (const [start, end] of ranges) {
        const reads = [load(lazy.subarray(start, end)), copy.subarray(start, end)];
        expect(reads.map((bytes) => Buffer.compare(bytes, whole.subarray(start, end)))).toEqual([0, 0]);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

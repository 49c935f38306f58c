/** The peak memory of forty 2048 px textures, in files as large as each format makes them. */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { writeDds, type ConvertReport } from '../dist/index.js';
import { binaryFbx, fbxScene } from '../test/inputs/builders/fbx.js';
import { pack, writeFiles } from '../test/inputs/builders/files.js';
import { zip } from '../test/inputs/builders/zip.js';
import { addPart, model, save } from '../test/helpers/models.js';
import { noise } from '../test/helpers/noise.js';
import { LAUNCHER, measure, printTable, timeAndPeak, TINY, withScratch } from './shared/measure.js';

const [COUNT, SIDE] = TINY ? [5, 32] : [40, 2048];

function noisy(seed: number, channels: 3 | 4): Sharp {
  return sharp(noise(SIDE * SIDE * channels, seed), { raw: { width: SIDE, height: SIDE, channels } });
}

type MakeImage = (seed: number) => Promise<Uint8Array> | Uint8Array;

const png: MakeImage = (seed) => noisy(seed, 4).png({ compressionLevel: 0 }).toBuffer();
const deepPng: MakeImage = (seed) => noisy(seed, 4).toColourspace('rgb16').png({ compressionLevel: 0 }).toBuffer();
const interlacedPng: MakeImage = (seed) => noisy(seed, 4).png({ compressionLevel: 0, progressive: true }).toBuffer();
const jpeg: MakeImage = (seed) => noisy(seed, 3).jpeg({ quality: 100, chromaSubsampling: '4:4:4' }).toBuffer();
const progressiveJpeg: MakeImage = (seed) =>
  noisy(seed, 3).jpeg({ quality: 100, chromaSubsampling: '4:4:4', progressive: true }).toBuffer();
const webp: MakeImage = (seed) => noisy(seed, 4).webp({ lossless: true, effort: 0 }).toBuffer();
const tga: MakeImage = (seed) =>
  Buffer.concat([pack('3B2HB4H2B', 0, 0, 2, 0, 0, 0, 0, 0, SIDE, SIDE, 32, 8), noise(SIDE * SIDE * 4, seed)]);
const dds: MakeImage = (seed) =>
  writeDds({ format: 'bc7', srgb: true, width: SIDE, height: SIDE, mips: [noise(SIDE * SIDE, seed)] });

type WriteModel = (folder: string, images: Uint8Array[]) => Promise<string> | string;

/** `slots` are those that each material fills. */
const gltf =
  (name: string, slots: string[] = ['baseColor']): WriteModel =>
  (folder, images) => {
    const { document } = model();
    for (let at = 0; at < images.length; at += slots.length) {
      addPart(document, { maps: Object.fromEntries(slots.map((slot, n) => [slot, images[at + n]])) });
    }
    return save(join(folder, name), document);
  };

const fbx: WriteModel = (folder, images) => {
  const materials = images.map((content, at) => ({ maps: { DiffuseColor: { path: `${at}.png`, content } } }));
  return writeFiles(folder, { 'model.fbx': binaryFbx(fbxScene({ materials })) });
};

const obj: WriteModel = (folder, images) =>
  writeFiles(folder, {
    'model.obj': `mtllib model.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n${images
      .map((_, at) => `usemtl ${at}\nf 1/1 2/2 3/3\n`)
      .join('')}`,
    'model.mtl': images.map((_, at) => `newmtl ${at}\nmap_Kd ${at}.tga\n`).join(''),
    ...Object.fromEntries(images.map((bytes, at) => [`${at}.tga`, bytes])),
  });

const zippedGltf: WriteModel = async (folder, images) => {
  const path = await gltf('model.gltf')(folder, images);
  const json = JSON.parse(readFileSync(path, 'utf8'));
  const names = ['model.gltf', ...[...json.buffers, ...json.images].map(({ uri }) => uri)];
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  return writeFiles(folder, { 'model.zip': zip(files, { level: 1 }) });
};

const MODELS: [title: string, image: MakeImage, write: WriteModel, flags?: string][] = [
  ['glTF, PNG', png, gltf('model.gltf')],
  ['glTF, 16-bit PNG', deepPng, gltf('model.gltf')],
  ['glTF, interlaced PNG', interlacedPng, gltf('model.gltf')],
  ['glTF, progressive JPEG', progressiveJpeg, gltf('model.gltf')],
  ['glTF, lossless WebP', webp, gltf('model.gltf')],
  ['glTF, BC7 DDS', dds, gltf('model.gltf')],
  ['GLB, PNG', png, gltf('model.glb')],
  ['GLB, JPEG, five maps a material', jpeg, gltf('model.glb', ['baseColor', 'emissive', 'normal', 'occlusion', 'metallicRoughness']), '-platform all'],
  ['Binary FBX, PNG inside', png, fbx],
  ['OBJ, TGA', tga, obj],
  ['ZIP of a glTF, JPEG', jpeg, zippedGltf],
  ['GLB, PNG', png, gltf('model.glb'), '-fit'],
  ['GLB, PNG', png, gltf('model.glb'), '-max-texture-size 2048 -quality fast'],
]; // prettier-ignore

export function benchMemory(): Promise<void> {
  return withScratch(async (scratch) => {
    const rows = [];
    for (const [title, makeImage, write, flags] of MODELS) {
      const [folder, images] = [join(scratch, 'model'), [] as Uint8Array[]];
      for (let seed = 0; seed < COUNT; seed++) images.push(await makeImage(seed));
      const run = measure(LAUNCHER, await write(folder, images), '-json', ...(flags?.split(' ') ?? []));
      const { before, after } = (JSON.parse(run.stdout) as ConvertReport).fileBytes;
      const sizes = [before, after].map((bytes) => (bytes / 2 ** 20).toFixed(0));
      rows.push([title, flags ? `\`${flags}\`` : '', ...sizes, ...timeAndPeak(run)]);
      rmSync(folder, { recursive: true });
    }
    printTable(`${COUNT} textures of ${SIDE} px noise, one run each`, [
      ['Model', 'Flags', 'Input, MiB', 'Output, MiB', 'Seconds', 'Peak, MiB'],
      ...rows,
    ]);
  });
}

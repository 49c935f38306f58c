/** Maps of public models that no constant of the encoders was fitted on. Keep them out of any fitting to come. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import type { RgbaImage } from '../../dist/codec/index.js';
import { decodeImage } from '../../dist/image/decode.js';
import { type ImageKind, resizeImage } from '../../dist/image/resize.js';

/** The size that a conversion gives by default. */
const SIDE = 512;

const SHOE = 'models/MaterialsVariantsShoe';

/** A file in the corpus, and for a GLB the number of its image. */
const SOURCES: Record<string, [kind: ImageKind, file: string, image?: number]> = {
  'shoe-color': ['color', `${SHOE}/diffuseMidnight.jpg`],
  'watch-color': ['color', 'heavy/Watch.glb', 0],
  'tokyo-color': ['color', 'heavy/LittlestTokyo.glb', 3],
  'tokyo-cutout': ['color', 'heavy/LittlestTokyo.glb', 0],
  'stone-photo': ['color', 'heavy/HotelRoom.glb', 3],
  'wood-photo': ['color', 'heavy/HotelRoom.glb', 5],
  'shoe-orm': ['data', `${SHOE}/occlusionRougnessMetalness.jpg`],
  'watch-orm': ['data', 'heavy/Watch.glb', 1],
  'shoe-normal': ['normal', `${SHOE}/normal.jpg`],
  'watch-normal': ['normal', 'heavy/Watch.glb', 2],
};

async function readImageBytes(path: string, image?: number): Promise<Uint8Array> {
  if (image === undefined) return readFile(path);
  // Only the container is read, so no mesh needs a decoder.
  const { json, resources } = await new NodeIO().readAsJSON(path);
  const { byteOffset = 0, byteLength } = json.bufferViews![json.images![image].bufferView!];
  return Object.values(resources)[0].subarray(byteOffset, byteOffset + byteLength);
}

/** A normal's X and Y, then roughness and metallic. */
function packNormal(normal: RgbaImage, orm: RgbaImage): RgbaImage {
  return { ...normal, data: normal.data.map((value, at) => (at % 4 < 2 ? value : orm.data[at - 1])) };
}

export async function loadHeldOut(corpus: string): Promise<{ name: string; image: RgbaImage }[]> {
  const images: Record<string, RgbaImage> = {};
  for (const [name, [kind, file, image]] of Object.entries(SOURCES)) {
    images[name] = resizeImage(await decodeImage(await readImageBytes(join(corpus, file), image)), SIDE, SIDE, kind);
  }
  images['shoe-nrm'] = packNormal(images['shoe-normal'], images['shoe-orm']);
  return Object.entries(images).map(([name, image]) => ({ name, image }));
}

/** Whether an environment over the limit of 256 MB is brought under it, and in how much memory. */
import { Document, NodeIO, type Accessor, type GLTF, type Primitive, type TypedArray } from '@gltf-transform/core';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { ConvertReport } from '../dist/index.js';
import { LAUNCHER, measure, printTable, TINY, withScratch } from './shared/measure.js';
import { scannedPng } from './shared/textured.js';

const LEAST_BYTES = TINY ? 1 : 270e6;
const TILE_METRES = 10;

/** The vertices along a side of each tile of ground. */
const MODELS = { 'Mostly images': 8, 'Half geometry': TINY ? 16 : 320 };

export function benchEnvironment(): Promise<void> {
  return withScratch(async (scratch) => {
    const rows = [];
    for (const [name, side] of Object.entries(MODELS)) {
      const input = join(scratch, 'ground.glb');
      await new NodeIO().write(input, await createGround(side));
      const run = measure(LAUNCHER, input, '-profile', 'environment', '-fit', '-arrive', 'auto', '-json');
      const { ok, fileBytes, levels, textures }: ConvertReport = JSON.parse(run.stdout);
      const [before, peak] = [statSync(input).size, run.peakMiB * 2 ** 20];
      rows.push([
        `${name}: ${textures.length} images, ${levels[0].triangles} triangles`,
        ...[before, fileBytes.after, peak].map((bytes) => (bytes / 1e6).toFixed(0)),
        (peak / before).toFixed(2),
        run.seconds.toFixed(0),
        ok ? 'yes' : 'no',
      ]);
    }
    printTable('Environments over the limit, with -profile environment -fit -arrive auto, one run each', [
      ['Model', 'Input, MB', 'Output, MB', 'Peak, MB', 'Peak over input', 'Seconds', 'Meets the rules'],
      ...rows,
    ]);
  });
}

/** Tiles of rolling ground, each with an image of its own, until the file is large enough. */
async function createGround(side: number): Promise<Document> {
  const document = new Document();
  const scene = document.createScene();
  document.createBuffer();
  for (let tile = 0, bytes = 0; bytes < LEAST_BYTES; tile++) {
    const image = await scannedPng(TINY ? 64 : 2048, tile);
    const texture = document.createTexture().setImage(image).setMimeType('image/png');
    const primitive = createTile(document, side, tile).setMaterial(
      document.createMaterial().setBaseColorTexture(texture),
    );
    const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
    scene.addChild(node.setTranslation([(tile % 8) * TILE_METRES, 0, (tile >> 3) * TILE_METRES]));
    const accessors = [primitive.getIndices()!, ...primitive.listAttributes()];
    bytes = accessors.reduce((total, accessor) => total + accessor.getByteLength(), bytes + image.length);
  }
  return document;
}

function createTile(document: Document, side: number, seed: number): Primitive {
  const [positions, normals, uvs] = [3, 3, 2].map((size) => new Float32Array(side * side * size));
  const indices: number[] = [];
  const height = 0.2 + seed / 200;
  for (let at = 0; at < side * side; at++) {
    const [u, v] = [at % side, Math.floor(at / side)].map((step) => step / (side - 1));
    const slope = (height * 2 * Math.PI * Math.cos(2 * Math.PI * u)) / TILE_METRES;
    positions.set([u * TILE_METRES, height * Math.sin(2 * Math.PI * u), v * TILE_METRES], at * 3);
    normals.set([-slope / Math.hypot(slope, 1), 1 / Math.hypot(slope, 1), 0], at * 3);
    uvs.set([u, v], at * 2);
    if (u < 1 && v < 1) indices.push(at, at + side, at + 1, at + 1, at + side, at + side + 1);
  }
  const accessor = (type: GLTF.AccessorType, array: TypedArray): Accessor =>
    document.createAccessor('', document.getRoot().listBuffers()[0]).setType(type).setArray(array);
  return document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', positions))
    .setAttribute('NORMAL', accessor('VEC3', normals))
    .setAttribute('TEXCOORD_0', accessor('VEC2', uvs))
    .setIndices(accessor('SCALAR', new Uint32Array(indices)));
}

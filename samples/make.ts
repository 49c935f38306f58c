/** Writes the sample lantern and its two lower levels: `tsx samples/make.ts <folder>`. */
import { Document, NodeIO, type Texture } from '@gltf-transform/core';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { paintMaps, type MapName } from './lantern/paint.js';
import { createPrimitive } from './lantern/primitive.js';
import { buildLantern } from './lantern/shape.js';

const LEVELS = [
  { file: 'lantern.glb', detail: 1 },
  { file: 'lantern_LOD1.gltf', detail: 0.68 },
  { file: 'lantern_LOD2.gltf', detail: 0.42 },
];

function createLevel(detail: number, maps: Record<MapName, Uint8Array>): Document {
  const document = new Document();
  document.createBuffer();
  const texture = (name: MapName): Texture =>
    document.createTexture(name).setImage(maps[name]).setMimeType('image/png').setURI(`lantern_${name}.png`);

  const material = document
    .createMaterial('Lantern')
    .setBaseColorTexture(texture('color'))
    .setNormalTexture(texture('normal'))
    .setMetallicRoughnessTexture(texture('metallicRoughness'))
    .setOcclusionTexture(texture('occlusion'))
    .setEmissiveTexture(texture('emissive'))
    .setEmissiveFactor([1, 1, 1]);
  const primitive = createPrimitive(document, buildLantern(detail)).setMaterial(material);
  const node = document.createNode('Lantern').setMesh(document.createMesh('Lantern').addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return document;
}

const folder = process.argv[2] ?? join('samples', 'out');
mkdirSync(folder, { recursive: true });
const maps = await paintMaps();
for (const { file, detail } of LEVELS) await new NodeIO().write(join(folder, file), createLevel(detail, maps));

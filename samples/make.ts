/** Writes the sample lantern, its two lower levels, a room and a heavy cottage: `tsx samples/make.ts <folder>`. */
import { Document, NodeIO } from '@gltf-transform/core';
import { KHRLightsPunctual, KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MSFTAudioEmitter } from '../src/extensions/index.js';
import { buildCottage } from './cottage/cottage.js';
import { createLantern } from './lantern/node.js';
import { paintMaps } from './lantern/paint.js';
import { createRoom } from './room/room.js';

const LEVELS = [
  { file: 'lantern.glb', detail: 1 },
  { file: 'lantern_LOD1.gltf', detail: 0.68 },
  { file: 'lantern_LOD2.gltf', detail: 0.42 },
];

const folder = process.argv[2] ?? join('samples', 'out');
mkdirSync(folder, { recursive: true });
const io = new NodeIO().registerExtensions([KHRLightsPunctual, KHRMaterialsUnlit, MSFTAudioEmitter]);
const maps = await paintMaps();
for (const { file, detail } of LEVELS) {
  const document = new Document();
  document.createBuffer();
  document.getRoot().setDefaultScene(document.createScene().addChild(createLantern(document, detail, maps)));
  await io.write(join(folder, file), document);
}
await io.write(join(folder, 'room.glb'), await createRoom(maps));
await io.write(join(folder, 'cottage.glb'), await buildCottage());

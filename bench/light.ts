/**
 * `-light` on halls of growing size, and on the rooms that a folder's `rooms.json` lists as `{ name: { flags } }`. For those,
 * two scripts may add columns. WMR_LIGHTING takes the table, a name and a result, and prints JSON with its `error`.
 * WMR_CYCLES is for `blender -P`: it takes the table, a name, a model, `bake`, samples, a size and an output, and prints `seconds`.
 */
import { Document, NodeIO, type Material } from '@gltf-transform/core';
import { KHRLightsPunctual } from '@gltf-transform/extensions';
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BoxGeometry } from 'three';
import { readAsset, writeGlb } from '../dist/index.js';
import { createPrimitive } from '../samples/lantern/primitive.js';
import { FINISHES, paint } from '../samples/room/paint.js';
import { LAUNCHER, measure, printTable, timeAndPeak, TINY, withScratch } from './shared/measure.js';

const LIGHT = ['-profile', 'environment', '-fit', '-light', ...(TINY ? ['-quality', 'fast'] : [])];
/** A hall is a row of bays, each with a table and a lamp. In metres. */
const BAY = TINY ? { width: 2, depth: 2 } : { width: 4, depth: 6 };
const HEIGHT = 2.8;

const megabytesOf = (path: string): string => (statSync(path).size / 1e6).toFixed(0);

export function benchLight(folder?: string): Promise<void> {
  return withScratch(async (scratch) => {
    if (folder) await benchRooms(folder, scratch);
    const rows = [];
    for (const bays of TINY ? [1] : [1, 10]) {
      const input = join(scratch, 'hall.glb');
      const output = join(scratch, 'lit.glb');
      await new NodeIO().registerExtensions([KHRLightsPunctual]).write(input, await createHall(bays));
      const run = measure(LAUNCHER, input, ...LIGHT, '-arrive', 'auto', '-o', output);
      rows.push([bays * BAY.width * BAY.depth, ...timeAndPeak(run), megabytesOf(output)]);
    }
    printTable('Halls with a tiled floor and a lamp in each bay, one run each', [
      ['Floor, m²', 'Seconds', 'Peak, MiB', 'MB'],
      ...rows,
    ]);
  });
}

async function benchRooms(folder: string, scratch: string): Promise<void> {
  const { WMR_LIGHTING: scorer, WMR_CYCLES: baker } = process.env;
  const table = join(folder, 'rooms.json');
  const rooms: Record<string, { flags: string }> = JSON.parse(readFileSync(table, 'utf8'));
  const rows = [];
  for (const [name, { flags }] of Object.entries(rooms)) {
    const [file, ...own] = flags.split(' ');
    const output = join(scratch, `${name}.glb`);
    const run = measure(LAUNCHER, join(folder, file), ...own, ...LIGHT, '-o', output);
    const error = scorer ? JSON.parse(measure(scorer, table, name, output).stdout).error : '';
    const peer = baker && (await bakeInBlender(baker, table, name, join(folder, file), scratch));
    rows.push([
      name,
      error,
      ...timeAndPeak(run),
      megabytesOf(output),
      peer ?? '',
      peer ? (run.seconds / peer).toFixed(2) : '',
    ]);
  }
  printTable("Rooms, beside Blender's bake of one 2048 px atlas, one run each", [
    ['Room', 'Error', 'Seconds', 'Peak, MiB', 'MB', 'Blender, seconds', 'Time against it'],
    ...rows,
  ]);
}

/** Returns the seconds of the bake alone, without Blender's start and import. */
async function bakeInBlender(
  script: string,
  table: string,
  name: string,
  model: string,
  scratch: string,
): Promise<number> {
  // Blender reads no meshopt or WebP.
  const plain = join(scratch, 'plain.glb');
  const { document } = await readAsset(model);
  await writeGlb(plain, document);
  const args = ['-b', '-P', script, '--', table, name, plain, 'bake', '16', '2048', join(scratch, 'blender.glb')];
  const printed = execFileSync('blender', args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return JSON.parse(/\{"seconds".*\}/.exec(printed)![0]).seconds;
}

async function createHall(bays: number): Promise<Document> {
  const document = new Document();
  document.createBuffer();
  const scene = document.createScene();
  const plaster = document.createMaterial().setBaseColorFactor([0.7, 0.7, 0.65, 1]);
  const image = document
    .createTexture()
    .setImage(await paint(FINISHES.planks, 256))
    .setMimeType('image/png');
  const planks = document.createMaterial().setBaseColorTexture(image);
  const addBox = (size: number[], [x, y, z]: number[], material: Material): void => {
    const { attributes, index } = new BoxGeometry(...size).translate(x, y, z);
    const positions = Array.from(attributes.position.array);
    const uvs = positions.filter((_, at) => at % 3 !== 1);
    const primitive = createPrimitive(document, {
      positions,
      uvs,
      normals: Array.from(attributes.normal.array),
      indices: Array.from(index!.array),
    });
    scene.addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive.setMaterial(material))));
  };

  const length = bays * BAY.width;
  addBox([length, 0.1, BAY.depth], [0, -0.05, 0], planks);
  addBox([length, 0.1, BAY.depth], [0, HEIGHT + 0.05, 0], plaster);
  for (const side of [-0.5, 0.5]) {
    addBox([length, HEIGHT, 0.1], [0, HEIGHT / 2, side * BAY.depth], plaster);
    addBox([0.1, HEIGHT, BAY.depth], [side * length, HEIGHT / 2, 0], plaster);
  }
  const lamp = document.createExtension(KHRLightsPunctual).createLight().setType('point').setIntensity(100);
  for (let bay = 0; bay < bays; bay++) {
    const x = (bay + 0.5) * BAY.width - length / 2;
    addBox([0.8, 0.05, 0.6], [x, 0.75, -0.3 * BAY.depth], planks);
    scene.addChild(document.createNode().setExtension('KHR_lights_punctual', lamp).setTranslation([x, 2.3, 0]));
  }
  return document;
}

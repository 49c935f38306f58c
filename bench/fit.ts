/** The whole command with -fit: beside gltfpack, and on assemblies of up to 2 million triangles and 5,000 nodes. */
import { Document, NodeIO, type Accessor, type GLTF, type Node } from '@gltf-transform/core';
import { basename, join } from 'node:path';

import { TorusGeometry } from 'three';

import { readAsset, writeGlb, type ConvertReport } from '../dist/index.js';
import { measureLevels } from '../dist/scene/level-stats.js';

import { LAUNCHER, measure, medians, printTable, timeAndPeak, TINY, withScratch } from './shared/measure.js';
import { listHeavyModels, runGltfpack } from './shared/peers.js';

const MATERIALS = 48;

/** Rings of 400 triangles, each with a mesh, size and shape of its own, in a tree of ten children a node. */
export function buildAssembly(nodeCount: number): Document {
  const document = new Document();
  const buffer = document.createBuffer();
  const scene = document.createScene();
  const materials = Array.from({ length: MATERIALS }, (_, n) =>
    document.createMaterial().setBaseColorFactor([n / MATERIALS, 0.4, 1 - n / MATERIALS, 1]),
  );
  const accessor = (type: GLTF.AccessorType, array: ArrayLike<number>): Accessor =>
    document
      .createAccessor('', buffer)
      .setType(type)
      .setArray(type === 'SCALAR' ? new Uint16Array(array) : new Float32Array(array));
  const side = Math.ceil(Math.cbrt(nodeCount));
  const placeOf = (n: number): number[] => [n % side, Math.floor(n / side) % side, Math.floor(n / side ** 2)];
  const spread = (n: number, step: number): number => (n * step) % 1;

  const nodes: Node[] = [];
  for (let n = 0; n < nodeCount; n++) {
    const radius = 0.1 + 0.3 * spread(n, 0.618);
    const ring = new TorusGeometry(radius, radius * (0.2 + 0.3 * spread(n, 0.414)), 10, 20).rotateX(n).rotateY(n / 3);
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', ring.attributes.position.array))
      .setAttribute('NORMAL', accessor('VEC3', ring.attributes.normal.array))
      .setAttribute('TEXCOORD_0', accessor('VEC2', ring.attributes.uv.array))
      .setIndices(accessor('SCALAR', ring.index!.array))
      .setMaterial(materials[n % MATERIALS]);
    const parent = Math.floor((n - 1) / 10);
    const [x, y, z] = placeOf(n).map((value, axis) => value - (n ? placeOf(parent)[axis] : 0));
    nodes.push(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)).setTranslation([x, y, z]));
    (nodes[parent] ?? scene).addChild(nodes[n]);
  }
  return document;
}

/** Without a folder, on the heavy sample and on the assemblies. */
export function benchFit(folder?: string): Promise<void> {
  return withScratch(async (scratch) => {
    await compareWithGltfpack(await listHeavyModels(folder, scratch), scratch);
    if (!folder) await measureGrowth(scratch);
  });
}

async function compareWithGltfpack(paths: string[], scratch: string): Promise<void> {
  const [input, output] = ['in.glb', 'out.glb'].map((name) => join(scratch, name));
  const [rows, ratios]: [string[][], number[][]] = [[], []];
  for (const path of paths) {
    // gltfpack reads no Draco, so both get the model uncompressed.
    const { document } = await readAsset(path);
    const [{ triangles }] = measureLevels(document);
    if (triangles <= 10_000) continue;
    await writeGlb(input, document);
    const fit = (quality: string) => () => measure(LAUNCHER, input, '-fit', '-quality', quality, '-json', '-o', output);
    const [peer, usual, fast] = medians(
      3,
      () => runGltfpack(input, output, 10_000 / triangles),
      fit('normal'),
      fit('fast'),
    );
    const { levels }: ConvertReport = JSON.parse(usual.stdout);
    ratios.push([usual, fast].map(({ seconds }) => seconds / peer.seconds));
    rows.push([
      basename(path),
      triangles.toLocaleString('en-US'),
      ...timeAndPeak(usual),
      peer.seconds.toFixed(2),
      ...ratios.at(-1)!.map((ratio) => ratio.toFixed(1)),
      levels.map(({ difference }) => difference?.toFixed(1)).join(', '),
    ]);
  }
  const [usual, fast] = [0, 1].map((at) => {
    const sorted = ratios.map((pair) => pair[at]).sort((a, b) => a - b);
    return ((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2).toFixed(1);
  });
  printTable(`-fit beside gltfpack, median of 3. The median ratio is ${usual}, and ${fast} with -quality fast`, [
    ['Model', 'Triangles', 'Seconds', 'Peak, MiB', 'gltfpack, seconds', 'Ratio', 'Ratio, fast', 'Reported differences'],
    ...rows,
  ]);
}

async function measureGrowth(scratch: string): Promise<void> {
  const [input, rows] = [join(scratch, 'assembly.glb'), [] as string[][]];
  for (const nodes of TINY ? [30] : [500, 2500, 5000]) {
    await new NodeIO().write(input, buildAssembly(nodes));
    const [run] = medians(3, () => measure(LAUNCHER, input, '-fit', '-json'));
    if (!JSON.parse(run.stdout).ok) throw new Error(`The model of ${nodes} nodes was not brought inside the limits.`);
    rows.push([...[nodes * 400, nodes].map((count) => count.toLocaleString('en-US')), ...timeAndPeak(run)]);
  }
  printTable('-fit on a generated assembly, median of 3', [['Triangles', 'Nodes', 'Seconds', 'Peak, MiB'], ...rows]);
}

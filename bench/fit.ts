/** The whole command with -fit, on an assembly of 2 million triangles and 5,000 nodes and on one a tenth its size. */
import { Document, NodeIO, type Accessor, type GLTF, type Node } from '@gltf-transform/core';
import { spawnSync } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TorusGeometry } from 'three';

const COMMAND = fileURLToPath(new URL('../bin/wmr-convert.js', import.meta.url));
const MATERIALS = 48;
const TURNS = 2;

/** Loaded into the command, it leaves the process's use of time and memory in a file. */
const REPORTER = `import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`;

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

interface Measure {
  seconds: number;
  cpuSeconds: number;
  mebibytes: number;
}

async function measure(folder: string): Promise<Measure> {
  const reporter = pathToFileURL(join(folder, 'reporter.mjs')).href;
  const start = performance.now();
  const args = ['--import', reporter, COMMAND, 'assembly.glb', '-fit', '-strict', '-force', '-o', 'fitted.glb'];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`The command failed with exit code ${status}:\n${stderr}`);
  const usage = JSON.parse(await readFile(join(folder, 'usage.json'), 'utf8')) as NodeJS.ResourceUsage;
  return { seconds, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, mebibytes: usage.maxRSS / 1024 };
}

export async function benchFit(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'wmr-bench-'));
  try {
    await writeFile(join(folder, 'reporter.mjs'), REPORTER);
    console.log('| Triangles | Nodes | Time | CPU time | Peak memory |\n| ---: | ---: | ---: | ---: | ---: |');
    const times: number[] = [];
    for (const nodes of [500, 5000]) {
      await new NodeIO().write(join(folder, 'assembly.glb'), buildAssembly(nodes));
      const turns: Measure[] = [];
      while (turns.length < TURNS) turns.push(await measure(folder));
      const [{ seconds, cpuSeconds }] = turns.sort((a, b) => a.seconds - b.seconds);
      const peak = Math.max(...turns.map(({ mebibytes }) => mebibytes));
      const sizes = [nodes * 400, nodes].map((count) => count.toLocaleString('en-US')).join(' | ');
      console.log(`| ${sizes} | ${seconds.toFixed(1)} s | ${cpuSeconds.toFixed(1)} s | ${Math.round(peak)} MiB |`);
      times.push(seconds);
    }
    console.log(
      `\nTen times the model takes ${(times[1] / times[0]).toFixed(1)} times as long. Targets: 30 s, 2,048 MiB, 12 times.`,
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

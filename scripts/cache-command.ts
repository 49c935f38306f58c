/** V8 compiles a function when it is first called. So the command converts a small model, and its code is then stored. */
import { Document, NodeIO } from '@gltf-transform/core';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadBundle } from '../bin/bundle.js';
import { createLantern } from '../samples/lantern/node.js';

async function writeLantern(path: string): Promise<void> {
  const { encodePng } = await import('../dist/image/encode.js');
  const paint = (level: number): Promise<Uint8Array> =>
    encodePng({ width: 8, height: 8, data: new Uint8Array(8 * 8 * 4).fill(level) }, false);
  const [color, normal, metallicRoughness, occlusion, emissive] = await Promise.all([1, 2, 3, 4, 5].map(paint));
  const document = new Document();
  document.createBuffer();
  const lantern = createLantern(document, 0.4, { color, normal, metallicRoughness, occlusion, emissive });
  document.getRoot().setDefaultScene(document.createScene().addChild(lantern));
  await new NodeIO().write(path, document);
}

export async function cacheCommand(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'wmr-build-'));
  try {
    const { main, writeCache } = loadBundle();
    for (const name of ['lantern.gltf', 'lantern.glb']) {
      await writeLantern(join(folder, name));
      await main([join(folder, name), '-o', join(folder, 'out.glb'), '-quiet']);
    }
    writeCache();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Generated models whose cost is in their textures. */
import { Document, NodeIO } from '@gltf-transform/core';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { buildLantern } from '../../samples/lantern/shape.js';
import { createPrimitive } from '../../samples/lantern/primitive.js';
import { clouds, grain } from '../encoders/noise.js';

const fields = new Map<number, Uint8ClampedArray>();

/** Cloudy and a little grainy, like a scan. Each seed shifts and tints one field, which is quicker than a new one. */
export async function scannedPng(size: number, seed: number): Promise<Uint8Array> {
  if (!fields.has(size)) {
    const at = (index: number): number => {
      const [x, y] = [index % size, Math.floor(index / size)];
      return 128 + 150 * clouds(x, y, size / 4, 0.6, 1) + 0.7 * grain(x, y, 2);
    };
    fields.set(
      size,
      Uint8ClampedArray.from({ length: size * size }, (_, index) => at(index)),
    );
  }
  const field = fields.get(size)!;
  const pixels = new Uint8ClampedArray(field.length * 3);
  for (let at = 0; at < field.length; at++) {
    const [light, tint] = [field[(at + seed * size) % field.length], field[(at + 7 * seed + 99 * size) % field.length]];
    pixels[at * 3] = light;
    pixels[at * 3 + 1] = 0.7 * light + 0.2 * tint;
    pixels[at * 3 + 2] = 0.4 * light + (seed % 97);
  }
  return sharp(pixels, { raw: { width: size, height: size, channels: 3 } })
    .png({ adaptiveFiltering: true })
    .toBuffer();
}

/** One coarse lantern for each image, with that as its base colour. */
export async function writeTexturedModel(path: string, images: Uint8Array[]): Promise<void> {
  const document = new Document();
  const scene = document.createScene();
  document.createBuffer();
  for (const image of images) {
    const material = document
      .createMaterial()
      .setBaseColorTexture(document.createTexture().setImage(image).setMimeType('image/png'));
    const primitive = createPrimitive(document, buildLantern(0.15)).setMaterial(material);
    scene.addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  }
  mkdirSync(dirname(path), { recursive: true });
  await new NodeIO().write(path, document);
}

import type { Document, Node, Texture } from '@gltf-transform/core';
import type { MapName } from './paint.js';
import { createPrimitive } from './primitive.js';
import { buildLantern } from './shape.js';

export type LanternMaps = Record<MapName, Uint8Array>;

export function createLantern(document: Document, detail: number, maps: LanternMaps): Node {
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
  return document.createNode('Lantern').setMesh(document.createMesh('Lantern').addPrimitive(primitive));
}

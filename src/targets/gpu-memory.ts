/** What one device uploads: vertex data, and textures with their mips. */
import type { Document, Texture } from '@gltf-transform/core';
import { getDds } from '../extensions/index.js';
import { listAttributeOwners, listPrimitives } from '../scene/accessors.js';
import {
  layoutOfSlot,
  NORMAL,
  NRM,
  ORM,
  PACKING_LAYOUTS,
  RMO,
  type PackingLayout,
} from '../scene/materials/packings.js';
import { listAllSlots, type TextureSlot } from '../scene/materials/slots.js';
import { headerOf } from '../scene/materials/texture-bytes.js';
import { totalLength } from '../support/bytes.js';
import { sum } from '../support/collections.js';
import { readTextureDds } from './home/dds.js';
import { gpuBytesOfImage } from './texture-formats/index.js';

/** The packed textures that each kind of device reads. */
export const DEVICES: PackingLayout[][] = [[ORM, NORMAL], [RMO, NORMAL], [NRM]];

/** On the device that takes the most. */
export function measureGpuBytes(document: Document): number {
  const slots = listAllSlots(document);
  const textureBytes = DEVICES.map((device) => {
    const uploaded = slots.filter((slot) => isUploaded(slot, device));
    return sum(new Set(uploaded.map(({ texture }) => getDds(texture) ?? texture)), textureGpuBytes);
  });
  return measureVertexBytes(document) + Math.max(...textureBytes);
}

export function measureVertexBytes(document: Document): number {
  const accessors = listPrimitives(document).flatMap((primitive) => [
    primitive.getIndices(),
    ...listAttributeOwners(primitive).flatMap((owner) => owner.listAttributes()),
  ]);
  return totalLength([...new Set(accessors)].flatMap((accessor) => accessor?.getArray() ?? []));
}

/** A packed texture is uploaded in place of its core maps. */
export function isUploaded({ owner, name, material }: TextureSlot, device: PackingLayout[]): boolean {
  if (owner === 'packing') return device.includes(layoutOfSlot(name));
  const isPacked = PACKING_LAYOUTS.some(({ extension }) => material.getExtension(extension));
  return !isPacked || ![...ORM.replaces, ...NORMAL.replaces].includes(name);
}

/** As DDS where it has one. */
export function textureGpuBytes(texture: Texture): number {
  const dds = readTextureDds(texture);
  if (dds) return totalLength(dds.mips);
  const header = headerOf(texture);
  return header ? gpuBytesOfImage(header) : 0;
}

import type { Document, Texture } from '@gltf-transform/core';
import { getDds } from '../extensions/index.js';
import { mipSizes } from '../image/size.js';
import { PACKING_LAYOUTS } from '../scene/materials/packings.js';
import { listAllSlots, type TextureSlot } from '../scene/materials/slots.js';
import { headerOf } from '../scene/materials/texture-bytes.js';
import { totalLength } from '../support/bytes.js';
import { groupBy } from '../support/collections.js';
import { textureGpuBytes } from './gpu-memory.js';
import { formatLabel, readTextureDds, type StoredDds } from './home/dds.js';

export interface TextureSummary {
  name: string;
  /** The material slots that use it: `baseColorTexture`. */
  slots: string[];
  /** `BC7_SRGB`, `BC7` or `BC5`. */
  format: string;
  width: number;
  height: number;
  mips: number;
  gpuBytes: number;
  /** Of the top mip against what was encoded, in dB; absent for a DDS that was kept. */
  psnr?: number;
}

export interface DdsUse {
  texture: Texture;
  dds: StoredDds;
  slots: TextureSlot[];
}

/** The DDS textures that materials use. */
export function groupDdsTextures(document: Document): DdsUse[] {
  return [...groupBy(listAllSlots(document), ({ texture }) => getDds(texture))].flatMap(([texture, slots]) => {
    const dds = texture && readTextureDds(texture);
    return dds ? { texture, dds, slots } : [];
  });
}

export function summarizeTexture({ texture, dds, slots }: DdsUse): TextureSummary {
  return {
    name: texture.getName(),
    slots: [...new Set(slots.map(({ name }) => name))],
    format: formatLabel(dds),
    width: dds.width,
    height: dds.height,
    mips: dds.mips.length,
    gpuBytes: totalLength(dds.mips),
  };
}

export function listDdsTextures(document: Document, psnrOf?: Map<Texture, number>): TextureSummary[] {
  return groupDdsTextures(document).map((use) => ({ ...summarizeTexture(use), psnr: psnrOf?.get(use.texture) }));
}

export function groupImages(document: Document): Map<Texture, TextureSlot[]> {
  return groupBy(listAllSlots(document), ({ texture }) => texture);
}

/** All but KTX2 get their mips as they load. */
export function summarizeImage(texture: Texture, slots: TextureSlot[]): TextureSummary {
  const { width = 0, height = 0 } = headerOf(texture) ?? {};
  const format = texture.getMimeType().replace('image/', '').toUpperCase();
  return {
    name: texture.getName(),
    slots: [...new Set(slots.map(({ name }) => name))],
    format,
    width,
    height,
    mips: format === 'KTX2' ? mipSizes({ width, height }).length : 1,
    gpuBytes: textureGpuBytes(texture),
  };
}

/** The images of a file that has no DDS textures. */
export function listImages(document: Document): TextureSummary[] | undefined {
  if (groupDdsTextures(document).length > 0) return undefined;
  return [...groupImages(document)].map(([texture, slots]) => summarizeImage(texture, slots));
}

/** For people: `base colour`, `ORM`. */
export function textureRole({ slots }: TextureSummary): string {
  const packed = PACKING_LAYOUTS.find(({ slot }) => slots.includes(slot));
  return packed?.label ?? slots[0].replace(/Texture$/, '').replace('baseColor', 'base colour');
}

import type { Document, Texture } from '@gltf-transform/core';
import { getDds } from '../extensions/index.js';
import { MaterialSlots } from '../scene/materials/material-slots.js';
import { NORMAL, NRM, ORM, PACKING_LAYOUTS, RMO } from '../scene/materials/packings.js';
import { listAllSlots, type TextureSlot } from '../scene/materials/slots.js';
import { headerOf } from '../scene/materials/texture-bytes.js';
import { totalLength } from '../support/bytes.js';
import { groupBy } from '../support/collections.js';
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

/** The PNG, JPEG and WebP images of a file that has no DDS textures. Mips are made as they load. */
export function listImages(document: Document): TextureSummary[] | undefined {
  if (groupDdsTextures(document).length > 0) return undefined;
  return [...groupBy(listAllSlots(document), ({ texture }) => texture)].map(([texture, slots]) => {
    const { width = 0, height = 0 } = headerOf(texture) ?? {};
    const format = texture.getMimeType().replace('image/', '').toUpperCase();
    const names = [...new Set(slots.map(({ name }) => name))];
    return {
      name: texture.getName(),
      slots: names,
      format,
      width,
      height,
      mips: 1,
      gpuBytes: textureGpuBytes(texture),
    };
  });
}

/** For people: `base colour`, `ORM`. */
export function textureRole({ slots }: TextureSummary): string {
  const packed = PACKING_LAYOUTS.find(({ slot }) => slots.includes(slot));
  return packed?.label ?? slots[0].replace(/Texture$/, '').replace('baseColor', 'base colour');
}

/** What one device uploads: vertex data, and textures with their mips, as DDS where there is one, else as RGBA. */
export function measureGpuBytes(document: Document): number {
  const root = document.getRoot();
  const slots = root.listMaterials().flatMap((material) => listUploadedSlots(new MaterialSlots(material)));
  const textures = new Set(slots.map(({ texture }) => getDds(texture) ?? texture));
  const accessors = root
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives())
    .flatMap((primitive) => [
      primitive.getIndices(),
      ...[primitive, ...primitive.listTargets()].flatMap((owner) => owner.listAttributes()),
    ]);
  const vertexBytes = totalLength([...new Set(accessors)].flatMap((accessor) => accessor?.getArray() ?? []));
  return [...textures].reduce((sum, texture) => sum + textureGpuBytes(texture), vertexBytes);
}

/** A packed texture is uploaded in place of its core maps, and a device reads only one packing. */
function listUploadedSlots(slots: MaterialSlots): TextureSlot[] {
  const desktop = [slots.packed(ORM) ?? slots.packed(RMO), slots.packed(NORMAL)].filter((slot) => slot !== undefined);
  const packed = desktop.length > 0 ? desktop : [slots.packed(NRM)].filter((slot) => slot !== undefined);
  const replaced = packed.length > 0 ? [...ORM.replaces, ...NORMAL.replaces] : [];
  return [...packed, ...slots.all.filter(({ owner, name }) => owner !== 'packing' && !replaced.includes(name))];
}

function textureGpuBytes(texture: Texture): number {
  const dds = readTextureDds(texture);
  if (dds) return totalLength(dds.mips);
  const { width = 0, height = 0 } = headerOf(texture) ?? {};
  return Math.round((width * height * 4 * 4) / 3);
}

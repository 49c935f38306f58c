/** Picks one image for each texture, and loads the images that are drawn with. */
import type { GLTF } from '@gltf-transform/core';
import { DDS_MIME_TYPE, MSFT_TEXTURE_DDS } from '../../extensions/msft-texture-dds.js';
import { PACKING_LAYOUTS } from '../../scene/materials/packings.js';
import { codeOf } from '../../support/errors.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { invalid, label } from '../faults.js';
import { decodeDataUri } from '../files/data-uri.js';
import { checkImage, type CheckedImage } from '../files/images.js';
import { unescape } from '../files/locate.js';
import type { ModelFiles } from '../files/model-files.js';
import { IMAGE_EXTENSIONS } from './material-schema.js';
import type { CleanJson } from './schema.js';

export interface LoadedImage extends CheckedImage {
  /** The path of an image that is a file of its own. */
  uri?: string;
}

/** The images by their index. Afterwards a texture has a `source`, and at most a DDS image besides. */
export async function loadImages(
  { json, usedTextures }: CleanJson,
  views: Bytes[],
  files: ModelFiles,
): Promise<Map<number, LoadedImage>> {
  const images = new Map<number, LoadedImage>();
  const load = async (index: number, anyFormat?: boolean): Promise<LoadedImage> => {
    if (!images.has(index)) images.set(index, await loadImage(json.images![index], index, views, files, anyFormat));
    return images.get(index)!;
  };

  for (const [index, def] of (json.textures ?? []).entries()) {
    const sourceIn = (name: string): number | undefined => (def.extensions?.[name] as GLTF.ITexture)?.source;
    const source = [def.source, ...IMAGE_EXTENSIONS.map(sourceIn)].find((image) => image !== undefined);
    const dds = sourceIn(MSFT_TEXTURE_DDS);
    json.textures![index] = {};
    if (!usedTextures.has(index) || source === undefined) continue;

    // The twin of a fallback would be its own DDS texture.
    const isFallback = dds !== undefined || isPackedElsewhere(json, index);
    const found = await load(source, !isFallback).then(
      () => source,
      (error: unknown) => {
        if (codeOf(error) !== 'RESOURCE_NOT_FOUND' || dds === source || !isFallback) throw error;
        const message = 'this fallback image is missing, so the DDS texture is used';
        files.report({
          code: 'FALLBACK_MISSING',
          severity: 'info',
          place: label('image', source, json.images![source].uri),
          message,
        });
        return dds;
      },
    );
    if (found === undefined) {
      for (const { owner, name } of listUses(json, index)) delete owner[name];
      continue;
    }
    const isDds = (await load(found)).mimeType === DDS_MIME_TYPE;
    const link = dds !== undefined && (await load(dds)).mimeType === DDS_MIME_TYPE && !isDds;
    const extensions = link ? { [MSFT_TEXTURE_DDS]: { source: dds } } : undefined;
    json.textures![index] = { source: found, sampler: def.sampler, extensions };
  }
  return images;
}

type SlotOwner = Record<string, { index?: number } | undefined>;

function listUses(
  { materials = [] }: GLTF.IGLTF,
  texture: number,
): { material: GLTF.IMaterial; owner: SlotOwner; name: string }[] {
  return materials.flatMap((material) =>
    (
      [material, material.pbrMetallicRoughness ?? {}, ...Object.values(material.extensions ?? {})] as SlotOwner[]
    ).flatMap((owner) =>
      Object.keys(owner).flatMap((name) =>
        name.endsWith('Texture') && owner[name]?.index === texture ? [{ material, owner, name }] : [],
      ),
    ),
  );
}

/** Whether the texture is only a core map that a packed texture stands in for, and so can be unpacked from that. */
function isPackedElsewhere(json: GLTF.IGLTF, texture: number): boolean {
  return listUses(json, texture).every(({ material, name }) =>
    PACKING_LAYOUTS.some(({ extension, slot, replaces }) => {
      const packed = (material.extensions?.[extension] as SlotOwner | undefined)?.[slot];
      return replaces.includes(name) && packed !== undefined && packed.index !== texture;
    }),
  );
}

async function loadImage(
  def: GLTF.IImage,
  index: number,
  views: Bytes[],
  files: ModelFiles,
  anyFormat?: boolean,
): Promise<LoadedImage> {
  const embedded = def.bufferView === undefined ? decodeDataUri(def.uri ?? '') : views[def.bufferView];
  const place = label('image', index, embedded || !def.uri ? def.name : def.uri);
  if (embedded) return checkImage(embedded, place);
  if (!def.uri) throw invalid(`${place} has neither a uri nor a buffer view`);
  const wanted = { role: `image ${index}`, reference: def.uri, isUri: true, anyFormat };
  return { ...(await files.openImage(wanted, (bytes) => checkImage(bytes, place))), uri: unescape(def.uri) };
}

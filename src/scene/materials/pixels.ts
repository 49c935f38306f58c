import type { Document, Texture } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { decodeImage } from '../../image/decode.js';
import { encodePng } from '../../image/encode.js';
import { encodeRaw, RAW_MIME_TYPE } from '../../image/formats/raw.js';
import { blockAlignedSize, type Size } from '../../image/size.js';
import { isOpaque } from '../../image/source.js';
import { load } from '../../support/lazy-bytes.js';
import { bytesOf } from './texture-bytes.js';

/** Textures that a stage makes. They hold raw pixels, so that the next stage need not decode them. */

export interface PixelOptions {
  /**
   * Leaves the images that this step makes unencoded, for a `compressTextures()` that follows. Until then only
   * wmr-convert can read or write them. By default they are PNG.
   */
  deferPixels?: boolean;
  /** The longest side of a DDS, in pixels. Default 512. */
  maxTextureSize?: number;
}

export function createRawTexture(document: Document, name: string, pixels: RgbaImage): Texture {
  return document.createTexture(name).setMimeType(RAW_MIME_TYPE).setImage(encodeRaw(pixels));
}

/**
 * The size at which to make an image from sources of this size. Raw pixels are large, so deferred ones stop at twice
 * what the DDS will show, which leaves baking some detail to draw on.
 */
export function workingSize(size: Size, { deferPixels, maxTextureSize = 512 }: PixelOptions): Size {
  const longest = deferPixels ? Math.max(2 * maxTextureSize, 1024) : Infinity;
  return Math.max(size.width, size.height) > longest ? blockAlignedSize(size, longest) : size;
}

/** Ends every public step that makes images: turns raw textures to PNG, unless they are deferred. */
export async function encodeRawTextures(document: Document, { deferPixels }: PixelOptions = {}): Promise<void> {
  for (const texture of deferPixels ? [] : document.getRoot().listTextures()) {
    if (texture.getMimeType() === RAW_MIME_TYPE)
      texture.setImage(await encodeRawAsPng(texture)).setMimeType('image/png');
  }
}

export async function encodeRawAsPng(texture: Texture): Promise<Uint8Array> {
  const pixels = await decodeImage(load(bytesOf(texture)));
  return encodePng(pixels, !isOpaque(pixels));
}

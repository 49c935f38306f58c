/**
 * The image of a texture, wherever it lies. A Texture can hold only an array, so while `convert()` runs, one whose image
 * stays in its file holds a stand-in. So the linter allows `getImage()` only here.
 */
import type { Texture } from '@gltf-transform/core';
import { sniffImage, type ImageHeader } from '../../image/formats/sniff.js';
import { isLazy, type Bytes, type LazyBytes } from '../../support/lazy-bytes.js';

/** By the stand-in's memory, which a copy of the document shares, since it slices a Buffer. */
const lazyImages = new WeakMap<ArrayBufferLike, LazyBytes>();

/** What to give `setImage`. */
export function toTextureImage(bytes: Bytes): Uint8Array {
  if (!isLazy(bytes)) return bytes;
  const standIn = Buffer.alloc(8, 'STAND-IN');
  lazyImages.set(standIn.buffer, bytes);
  return standIn;
}

/** The same object for as long as the texture has the same image. It may be a stand-in, so it is only for comparing. */
export const identityOf = (texture: Texture): object | null => texture.getImage();

/** Empty for a texture with no image. */
export function bytesOf(texture: Texture): Bytes {
  const image = texture.getImage() ?? new Uint8Array(0);
  return lazyImages.get(image.buffer) ?? image;
}

export function headerOf(texture: Texture): ImageHeader | undefined {
  return sniffImage(bytesOf(texture));
}

import type { Document, Texture } from '@gltf-transform/core';
import { openImage, type SourceImage } from '../../image/source.js';
import { getOrCreate } from '../../support/collections.js';
import { BytesInterner } from '../../support/equal-bytes.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { placeName } from '../../support/text.js';
import { bytesOf } from './texture-bytes.js';

/** A document's images, one object for each distinct content, so that equal work is recognised and done once. */
export class Sources {
  readonly #interner = new BytesInterner();
  readonly #images = new Map<Bytes, SourceImage>();
  readonly #ids = new Map<SourceImage, number>();

  constructor(private readonly document: Document) {}

  open(texture: Texture): SourceImage {
    const bytes = this.#interner.intern(bytesOf(texture));
    return getOrCreate(this.#images, bytes, () => {
      const index = this.document.getRoot().listTextures().indexOf(texture);
      return openImage(bytes, placeName('image', texture.getURI() || texture.getName(), index));
    });
  }

  /** Equal for values, such as recipes, that are equal down to the content of their images. */
  keyOf(value: unknown): string {
    return JSON.stringify(value, (key, field: unknown) =>
      key === 'image' ? getOrCreate(this.#ids, field as SourceImage, () => this.#ids.size) : field,
    );
  }
}

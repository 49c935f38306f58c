import type { Document, Texture } from '@gltf-transform/core';
import type { Recipe } from '../../image/recipe.js';
import type { Filter } from '../../image/resize.js';
import { decodeSource, openImage, type SourceImage } from '../../image/source.js';
import { MipPyramid } from '../../image/texture-sampler.js';
import { BytesInterner } from '../../support/bytes.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import { placeName } from '../../support/text.js';

/** A document's images, one object for each distinct content, so that equal work is recognised and done once. */
export class Sources {
  static readonly #ofDocument = new WeakMap<Document, Sources>();

  readonly #interner = new BytesInterner();
  readonly #images = new Map<Uint8Array, SourceImage>();
  readonly #ids = new Map<SourceImage, number>();
  /** How each packed texture is made. `packTextures` leaves them here, and `compressTextures` starts from them. */
  readonly recipes = new WeakMap<Texture, Recipe>();

  readonly #decoded = memoize((image: SourceImage) => decodeSource(image));
  readonly #pyramids = new Map<string, MipPyramid>();

  constructor(private readonly document: Document) {}

  static of(document: Document): Sources {
    if (!Sources.#ofDocument.has(document)) Sources.#ofDocument.set(document, new Sources(document));
    return Sources.#ofDocument.get(document)!;
  }

  open(texture: Texture): SourceImage {
    const bytes = this.#interner.intern(texture.getImage() ?? new Uint8Array(0));
    return getOrCreate(this.#images, bytes, () => {
      const index = this.document.getRoot().listTextures().indexOf(texture);
      return openImage(bytes, placeName('image', texture.getURI() || texture.getName(), index));
    });
  }

  /** The decoded image, which is kept for as long as this object is. */
  async pyramidOf(texture: Texture, filter: Filter): Promise<MipPyramid> {
    const image = this.open(texture);
    const pixels = await this.#decoded(image);
    return getOrCreate(this.#pyramids, this.keyOf({ image, filter }), () => new MipPyramid(pixels, filter));
  }

  /** Equal for values, such as recipes, that are equal down to the content of their images. */
  keyOf(value: unknown): string {
    return JSON.stringify(value, (key, field: unknown) =>
      key === 'image' ? getOrCreate(this.#ids, field as SourceImage, () => this.#ids.size) : field,
    );
  }
}

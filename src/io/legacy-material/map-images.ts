/** Finds the images of the older formats' maps, and joins them into the channels that glTF wants. */
import type { Document, Texture, vec2 } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { encodeRaw } from '../../image/formats/raw.js';
import { renderRecipe, type Layer, type Recipe } from '../../image/recipe.js';
import { largestSize, type Size } from '../../image/size.js';
import { decodeSource, openImage, type SourceImage } from '../../image/source.js';
import { createRawTexture, workingSize, type PixelOptions } from '../../scene/materials/pixels.js';
import { toTextureImage } from '../../scene/materials/texture-bytes.js';
import { getOrCreate, memoize } from '../../support/collections.js';
import { codeOf, messageOf } from '../../support/errors.js';
import { load, type Bytes } from '../../support/lazy-bytes.js';
import { quoted } from '../faults.js';
import { decodeDataUri } from '../files/data-uri.js';
import { describeImpostor, isForeignImage } from '../files/identify.js';
import { checkImage } from '../files/images.js';
import { isUrl } from '../files/locate.js';
import type { ModelFiles, Reference } from '../files/model-files.js';
import { enforceLimit } from '../limits.js';
import type { LegacyMap, LegacyMapKind, Placement } from './legacy-material.js';
import { drawInFrame, placementKey, sizeInFrame } from './placement.js';

/** Repeating a map inside another's tile makes an image no larger than this, unless a source is. */
const MAX_TILED_SIDE = 2048;

export interface MapImage extends SourceImage {
  id: number;
  fileName: string;
}

export type FoundMap = LegacyMap & { image: MapImage };

/** One channel of a joined image. */
export interface Ingredient {
  map: FoundMap;
  channel: number;
  range?: vec2;
  /** Colour is resized in linear light. */
  isColor?: boolean;
}

const toReference = ({ paths: [reference = '', ...aliases], folder }: LegacyMap, role: string): Reference => ({
  role,
  reference,
  aliases,
  folder,
  anyFormat: true,
});

export class MapImages {
  readonly #images = new Map<Bytes, MapImage>();
  readonly #converted = new Map<string, Promise<MapImage>>();
  readonly #textures = new Map<string, Texture>();
  readonly #pixels = new Map<MapImage, Promise<RgbaImage>>();
  /** Materials that name one image then share it. */
  readonly #decodeDataUri = memoize(decodeDataUri);

  constructor(
    readonly document: Document,
    readonly files: ModelFiles,
    readonly options: PixelOptions,
  ) {}

  /** Undefined, with a warning, if the file is nowhere or in a format that cannot be read: these formats often travel so. */
  async find(map: LegacyMap, kind: LegacyMapKind, place: string): Promise<MapImage | undefined> {
    const inline = this.#decodeDataUri(map.paths[0] ?? '');
    const written = inline ? 'embedded' : (map.paths[0] ?? '');
    const held = map.embedded ?? inline;
    const role = `${place}: ${kind} map`;
    try {
      const embedded = held && (inline || !isForeignImage(held)) ? held : undefined;
      const subject = `${role} ${quoted(written)}`;
      const open = (bytes: Bytes): MapImage =>
        getOrCreate(this.#images, bytes, () => ({
          ...openImage(checkImage(bytes, subject).bytes, subject),
          id: this.#images.size,
          fileName: written.split(/[\\/]/).at(-1)!,
        }));
      const image = embedded ? open(embedded) : await this.files.openImage(toReference(map, role), open);
      return image.mimeType === 'image/tiff'
        ? await this.#withoutFloats(image, kind === 'color' || kind === 'emissive')
        : image;
    } catch (error) {
      const isAbsent = codeOf(error) === 'RESOURCE_NOT_FOUND' || codeOf(error) === 'URL_REFUSED';
      if (!isAbsent && codeOf(error) !== 'IMAGE_UNSUPPORTED') throw error;
      const what =
        isAbsent && held
          ? `${kind} map ${quoted(written)} is ${describeImpostor(held) ?? 'in a format that cannot be read. Save it as PNG or JPEG'}`
          : messageOf(error).slice(place.length + 2);
      if (!isAbsent || held)
        this.files.report({
          code: 'MAP_UNREADABLE',
          severity: 'warning',
          place,
          message: `its ${what.replace(/\.$/, '')}`,
        });
      else {
        const message = `its ${kind} map ${quoted(written)} ${isUrl(written) ? 'is a URL, which is never fetched' : 'was not found'}`;
        const remedy = 'put the image beside the model or in a "textures" folder';
        this.files.report({ code: 'IMAGE_MISSING', severity: 'warning', place, message, remedy });
      }
      return undefined;
    }
  }

  has(map: LegacyMap): boolean {
    return this.files.hasImage(toReference(map, ''));
  }

  #withoutFloats(image: MapImage, isColor: boolean): Promise<MapImage> {
    return getOrCreate(this.#converted, `${image.id} ${isColor}`, async () => {
      const { decodeFloatTiff } = await import('../../image/formats/float-tiff.js');
      // The usual decoder says what is wrong with a damaged file.
      const pixels = await decodeFloatTiff(load(image.bytes), isColor).catch(() => undefined);
      return pixels
        ? { ...image, ...openImage(encodeRaw(pixels), image.name), id: -1 - 2 * image.id - +isColor }
        : image;
    });
  }

  pixelsOf(image: MapImage): Promise<RgbaImage> {
    return getOrCreate(this.#pixels, image, () => decodeSource(image));
  }

  /** Frees the decoded images, which can be large. */
  forgetPixels(): void {
    this.#pixels.clear();
  }

  /**
   * An image with these channels, and 255 in the others, that covers one tile of `frame`. An image that already has
   * them so is used as it is.
   */
  async join(channels: (Ingredient | undefined)[], frame: Partial<Placement>): Promise<Texture> {
    const parts = channels.filter((part) => part !== undefined);
    const images = [...new Set(parts.map(({ map }) => map.image))];
    const isMoved = (map: FoundMap): boolean => placementKey(map) !== placementKey(frame);
    const isInPlace = channels.every((part, at) => !part || (part.channel === at && !part.range && !isMoved(part.map)));
    if (images.length === 1 && isInPlace) {
      const [{ id, fileName, bytes, mimeType }] = images;
      const create = (): Texture =>
        this.document.createTexture(fileName).setImage(toTextureImage(bytes)).setMimeType(mimeType);
      return getOrCreate(this.#textures, `${id}`, create);
    }

    const moveOf = (map: FoundMap): string[] => (isMoved(map) ? [map, frame].map(placementKey) : []);
    const key = JSON.stringify(
      channels.map((part) => part && [part.map.image.id, part.channel, part.range, moveOf(part.map)]),
    );
    if (this.#textures.has(key)) return this.#textures.get(key)!;

    const size = this.#sizeOf(
      parts.map(({ map }) => map),
      frame,
    );
    const layers = new Map<FoundMap, Layer>();
    for (const { map, isColor } of parts) {
      if (layers.has(map)) continue;
      const pixels = await this.pixelsOf(map.image);
      const image = openImage(encodeRaw(isMoved(map) ? drawInFrame(pixels, map, frame, size) : pixels), map.image.name);
      layers.set(map, { image, filter: isColor ? { kind: 'color', alpha: false } : { kind: 'data' } });
    }
    const recipe: Recipe = [0, 1, 2, 3].map((at) => {
      const part = channels[at];
      return part ? { layer: layers.get(part.map)!, channel: part.channel, range: part.range } : 255;
    });
    const name = images.map(({ fileName }) => fileName).join(' + ');
    const texture = createRawTexture(this.document, name, await renderRecipe(recipe, size));
    this.#textures.set(key, texture);
    return texture;
  }

  #sizeOf(maps: FoundMap[], frame: Partial<Placement>): Size {
    const sources = largestSize(maps.map(({ image }) => image));
    const shown = largestSize(maps.map((map) => sizeInFrame(map.image, map, frame)));
    const side = (name: keyof Size): number => Math.min(shown[name] || 1, Math.max(sources[name], MAX_TILED_SIDE));
    const size = workingSize({ width: side('width'), height: side('height') }, this.options);
    enforceLimit(
      'decodedBytes',
      size.width * size.height * 4,
      `${maps[0].image.name}, joined with its fellows, takes`,
      'bytes',
    );
    return size;
  }
}

/** Finds the images of OBJ, FBX and PLY maps, and joins them into the channels that glTF wants. */
import type { Document, Texture, vec2 } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { encodeRaw } from '../../image/formats/raw.js';
import { renderRecipe, type Layer, type Recipe } from '../../image/recipe.js';
import { largestSize, type Size } from '../../image/size.js';
import { decodeSource, openImage, type SourceImage } from '../../image/source.js';
import { createRawTexture, workingSize, type PixelOptions } from '../../scene/materials/pixels.js';
import { toTextureImage } from '../../scene/materials/texture-bytes.js';
import { getOrCreate } from '../../support/collections.js';
import { codeOf } from '../../support/errors.js';
import type { Bytes } from '../../support/lazy-bytes.js';
import { quoted } from '../faults.js';
import { checkImage } from '../files/images.js';
import { isUrl } from '../files/locate.js';
import type { ModelFiles } from '../files/model-files.js';
import { enforceLimit } from '../limits.js';
import type { LegacyMap, Placement } from './legacy-material.js';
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

export class MapImages {
  readonly #images = new Map<Bytes, MapImage>();
  readonly #textures = new Map<string, Texture>();
  readonly #pixels = new Map<MapImage, Promise<RgbaImage>>();

  constructor(
    readonly document: Document,
    readonly files: ModelFiles,
    readonly options: PixelOptions,
  ) {}

  /** Undefined, with a warning, if the file is nowhere: these formats often travel without some of their maps. */
  async find(map: LegacyMap, role: string, place: string): Promise<MapImage | undefined> {
    const [written = ''] = map.paths;
    const bytes = map.embedded ?? (await this.#read(map, `${place}: ${role}`));
    if (!bytes) {
      const message = `its ${role} ${quoted(written)} ${isUrl(written) ? 'is a URL, which is never fetched' : 'was not found'}`;
      const remedy = 'put the image beside the model or in a "textures" folder';
      this.files.report({ code: 'IMAGE_MISSING', severity: 'warning', place, message, remedy });
      return undefined;
    }
    if (!this.#images.has(bytes)) {
      const subject = `${place}: ${role} ${quoted(written)}`;
      const fileName = written.split(/[\\/]/).at(-1)!;
      const source = openImage(checkImage(bytes, subject).bytes, subject);
      this.#images.set(bytes, { ...source, id: this.#images.size, fileName });
    }
    return this.#images.get(bytes);
  }

  async #read({ paths, folder }: LegacyMap, role: string): Promise<Bytes | undefined> {
    for (const anyExtension of [false, true]) {
      for (const reference of paths) {
        try {
          return (await this.files.readImage({ role, reference, folder, anyExtension })).bytes;
        } catch (error) {
          if (codeOf(error) !== 'RESOURCE_NOT_FOUND' && codeOf(error) !== 'URL_REFUSED') throw error;
        }
      }
    }
    return undefined;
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

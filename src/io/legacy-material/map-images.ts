/** Finds the images of OBJ and FBX maps, and joins them into the channels that glTF wants. */
import type { Document, Texture, vec2 } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { decodeImage } from '../../image/decode.js';
import { encodePng } from '../../image/png.js';
import { resizeImage } from '../../image/resize.js';
import { codeOf } from '../../support/errors.js';
import { quoted } from '../faults.js';
import { checkImage, imageFault, type CheckedImage } from '../files/images.js';
import { isUrl } from '../files/locate.js';
import type { ModelFiles } from '../files/model-files.js';
import { enforceLimit } from '../limits.js';
import type { LegacyMap } from './legacy-material.js';

export interface MapImage extends CheckedImage {
  id: number;
  name: string;
  /** For messages. */
  subject: string;
}

/** One channel of a joined image. */
export interface Ingredient {
  image: MapImage;
  channel: number;
  range?: vec2;
}

export class MapImages {
  readonly #images = new Map<Uint8Array, MapImage>();
  readonly #textures = new Map<string, Texture>();
  readonly #pixels = new Map<MapImage, RgbaImage>();

  constructor(
    readonly document: Document,
    readonly files: ModelFiles,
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
      const name = written.split(/[\\/]/).at(-1)!;
      this.#images.set(bytes, { id: this.#images.size, name, subject, ...checkImage(bytes, subject) });
    }
    return this.#images.get(bytes);
  }

  async #read({ paths, folder }: LegacyMap, role: string): Promise<Uint8Array | undefined> {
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

  async pixelsOf(image: MapImage): Promise<RgbaImage> {
    try {
      if (!this.#pixels.has(image)) this.#pixels.set(image, await decodeImage(image.bytes));
    } catch (error) {
      throw imageFault(image.subject, error);
    }
    return this.#pixels.get(image)!;
  }

  /** Frees the decoded images, which can be large. */
  forgetPixels(): void {
    this.#pixels.clear();
  }

  /** The image as it is. */
  textureOf({ id, name, bytes, mimeType }: MapImage): Texture {
    return this.#textures.get(`${id}`) ?? this.#create(`${id}`, name, bytes, mimeType);
  }

  /** An image with these channels, and 255 in the others. An image that already has them so is used as it is. */
  async join(channels: (Ingredient | undefined)[]): Promise<Texture> {
    const images = [...new Set(channels.flatMap((part) => part?.image ?? []))];
    const isInPlace = channels.every((part, at) => !part || (part.channel === at && !part.range));
    if (images.length === 1 && isInPlace) return this.textureOf(images[0]);
    const key = channels.map((part) => part && `${part.image.id} ${part.channel} ${part.range}`).join('|');
    if (this.#textures.has(key)) return this.#textures.get(key)!;

    const sources: RgbaImage[] = [];
    for (const image of images) sources.push(await this.pixelsOf(image));
    const width = Math.max(...sources.map((source) => source.width));
    const height = Math.max(...sources.map((source) => source.height));
    enforceLimit('decodedBytes', width * height * 4, `${images[0].subject}, joined with its fellows, takes`, 'bytes');
    const sized = sources.map((source) =>
      source.width === width && source.height === height ? source : resizeImage(source, width, height, 'data'),
    );

    const data = new Uint8Array(width * height * 4).fill(255);
    channels.forEach((part, to) => {
      if (!part) return;
      const source = sized[images.indexOf(part.image)].data;
      const [black, white] = part.range ?? [0, 1];
      const values = Uint8Array.from({ length: 256 }, (_, value) => Math.round(black * 255 + (white - black) * value));
      for (let at = 0; at < data.length; at += 4) data[at + to] = values[source[at + part.channel]];
    });
    const png = await encodePng({ width, height, data }, channels[3] !== undefined);
    return this.#create(key, images.map(({ name }) => name).join(' + '), png, 'image/png');
  }

  #create(key: string, name: string, bytes: Uint8Array, mimeType: string): Texture {
    const texture = this.document.createTexture(name).setImage(bytes).setMimeType(mimeType);
    this.#textures.set(key, texture);
    return texture;
  }
}

export function hasTransparency({ data }: RgbaImage): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] < 255) return true;
  return false;
}

/** Tangent-space normals are mostly blue, about a middle red and green. Heights are grey. */
export function looksLikeNormals({ data }: RgbaImage): boolean {
  let [red, green, blue] = [0, 0, 0];
  for (let at = 0; at < data.length; at += 4) {
    red += data[at];
    green += data[at + 1];
    blue += data[at + 2];
  }
  return blue > 1.2 * Math.max(red, green) && blue > 40 * data.length;
}

/** The colour map of a 3MF material: one of its textures as it is, or an image of several layers. */
import type { RgbaImage } from '../../codec/types.js';
import { encodeRaw } from '../../image/formats/raw.js';
import { isOpaque } from '../../image/source.js';
import { memoize } from '../../support/collections.js';
import { load } from '../../support/lazy-bytes.js';
import type { vec3 } from '../../support/matrix.js';
import { unescape } from '../files/locate.js';
import type { LegacyMap } from '../legacy-material/legacy-material.js';
import type { FoundMap, MapImages } from '../legacy-material/map-images.js';
import { mayHaveAlpha } from '../legacy-material/map-pixels.js';
import type { Attributes } from '../xml/scan.js';
import { addClearBorder, blendImages, type Layer } from './layers.js';
import { colorCuraPaint, readCuraPaintFields } from './slicers/cura.js';

/** Each colour under a texture needs an image of its own, and a file may have thousands. */
const MAX_BLENDED_IMAGES = 32;
/** Around a texture that does not repeat, as a share of its size. It stays clear in the first few mips. */
const BORDER_SHARE = 1 / 32;

export class Textures {
  #blendedCount = 0;

  constructor(
    readonly images: MapImages,
    /** Their linear colours, for paint that names them. */
    readonly filaments: vec3[],
    readonly warn: (message: string) => void,
  ) {}

  /** Each texture is given by the attributes of its element. Undefined if none is there, or has colours. */
  async mapOf(stack: Layer<Attributes>[]): Promise<LegacyMap | undefined> {
    let layers: Layer<FoundMap>[] = [];
    let tiling: Attributes = {};
    for (const layer of stack) {
      const texture = layer.texture && (await this.#find(layer.texture));
      if (layer.texture && !texture) continue;
      if (texture && !layer.isMultiplied && !isCutOff(layer.texture!) && (await this.#isOpaque(texture))) layers = [];
      layers.push({ ...layer, texture });
      tiling = layer.texture ?? tiling;
    }
    const top = layers.findLast(({ texture }) => texture)?.texture;
    if (!top) return undefined;
    if (layers.length === 1) return this.#alone(top);
    if (++this.#blendedCount <= MAX_BLENDED_IMAGES) return this.#blend(layers, top, tiling);
    this.warn('its textures lie on too many colours, so some are drawn without what is under them');
    return this.#alone(top);
  }

  readonly #find = memoize(async (texture: Attributes): Promise<FoundMap | undefined> => {
    const { path = '', tilestyleu, tilestylev } = texture;
    const map: LegacyMap = {
      // The path is from the top of the package.
      paths: [unescape(path).replace(/^\/+/, ''), path.replace(/^\/+/, '')],
      clampU: tilestyleu === 'clamp' || tilestyleu === 'none',
      clampV: tilestylev === 'clamp' || tilestylev === 'none',
      mirrorU: tilestyleu === 'mirror',
      mirrorV: tilestylev === 'mirror',
    };
    const image = await this.images.find(map, 'color', 'the 3MF');
    return image && { ...map, embedded: image.bytes, image };
  });

  readonly #isOpaque = memoize(
    async ({ image }: FoundMap) => !mayHaveAlpha(image) || isOpaque(await this.images.pixelsOf(image)),
  );

  readonly #alone = memoize(async (map: FoundMap): Promise<LegacyMap | undefined> => {
    const fields = map.image.mimeType === 'image/png' ? readCuraPaintFields(load(map.image.bytes)) : undefined;
    if (!fields) return map;
    if (!fields.extruder) return undefined;
    if (this.filaments.length === 0) return void this.warn(UNCOLORED_PAINT);
    const pixels = await this.images.pixelsOf(map.image);
    return { ...map, embedded: encodeRaw(colorCuraPaint(pixels, fields.extruder, this.filaments)) };
  });

  async #blend(layers: Layer<FoundMap>[], top: FoundMap, { tilestyleu, tilestylev }: Attributes): Promise<LegacyMap> {
    const borderOf = (side: number, style?: string): number => (style === 'none' ? Math.ceil(side * BORDER_SHARE) : 0);
    const { width, height } = top.image;
    const across = borderOf(width, tilestyleu);
    const down = borderOf(height, tilestylev);
    const decoded: Layer<RgbaImage>[] = [];
    for (const layer of layers) {
      const pixels = layer.texture && (await this.images.pixelsOf(layer.texture.image));
      const texture =
        pixels &&
        addClearBorder(
          pixels,
          Math.round((across * pixels.width) / width),
          Math.round((down * pixels.height) / height),
        );
      decoded.push({ ...layer, texture });
    }
    return {
      ...top,
      embedded: encodeRaw(blendImages(decoded)),
      scale: [width / (width + 2 * across), height / (height + 2 * down)],
      offset: [across / (width + 2 * across), down / (height + 2 * down)],
    };
  }
}

export const UNCOLORED_PAINT = 'left out what was painted in a slicer, since the file has no colours for its filaments';

/** Whether the layers below show outside the texture. */
export const isCutOff = ({ tilestyleu, tilestylev }: Attributes): boolean =>
  tilestyleu === 'none' || tilestylev === 'none';

/**
 * Finds textures whose texels are each a colour of their own. A block holds only a few distinct colours, so these are
 * enlarged by a whole number, until a texel fills a block if the size allows.
 */
import { Primitive, TextureInfo } from '@gltf-transform/core';
import { decodeBlocks, encodeBlocks } from '../../codec/blocks.js';
import type { RgbaImage } from '../../codec/types.js';
import { DDS_MIME_TYPE } from '../../extensions/msft-texture-dds.js';
import { encodeRaw } from '../../image/formats/raw.js';
import { listLayers, renderRecipe, type Layer, type Recipe } from '../../image/recipe.js';
import { blockAlignedSize, largestSize, type Size } from '../../image/size.js';
import { decodeSource, openImage, type SourceImage } from '../../image/source.js';
import { countTriangles, readFloats, readIndices } from '../../scene/accessors.js';
import type { Encoding } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import { sum } from '../../support/collections.js';
import { slotEncoding } from './slot-encoding.js';

const FACTORS = [4, 2, 1];
/** The most that a byte may change: where the model reads single texels, and in any tiny texture. */
const TOLERANCE = { palette: 2, tiny: 24 };
const TINY_TEXELS = 256;
/** Palettes and pixel art have no more texels than this, or no more bytes for each. */
const DRAWN = { texels: 256 * 256, bytesATexel: 0.5 };

/** The recipe with its images enlarged; or as it is, where it loses nothing or cannot be enlarged. */
export async function enlargePalette(slots: TextureSlot[], recipe: Recipe, maxSize: number): Promise<Recipe> {
  const layers = listLayers(recipe);
  const size = largestSize(layers.map(({ image }) => image));
  const [across, down] = [size.width, size.height].map((side) =>
    FACTORS.find((factor) => side * factor <= maxSize && (side * factor) % 4 === 0),
  );
  if (!across || !down || across * down === 1 || size.width * size.height === 1) return recipe;
  if (
    layers.every(({ filter }) => filter.kind === 'normal') ||
    layers.some(({ image }) => image.mimeType === DDS_MIME_TYPE)
  )
    return recipe;

  const isPalette = slots.some((slot) => readsSingleTexels(slot, size));
  if (!isPalette && size.width * size.height > TINY_TEXELS) return recipe;
  if ((await measureLoss(recipe, size, slotEncoding(slots[0]))) <= (isPalette ? TOLERANCE.palette : TOLERANCE.tiny))
    return recipe;

  const enlarged = new Map<Layer, Layer>();
  for (const layer of layers) {
    const bytes = encodeRaw(
      repeatTexels(await decodeSource(layer.image), { width: size.width * across, height: size.height * down }),
    );
    enlarged.set(layer, { ...layer, image: openImage(bytes, layer.image.name) });
  }
  return recipe.map((source) =>
    typeof source === 'number'
      ? source
      : { ...source, layer: enlarged.get(source.layer)!, widenBy: enlarged.get(source.widenBy!) },
  );
}

/** Whether each of its texels is a colour of its own. A large image that compresses badly is a photograph, however it is sampled. */
export function isExactImage(image: SourceImage, slots: TextureSlot[]): boolean {
  const texels = image.width * image.height;
  const isDrawn =
    image.mimeType !== 'image/jpeg' && (texels <= DRAWN.texels || image.bytes.length < DRAWN.bytesATexel * texels);
  return texels <= TINY_TEXELS || (isDrawn && slots.some((slot) => readsSingleTexels(slot, image)));
}

/** Whether its sampler shows texels as squares, or each triangle lies within one texel. */
function readsSingleTexels({ info, material }: TextureSlot, { width, height }: Size): boolean {
  if (info.getMagFilter() === TextureInfo.MagFilter.NEAREST) return true;
  const primitives = material.listParents().filter((parent) => parent instanceof Primitive);
  let allowed = 0.001 * sum(primitives, countTriangles);
  for (const primitive of primitives) {
    const accessor = primitive.getAttribute(`TEXCOORD_${info.getTexCoord()}`);
    if (!accessor) return false;
    const [uvs, indices] = [readFloats(accessor), readIndices(primitive)];
    const texelOf = (at: number): number =>
      Math.floor(uvs[2 * indices[at]] * width) + width * Math.floor(uvs[2 * indices[at] + 1] * height);
    for (let at = 0; at + 2 < indices.length; at += 3)
      if ((texelOf(at) !== texelOf(at + 1) || texelOf(at) !== texelOf(at + 2)) && --allowed < 0) return false;
  }
  return primitives.length > 0;
}

/** The most that a texel would change in a DDS of its own size. */
async function measureLoss(recipe: Recipe, size: Size, encoding: Encoding): Promise<number> {
  const aligned = blockAlignedSize(size, Infinity);
  const [source, stretched] = await Promise.all([renderRecipe(recipe, size), renderRecipe(recipe, aligned)]);
  const decoded = decodeBlocks(
    encodeBlocks(stretched, { ...encoding, quality: 'fast' }),
    aligned.width,
    aligned.height,
    encoding.format,
  );
  const { data } = repeatTexels(decoded, size);
  return data.reduce(
    (most, value, at) =>
      at % 4 === 3 && encoding.alpha === 'ignored' ? most : Math.max(most, Math.abs(value - source.data[at])),
    0,
  );
}

/** Resizes by taking the nearest texel. */
function repeatTexels(image: RgbaImage, { width, height }: Size): RgbaImage {
  const data = new Uint8Array(4 * width * height);
  for (let y = 0, to = 0; y < height; y++) {
    const row = Math.floor(((y + 0.5) * image.height) / height) * image.width;
    for (let x = 0; x < width; x++) {
      const from = 4 * (row + Math.floor(((x + 0.5) * image.width) / width));
      for (let channel = 0; channel < 4; channel++) data[to++] = image.data[from + channel];
    }
  }
  return { width, height, data };
}

import type { RgbaImage } from '../codec/types.js';
import { memoize } from '../support/collections.js';
import { resampleChain, type Filter } from './resize.js';
import { RowKernel } from './row-kernel.js';
import { blockAlignedSize, isSameSize, largestSize, type Size } from './size.js';
import { decodeSource, type SourceImage } from './source.js';

/** An image, and how it is averaged. */
export interface Layer {
  image: SourceImage;
  filter: Filter;
}

export interface ChannelSource {
  layer: Layer;
  /** 0 to 3 for R, G, B, A. */
  channel: number;
  /** What black and white become, from 0 to 1: `[1, 0]` turns glossiness into roughness. */
  range?: [black: number, white: number];
  /** For roughness: the normal layer whose lost variance is added to it. */
  widenBy?: Layer;
}

/** Where R, G, B and A of a texture come from; a number is a constant. */
export type Recipe = (ChannelSource | number)[];

/** All four channels of one layer. */
export function wholeLayer(layer: Layer): Recipe {
  return [0, 1, 2, 3].map((channel) => ({ layer, channel }));
}

export function listLayers(recipe: Recipe): Layer[] {
  const sources = recipe.filter((source) => typeof source !== 'number');
  return [...new Set(sources.flatMap(({ layer, widenBy }) => (widenBy ? [layer, widenBy] : [layer])))];
}

export function listImages(recipe: Recipe): SourceImage[] {
  return [...new Set(listLayers(recipe).map(({ image }) => image))];
}

/** Sources of unequal size are brought to the larger one. */
export function recipeSize(recipe: Recipe, maxSize: number): Size {
  return blockAlignedSize(largestSize(listImages(recipe)), maxSize);
}

/** The image that a recipe describes; by default as large as its largest source. */
export async function renderRecipe(recipe: Recipe, size: Size = largestSize(listImages(recipe))): Promise<RgbaImage> {
  const decode = memoize((image: SourceImage) => decodeSource(image));
  const filtered = new Map<Layer, Uint8Array>();
  for (const layer of listLayers(recipe)) {
    const pixels = await decode(layer.image);
    const isUnchanged = layer.filter.kind === 'data' && isSameSize(pixels, size);
    filtered.set(layer, (isUnchanged ? pixels : resampleChain(pixels, [size], layer.filter)[0]).data);
  }
  return assemble(recipe, size, (layer) => filtered.get(layer)!);
}

/** Builds one mip from the same mip of each layer. */
export function assemble(recipe: Recipe, { width, height }: Size, pixelsOf: (layer: Layer) => Uint8Array): RgbaImage {
  const [first] = recipe;
  const isCopy = (source: Recipe[number], channel: number): boolean =>
    typeof source !== 'number' &&
    source.layer === (first as ChannelSource).layer &&
    source.channel === channel &&
    !source.range &&
    !source.widenBy;
  if (recipe.every(isCopy)) return { width, height, data: pixelsOf((first as ChannelSource).layer) };

  const data = gatherChannels(recipe, width * height * 4, pixelsOf);
  recipe.forEach((source, channel) => {
    if (typeof source === 'number') return;
    if (source.range) remap(data, channel, source.range);
    if (source.widenBy) widenRoughness(data, channel, pixelsOf(source.widenBy));
  });
  return { width, height, data };
}

/** Small enough to stay in the processor's cache. */
const STRIP_BYTES = 16384;

function gatherChannels(recipe: Recipe, byteLength: number, pixelsOf: (layer: Layer) => Uint8Array): Uint8Array {
  const kernel = new RowKernel();
  const [from, to] = [kernel.allocateByteRow(STRIP_BYTES), kernel.allocateByteRow(STRIP_BYTES)];
  const [input, output] = [from, to].map((start) => kernel.view(start, STRIP_BYTES));
  const constants = Buffer.from(recipe.map((source) => (typeof source === 'number' ? source : 0)));
  Buffer.from(output.buffer, to, STRIP_BYTES).fill(constants);
  const data = new Uint8Array(byteLength);
  for (let start = 0; start < byteLength; start += STRIP_BYTES) {
    const length = Math.min(STRIP_BYTES, byteLength - start);
    recipe.forEach((source, channel) => {
      if (typeof source === 'number') return;
      input.set(pixelsOf(source.layer).subarray(start, start + length));
      kernel.run.copyChannel(from, source.channel, to, channel, length / 4);
    });
    data.set(output.subarray(0, length), start);
  }
  kernel.close();
  return data;
}

function remap(target: Uint8Array, channel: number, [black, white]: [number, number]): void {
  const values = Uint8ClampedArray.from({ length: 256 }, (_, value) =>
    Math.round(black * 255 + (white - black) * value),
  );
  for (let at = channel; at < target.length; at += 4) target[at] = values[target[at]];
}

/** Slope variances add, and a variance is roughness to the fourth power. */
function widenRoughness(target: Uint8Array, channel: number, normals: Uint8Array): void {
  for (let at = 0; at < target.length; at += 4) {
    const lost = normals[at + 3] * normals[at + 3];
    if (lost === 0) continue;
    const own = target[at + channel] * target[at + channel];
    target[at + channel] = Math.min(Math.sqrt(Math.sqrt(own * own + lost * lost)) + 0.5, 255);
  }
}

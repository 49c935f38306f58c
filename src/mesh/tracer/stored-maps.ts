import type { RgbaImage } from '../../codec/types.js';
import { resampleSource } from '../../image/resample-source.js';
import type { Filter } from '../../image/resize.js';
import { blockAlignedSize, isSameSize, type Size } from '../../image/size.js';
import { decodeSource } from '../../image/source.js';
import { createNumbering, getOrCreate, sum } from '../../support/collections.js';
import type { MapDescription } from './material.js';
import { storeMips, type StoredMip } from './mips.js';
import type { Workspace } from './workspace.js';

/** The most texels of all the images together. With mips they take 128 MB. */
const MAX_TEXELS = 24_000_000;
/** A full-size image is large, so only a few are decoded ahead. */
const DECODED_AHEAD = 3;

/** Undefined for a map that was not stored. */
export type StoredMaps = (map: MapDescription) => StoredMip[] | undefined;

/**
 * Puts maps into the workspace's present scope, each image once, with their mips. They start at `maxSize`, or lower where
 * together they would take too much memory. Decoding starts at once.
 */
export async function storeMaps(workspace: Workspace, all: MapDescription[], maxSize: number): Promise<StoredMaps> {
  const number = createNumbering();
  const keyOf = ({ image, isColor, readsAlpha }: MapDescription): string => [number(image), isColor, readsAlpha].join();
  const maps = [...new Map(all.map((map) => [keyOf(map), map])).values()];
  const images = maps.map(({ image }) => image);
  let side = Math.min(maxSize, Math.max(0, ...images.map(({ width, height }) => Math.max(width, height))));
  const sizeOf = (image: Size): Size =>
    Math.max(image.width, image.height) > side ? blockAlignedSize(image, side) : image;
  while (side > 64 && sum(images.map(sizeOf), ({ width, height }) => width * height) > MAX_TEXELS) side /= 2;

  const decode = async ({ image, isColor, readsAlpha }: MapDescription): Promise<RgbaImage> => {
    const size = sizeOf(image);
    if (isSameSize(size, image)) return decodeSource(image);
    const filter: Filter = isColor ? { kind: 'color', alpha: readsAlpha } : { kind: 'data' };
    const [[top]] = await resampleSource(image, [{ filter, sizes: [size] }], true);
    return top;
  };
  const [decoding, stored] = [new Map<MapDescription, Promise<RgbaImage>>(), new Map<string, StoredMip[]>()];
  for (const [n, map] of maps.entries()) {
    // A failure is thrown when its turn comes.
    for (const next of maps.slice(n, n + DECODED_AHEAD))
      getOrCreate(decoding, next, () => decode(next)).catch(() => {});
    const pixels = await decoding.get(map)!;
    decoding.delete(map);
    stored.set(keyOf(map), storeMips(workspace, pixels, map.isColor));
  }
  return (map) => stored.get(keyOf(map));
}

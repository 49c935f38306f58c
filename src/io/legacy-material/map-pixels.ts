/** What only a map's pixels tell of its meaning. */
import type { RgbaImage } from '../../codec/types.js';
import { listPngChunks } from '../../image/formats/png/chunks.js';
import type { SourceImage } from '../../image/source.js';
import { borrow } from '../../support/lazy-bytes.js';

/** Block compression and filters leave an alpha this far from 0 or 255. */
const ALPHA_NOISE = 8;
/** Up to this share of what shows, partial alpha is only the soft edge of a cut-out. */
const EDGE_SHARE = 0.25;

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

/** False where the file's header rules it out, which saves decoding most colour maps. */
export function mayHaveAlpha({ bytes, mimeType }: SourceImage): boolean {
  if (mimeType !== 'image/png') return mimeType !== 'image/jpeg';
  return borrow(bytes, (png) => (png[25] & 4) !== 0 || listPngChunks(png).some(({ type }) => type === 'tRNS'));
}

/**
 * What the alpha of a colour map means where the material does not say. Games keep gloss or height there, so it is
 * taken as opacity only if it has both clear and solid texels.
 */
export function classifyAlpha({ data }: RgbaImage, channel: number = 3): 'none' | 'data' | 'MASK' | 'BLEND' {
  let [clear, partial] = [0, 0];
  for (let at = channel; at < data.length; at += 4) {
    if (data[at] < ALPHA_NOISE) clear++;
    else if (data[at] <= 255 - ALPHA_NOISE) partial++;
  }
  const solid = data.length / 4 - clear - partial;
  if (clear + partial === 0) return 'none';
  if (clear === 0 || solid === 0) return 'data';
  return partial <= EDGE_SHARE * (partial + solid) ? 'MASK' : 'BLEND';
}

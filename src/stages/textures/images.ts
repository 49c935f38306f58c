/** Chooses the image of each slot in a file that has no DDS textures. */
import type { Quality } from '../../codec/types.js';
import { listImages, listLayers } from '../../image/recipe.js';
import { largestSize, longerSide, sizeWithin } from '../../image/size.js';
import { isPngOrJpeg } from '../../image/source.js';
import { hasMark } from '../../scene/materials/marks.js';
import { sum } from '../../support/collections.js';
import type { ImageUse } from '../../targets/texture-formats/format.js';
import { FORMAT_CHOICES } from '../../targets/texture-formats/index.js';
import { JPEG } from '../../targets/texture-formats/jpeg.js';
import type { FallbackGroup } from './fallbacks.js';
import { isExactImage } from './palettes.js';
import type { TexturePlan } from './plan.js';

export interface ImageOptions {
  format: keyof typeof FORMAT_CHOICES;
  quality: Quality;
  /** The bytes that the file has for its images. */
  room: number;
}

/** An image stays as it came if it has the format and a size that suits. */
export function planImages(plan: TexturePlan, groups: FallbackGroup[], { format, quality, room }: ImageOptions): void {
  const choose = FORMAT_CHOICES[format];
  const uses = groups.map((group) => describeUse(group, plan.maxSize, quality));
  const hasRoom = sum(uses, (use) => choose(use)[0].estimateBytes(use.size)) <= room;
  groups.forEach((group, at) => {
    const { plans, recipe } = group;
    const { texture } = plans[0].slot;
    const image = plan.sources.open(texture);
    const keepsCore = format === 'png' && isPngOrJpeg(image.mimeType);
    group.formats = keepsCore && image.mimeType === JPEG.mimeType ? [JPEG] : choose({ ...uses[at], hasRoom });
    group.isExact = uses[at].isExact;
    const [best] = group.formats;
    if (image.mimeType === best.mimeType && longerSide(image) <= plan.maxSize)
      for (const each of plans) each.fallback = texture;
    else plan.planImage(plans, recipe, best.sizeFor(image, plan.maxSize), best);
  });
}

function describeUse({ plans, recipe }: FallbackGroup, maxSize: number, quality: Quality): ImageUse {
  const [{ image, filter }] = listLayers(recipe);
  const slots = plans.map(({ slot }) => slot);
  return {
    kind: filter.kind,
    size: sizeWithin(largestSize(listImages(recipe)), maxSize),
    isSrgb: slots.some(({ isColor }) => isColor),
    isExact: isExactImage(image, slots),
    isLit: slots.some(({ material }) => hasMark(material, 'lit')),
    isCutout: filter.kind === 'color' && filter.cutoff !== undefined,
    quality,
    hasRoom: true,
  };
}

/** Chooses the PNG or JPEG of each slot: the image that it came with, or a new one. */
import type { Texture } from '@gltf-transform/core';
import { recipeSize, type Recipe } from '../../image/recipe.js';
import type { Filter } from '../../image/resize.js';
import { blockAlignedSize, longerSide, type Size } from '../../image/size.js';
import { isPngOrJpeg, type SourceImage } from '../../image/source.js';
import { readsAlpha } from '../../scene/materials/alpha.js';
import { hasMark } from '../../scene/materials/marks.js';
import { totalLength } from '../../support/bytes.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Finding } from '../../support/findings.js';
import { formatBytes } from '../../support/text.js';
import type { TextureFormat } from '../../targets/texture-formats/format.js';
import { CLOSE_JPEG, JPEG } from '../../targets/texture-formats/jpeg.js';
import { PNG } from '../../targets/texture-formats/png.js';
import type { FallbackMode } from './fallback-mode.js';
import type { SlotPlan, TexturePlan } from './plan.js';
import { findStoredTexture, imageRecipe, slotFilter } from './slot-encoding.js';

/** Slots whose fallback is one image. */
export interface FallbackGroup {
  plans: SlotPlan[];
  /** For making it anew. */
  recipe: Recipe;
  isColor: boolean;
  /** For making it smaller, the best first. */
  formats: TextureFormat[];
  isExact: boolean;
  /** A PNG or JPEG that can serve as it is. */
  original?: { texture: Texture; image: SourceImage };
}

/** A hint is worth reading from this many bytes, and this share of the images. */
const MUCH = { bytes: 1_000_000, share: 0.25 };

export function groupFallbacks(plan: TexturePlan): FallbackGroup[] {
  const { sources } = plan;
  const stored = new Map(plan.slots.map((each) => [each, findStoredTexture(each.slot, sources)]));
  const keyOf = (each: SlotPlan): unknown =>
    stored.get(each) ? sources.open(stored.get(each)!) : sources.keyOf(each.recipe);
  return [...groupBy(plan.slots, keyOf).values()].map((plans) => {
    const texture = stored.get(plans[0]);
    const common = { plans, formats: [CLOSE_JPEG], isExact: false };
    if (!texture) return { ...common, recipe: plans[0].recipe, isColor: false };
    const image = sources.open(texture);
    const filters = plans.map(({ slot }) => slotFilter(slot));
    const isMixed = filters.some(({ kind }) => kind !== filters[0].kind);
    const filter: Filter = isMixed
      ? { kind: 'data' }
      : (filters.find((each) => each.kind === 'color' && each.alpha) ?? filters[0]);
    const original = isPngOrJpeg(image.mimeType) ? { texture, image } : undefined;
    return { ...common, recipe: imageRecipe(image, filter), isColor: filter.kind === 'color', original };
  });
}

const isLarger = (size: Size, side: number): boolean => longerSide(size) > side;

/** A new one has the size of its DDS, so that the two are made from one resampling. */
export function planFallbacks(plan: TexturePlan, groups: FallbackGroup[], mode: FallbackMode): void {
  for (const { original, isColor, plans, recipe } of groups) {
    const size = recipeSize(recipe, plan.maxSize);
    const isJpeg = original?.image.mimeType === JPEG.mimeType;
    const isTooLarge = original && mode === 'small' && isLarger(original.image, plan.maxSize);
    // JPEG would blur the colours of a palette together, and gains nothing on a small image.
    const wantsJpeg = mode === 'small' && isColor && !plans.some(({ slot }) => readsAlpha(slot)) && isLarger(size, 64);
    const otherwise = plans.every(({ slot }) => hasMark(slot.material, 'baked')) ? CLOSE_JPEG : PNG;
    if (original && !isTooLarge && (isJpeg || !wantsJpeg)) for (const each of plans) each.fallback = original.texture;
    else plan.planImage(plans, recipe, size, wantsJpeg || isJpeg ? JPEG : otherwise);
  }
}

/** Says about what `small` would save, where that is much. */
export function describeSavings(groups: FallbackGroup[], maxSize: number): Finding | undefined {
  const kept = groups.flatMap(({ original, isColor }) => (original ? [{ ...original.image, isColor }] : []));
  const saved = sum(kept, (image) => {
    const { width, height } = blockAlignedSize(image, maxSize);
    // A smaller image has more detail in each texel.
    const perTexel = Math.min((1.6 * image.bytes.length) / image.width / image.height, image.isColor ? 0.3 : 3);
    return isLarger(image, maxSize) ? Math.max(image.bytes.length - perTexel * width * height, 0) : 0;
  });
  if (saved < MUCH.bytes || saved < MUCH.share * totalLength(kept.map(({ bytes }) => bytes))) return undefined;
  return {
    code: 'FALLBACKS_LARGE',
    severity: 'info',
    message: `kept full-size fallback images, which the headset never shows; small ones would save about ${formatBytes(saved)}`,
    value: Math.round(saved),
    remedy: 'convert with -fallbacks small',
  };
}

/** The versions in which each image of a plan can be had, and how much of the model's look each loses. */
import type { Material, Texture } from '@gltf-transform/core';
import { measureDetail } from '../../image/detail.js';
import { makeMipChains } from '../../image/mip-chains.js';
import { listImages, listLayers, type Recipe } from '../../image/recipe.js';
import { largestSize, longerSide, mipSizes, sizeWithin, type Size } from '../../image/size.js';
import { measureAreaShares } from '../../scene/materials/areas.js';
import { groupBy, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import { dds } from '../../targets/texture-formats/dds.js';
import type { TextureFormat } from '../../targets/texture-formats/format.js';
import type { FallbackGroup } from './fallbacks.js';
import type { SlotPlan, TexturePlan } from './plan.js';
import { slotEncoding } from './slot-encoding.js';

/** Slots that show one image of the file. */
export interface PlannedImage {
  role: 'dds' | 'fallback';
  plans: SlotPlan[];
  recipe: Recipe;
  /** The first is the one that was planned. */
  versions: Version[];
}

export interface Version {
  /** Absent for an image that stays as it came. */
  format?: TextureFormat;
  size: Size;
  /** Whether it has the lossier of two formats. */
  isLossier: boolean;
  loss: number;
  /** Once it has been chosen. */
  texture?: Texture;
}

/** Below this a texture is too small to matter to a budget. Pixel art keeps more, as it has no texel to spare. */
const LEAST_SIDE = { usual: 32, exact: 256 };
const SIDES_AN_OCTAVE = 8;

/** In terms of the finest detail of an image: what any resizing blurs away, and what the lossier format does. */
const LOSS = { resizing: 0.1, lossierFormat: 0.3 };
/** Added to the detail of each octave, so that an even image still prefers its own size. */
const LEAST_DETAIL = 0.01;
/** Added to each material's share of the surface, since a small part may be what people look at. */
const LEAST_SHARE = 0.05;
/** How much an error shows, beside one in a colour. No headset shows a fallback. */
const WEIGHT = { color: 1, normal: 4, data: 0.5, unseen: 1e-6 };

export function listPlannedImages(plan: TexturePlan, groups: FallbackGroup[]): PlannedImage[] {
  const withDds = plan.slots.filter((each) => each.dds);
  const ddsImages = [...groupBy(withDds, (each) => each.dds).values()].map((plans) =>
    describe(plan, { role: 'dds', plans, recipe: plans[0].recipe }, [dds(slotEncoding(plans[0].slot))], false),
  );
  const others = groups.map(({ plans, recipe, formats, isExact }) =>
    describe(plan, { role: 'fallback', plans, recipe }, formats, isExact),
  );
  return [...ddsImages, ...others];
}

function describe(
  plan: TexturePlan,
  image: Omit<PlannedImage, 'versions'>,
  formats: TextureFormat[],
  isExact: boolean,
): PlannedImage {
  const texture = image.plans[0][image.role]!;
  const output = plan.outputOf(texture);
  const { width, height } = output?.size ?? plan.sources.open(texture);
  const planned: Version = { format: output?.format, size: { width, height }, isLossier: false, loss: 0, texture };

  const versions = new Map([[keyOf(planned), planned]]);
  const source = largestSize(listImages(image.recipe));
  const longest = Math.min(longerSide(planned.size), plan.maxSize);
  for (const side of listSides(longest, isExact ? LEAST_SIDE.exact : LEAST_SIDE.usual)) {
    formats.forEach((format, index) => {
      const version = { format, size: format.sizeFor(source, side), isLossier: index > 0, loss: 0 };
      if (!versions.has(keyOf(version))) versions.set(keyOf(version), version);
    });
  }
  return { ...image, versions: [...versions.values()] };
}

/** The longest, and then round numbers below it, whose first mips halve evenly: 1920, 1792 and so on. */
function listSides(longest: number, least: number): number[] {
  const sides = [];
  for (let side = least; side < longest; side += 2 ** Math.floor(Math.log2(side)) / SIDES_AN_OCTAVE) sides.push(side);
  return [longest, ...sides.reverse()];
}

const keyOf = ({ format, size }: Version): string => `${format?.name} ${size.width} ${size.height}`;

/** Gives each version its loss: the squared error of its texels, times the share of the model that shows them. */
export async function measureLosses(plan: TexturePlan, images: PlannedImage[], pool: WorkerPool): Promise<void> {
  const shares = measureAreaShares(plan.document);
  const hasDds = images.some(({ role }) => role === 'dds');
  const requests = images
    .filter(({ versions }) => versions.length > 1)
    .map((image) => ({ image, recipe: image.recipe, size: sizeWithin(image.versions[0].size, plan.maxSize) }));
  await makeMipChains(requests, pool.threads, async ({ image, size }, mipAt) => {
    const mips = mipSizes(size).map((_, mip) => mipAt(mip));
    const details = mips.map((mip, at) => LEAST_DETAIL + measureDetail(mip, mips[at + 1] ?? mip));
    const weight = weightOf(image, shares) * (hasDds && image.role === 'fallback' ? WEIGHT.unseen : 1);
    for (const version of image.versions.slice(1)) {
      const octaves = Math.max(Math.log2(longerSide(size) / longerSide(version.size)), 0);
      const blurred = sum(details.entries(), ([mip, detail]) => detail * Math.min(Math.max(octaves - mip, 0), 1));
      const fixed = (octaves > 0 ? LOSS.resizing : 0) + (version.isLossier ? LOSS.lossierFormat : 0);
      version.loss = weight * (LEAST_DETAIL + blurred + fixed * details[0]);
    }
  });
}

function weightOf({ plans, recipe }: PlannedImage, shares: Map<Material, number>): number {
  const materials = new Set(plans.map(({ slot }) => slot.material));
  const share = LEAST_SHARE + sum(materials, (material) => shares.get(material) ?? 0);
  return share * Math.max(...listLayers(recipe).map(({ filter }) => WEIGHT[filter.kind]), WEIGHT.data);
}

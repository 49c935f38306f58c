/** Changes a plan until its images fit in a number of bytes. */
import type { Texture } from '@gltf-transform/core';
import { chainBytes } from '../../image/size.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Finding } from '../../support/findings.js';
import { counted, formatBytes } from '../../support/text.js';
import type { FallbackGroup } from './fallbacks.js';
import type { SlotPlan, TexturePlan } from './plan.js';
import type { ImageFormat, TextureOutput } from './render.js';

/** Below this a texture is too small to matter to a file's size. */
const LEAST_SIDE = 64;
/** At first, DDS files are halved only where they leave the fallbacks less than the rest. */
const DDS_SHARE = 0.95;
/** A header, and what a PNG's filters and checksums can add to its texels. */
const [HEADER_BYTES, PNG_GROWTH] = [160, 1.02];

export interface ShrinkOptions {
  maxBytes: number;
  /** For the images that are made anew. */
  format: ImageFormat;
  /** Makes these images, whose size is known only then. */
  render: (outputs: TextureOutput[]) => Promise<void>;
}

/** The fallbacks give way first, largest first, since the home never shows them. */
export async function shrinkPlan(
  plan: TexturePlan,
  groups: FallbackGroup[],
  options: ShrinkOptions,
): Promise<Finding | undefined> {
  const { maxBytes } = options;
  const shrinker = new Shrinker(plan, options);
  if (maxBytes === Infinity || shrinker.total('dds') + shrinker.total('fallback') <= maxBytes) return undefined;
  shrinker.shrinkDds(maxBytes * (groups.length > 0 ? DDS_SHARE : 1));
  await shrinker.shrinkFallbacks(groups, maxBytes - shrinker.total('dds'));
  shrinker.shrinkDds(maxBytes - shrinker.total('fallback'));

  const [ddsCount, imageCount] = [shrinker.changed.dds.size, shrinker.changed.fallback.size];
  if (ddsCount + imageCount === 0) return undefined;
  const hasDds = plan.slots.some(({ dds }) => dds);
  const what = hasDds
    ? `${counted(imageCount, 'fallback image')} and ${counted(ddsCount, 'DDS texture')}`
    : counted(imageCount, 'texture');
  return {
    code: 'FIT_TEXTURES_SHRUNK',
    severity: ddsCount > 0 || !hasDds ? 'warning' : 'info',
    message: `shrank ${what}, to keep the images under ${formatBytes(Math.max(maxBytes, 0))}`,
  };
}

class Shrinker {
  /** By the first slot of each. */
  readonly changed = { dds: new Set<SlotPlan>(), fallback: new Set<SlotPlan>() };

  constructor(
    readonly plan: TexturePlan,
    readonly options: ShrinkOptions,
  ) {}

  /** An image that is not made yet counts with the most that it can take. */
  total(kind: 'dds' | 'fallback'): number {
    return sum(new Set(this.plan.slots.flatMap((each) => each[kind] ?? [])), (texture) => this.#bytesOf(texture));
  }

  shrinkDds(room: number): void {
    const users = [
      ...groupBy(
        this.plan.slots.filter(({ dds }) => dds),
        ({ dds }) => dds,
      ).values(),
    ];
    for (let side = this.plan.maxSize >> 1; side >= LEAST_SIDE; side >>= 1) {
      for (const plans of this.#largerThan(side, users, ([{ dds }]) => dds!)) {
        if (this.total('dds') <= room) return;
        this.plan.planDds(plans[0], side);
        for (const each of plans) each.dds = plans[0].dds;
        this.changed.dds.add(plans[0]);
      }
    }
  }

  /** Each step halves the texels. It changes as many images as seem to be needed, and then makes and measures them. */
  async shrinkFallbacks(groups: FallbackGroup[], room: number): Promise<void> {
    const textureOf = ({ plans }: FallbackGroup): Texture => plans[0].fallback!;
    await this.#render();
    for (let exact = this.plan.maxSize; exact > LEAST_SIDE - 1; exact *= Math.SQRT1_2) {
      const side = 4 * Math.round(exact / 4);
      const savingOf = (group: FallbackGroup): number =>
        this.#bytesOf(textureOf(group)) * (1 - (side / this.#sideOf(textureOf(group))) ** 2);
      const left = this.#largerThan(side, groups, textureOf);
      const isHopeless = this.total('fallback') - sum(left, savingOf) > 2 * room && side > 1.4 * LEAST_SIDE;
      while (!isHopeless && left.length > 0 && this.total('fallback') > room) {
        const before = new Map<FallbackGroup, Texture>();
        for (let excess = this.total('fallback') - room; excess > 0 && left.length > 0;) {
          const group = left.shift()!;
          excess -= savingOf(group);
          before.set(group, textureOf(group));
          this.plan.planFallback(group.plans, group.recipe, side, this.options.format);
        }
        await this.#render();
        for (const [group, old] of before) {
          // A JPEG can be smaller than a PNG of half its size.
          if (this.#bytesOf(old) <= this.#bytesOf(textureOf(group)))
            for (const each of group.plans) each.fallback = old;
          else this.changed.fallback.add(group.plans[0]);
        }
      }
    }
  }

  #render(): Promise<void> {
    return this.options.render(this.plan.listOutputs().filter(({ format }) => typeof format === 'string'));
  }

  /** The one of the most bytes first. */
  #largerThan<Item>(side: number, items: Item[], textureOf: (item: Item) => Texture): Item[] {
    return items
      .filter((item) => this.#sideOf(textureOf(item)) > side)
      .sort((a, b) => this.#bytesOf(textureOf(b)) - this.#bytesOf(textureOf(a)));
  }

  #sideOf(texture: Texture): number {
    const { width, height } = this.plan.outputOf(texture)?.size ?? this.plan.sources.open(texture);
    return Math.max(width, height);
  }

  #bytesOf(texture: Texture): number {
    if (bytesOf(texture).length > 0) return bytesOf(texture).length;
    const { size, format } = this.plan.outputOf(texture)!;
    return (
      HEADER_BYTES +
      (typeof format === 'string'
        ? Math.ceil(4 * size.width * size.height * PNG_GROWTH) + size.height
        : chainBytes(size))
    );
  }
}

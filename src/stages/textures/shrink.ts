/** Changes a plan until its images surely fit in a number of bytes. */
import type { Texture } from '@gltf-transform/core';
import { chainBytes } from '../../image/size.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { groupBy, sum } from '../../support/collections.js';
import type { Finding } from '../../support/findings.js';
import { counted, formatBytes } from '../../support/text.js';
import type { FallbackGroup } from './fallbacks.js';
import type { TexturePlan } from './plan.js';
import type { TextureOutput } from './render.js';

/** Below this a texture is too small to matter to a file's size. */
const LEAST_SIDE = 64;
/** DDS files are halved only where they leave the fallbacks less than the rest. */
const DDS_SHARE = 0.95;
/** A header, and what a PNG's filters and checksums can add to its texels. */
const [HEADER_BYTES, PNG_GROWTH] = [1024, 1.02];

/** It starts with the fallbacks, largest first, since the home never shows them. */
export function shrinkPlan(plan: TexturePlan, groups: FallbackGroup[], maxBytes: number): Finding | undefined {
  const measure = (
    pick: 'dds' | 'fallback',
  ): { sizeOf: (texture: Texture) => number; bytes: number; sideOf: (texture: Texture) => number } => {
    const outputs = new Map(plan.listOutputs().map((output) => [output.texture, output]));
    const sizeOf = (texture: Texture): number => bytesOf(texture).length || mostBytesOf(outputs.get(texture)!);
    const sideOf = (texture: Texture): number => {
      const { width, height } = outputs.get(texture)?.size ?? plan.sources.open(texture);
      return Math.max(width, height);
    };
    return { sizeOf, sideOf, bytes: sum(new Set(plan.slots.flatMap((each) => each[pick] ?? [])), sizeOf) };
  };
  const before = measure('dds').bytes + measure('fallback').bytes;
  if (before <= maxBytes) return undefined;

  /** Halves the largest until they fit, and returns how many it changed. */
  const shrink = <Item>(
    pick: 'dds' | 'fallback',
    items: Item[],
    textureOf: (item: Item) => Texture,
    room: number,
    resize: (item: Item, side: number) => void,
  ): number => {
    const changed = new Set<Item>();
    for (let side = pick === 'dds' ? plan.maxSize / 2 : plan.maxSize; side >= LEAST_SIDE; side /= 2) {
      const { sizeOf, sideOf } = measure(pick);
      for (const item of items
        .filter((each) => sideOf(textureOf(each)) > side)
        .sort((a, b) => sizeOf(textureOf(b)) - sizeOf(textureOf(a)))) {
        if (measure(pick).bytes <= room) return changed.size;
        // A JPEG can be smaller than a PNG of half its size.
        if (pick === 'fallback' && sizeOf(textureOf(item)) <= 3 * side * side) continue;
        resize(item, Math.floor(side));
        changed.add(item);
      }
    }
    return changed.size;
  };
  const users = [
    ...groupBy(
      plan.slots.filter(({ dds }) => dds),
      ({ dds }) => dds,
    ).values(),
  ];
  const ddsCount = shrink(
    'dds',
    users,
    ([{ dds }]) => dds!,
    maxBytes * (groups.length > 0 ? DDS_SHARE : 1),
    (plans, side) => {
      plan.planDds(plans[0], side);
      for (const each of plans) each.dds = plans[0].dds;
    },
  );
  const fallbackCount = shrink(
    'fallback',
    groups,
    ({ plans }) => plans[0].fallback!,
    maxBytes - measure('dds').bytes,
    ({ plans, recipe }, side) => plan.planFallback(plans, recipe, side, 'png'),
  );
  if (ddsCount + fallbackCount === 0) return undefined;
  return {
    code: 'FIT_TEXTURES_SHRUNK',
    severity: ddsCount > 0 || users.length === 0 ? 'warning' : 'info',
    message: `shrank ${counted(fallbackCount, 'fallback image')} and ${counted(ddsCount, 'DDS texture')}, to keep the images under ${formatBytes(maxBytes)}`,
  };
}

function mostBytesOf({ size, format, recipe }: TextureOutput): number {
  if (typeof format !== 'string') return HEADER_BYTES + chainBytes(size);
  const alpha = recipe[3];
  const isOpaque = typeof alpha === 'number' || (alpha.layer.filter.kind === 'color' && !alpha.layer.filter.alpha);
  return HEADER_BYTES + Math.ceil((isOpaque ? 3 : 4) * size.width * size.height * PNG_GROWTH) + size.height;
}

import type { Texture, Transform } from '@gltf-transform/core';
import { EXTTextureWebP } from '@gltf-transform/extensions';
import type { Quality } from '../codec/types.js';
import { MSFTTextureDDS } from '../extensions/msft-texture-dds.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { listAllSlots } from '../scene/materials/slots.js';
import { removeExtension, removeUnusedImages } from '../scene/prune.js';
import { groupBy } from '../support/collections.js';
import type { FindingSink, StageOptions } from '../support/findings.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import type { FallbackMode } from './textures/fallback-mode.js';
import { describeSavings, groupFallbacks, planFallbacks, planWebp } from './textures/fallbacks.js';
import { enlargePalette } from './textures/palettes.js';
import { TexturePlan, type SlotPlan } from './textures/plan.js';
import { render } from './textures/render.js';
import { replaceCoreMaps } from './textures/replace-core-maps.js';
import { shrinkPlan } from './textures/shrink.js';
import { isReadByHome } from './textures/slot-encoding.js';

export interface CompressTexturesOptions extends TargetChoice, StageOptions, PoolOptions {
  /** Default `normal`. */
  quality?: Quality;
  /** Keeps no PNG or JPEG. */
  replaceTextures?: boolean;
  /** Default `keep`. */
  fallbacks?: FallbackMode;
  /** With `plain`: the images are WebP, through `EXT_texture_webp`. */
  webp?: boolean;
  /** Shrinks images until they take no more than this together. */
  maxImageBytes?: number;
  onProgress?: (done: number, total: number) => void;
  /** Receives each new DDS texture, with the PSNR of its top mip in dB, which is otherwise not measured. */
  onEncoded?: (dds: Texture, psnr: number) => void;
}

/** Those that name an image which is no PNG, JPEG or DDS. */
const OTHER_IMAGE_EXTENSIONS = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu'];

/**
 * Gives every texture that the home reads a BC7 or BC5 DDS with mips, through `MSFT_texture_dds`.
 *
 * ```ts
 * await document.transform(packTextures(), compressTextures({ maxTextureSize: 1024 }));
 * ```
 */
export function compressTextures(options: CompressTexturesOptions = {}): Transform {
  const { maxTextureSize, textureFormat } = resolveTarget(options);
  const { fallbacks = 'keep', replaceTextures = false, maxImageBytes, onFinding } = options;
  const plain = textureFormat !== 'dds';
  const isWebp = textureFormat === 'webp' || (plain && options.webp);

  return async (document) => {
    const plan = new TexturePlan(document, maxTextureSize);
    if (replaceTextures) await planWithoutFallbacks(plan, onFinding);
    else {
      const slots = listAllSlots(document).map((slot) => plan.add(slot));
      if (!plain)
        await planDdsFiles(
          plan,
          slots.filter(({ slot }) => isReadByHome(slot)),
        );
    }
    const groups = replaceTextures ? [] : groupFallbacks(plan);
    if (isWebp) planWebp(plan, groups);
    else planFallbacks(plan, groups, fallbacks, plain);
    await withPool(options, async (pool) => {
      const format = isWebp ? 'webp' : 'smaller';
      const shrunk = await shrinkPlan(plan, groups, {
        maxBytes: maxImageBytes ?? Infinity,
        format,
        render: (outputs) => render(outputs, { pool }),
      });
      const finding = shrunk ?? (fallbacks === 'keep' && !plain ? describeSavings(groups, maxTextureSize) : undefined);
      if (finding) onFinding?.(finding);

      const outputs = plan.listOutputs();
      let done = 0;
      options.onProgress?.(done, outputs.length);
      await render(outputs, { ...options, pool, onRendered: () => options.onProgress?.(++done, outputs.length) });
    });
    plan.apply();

    removeUnusedImages(document);
    for (const name of OTHER_IMAGE_EXTENSIONS) removeExtension(document, name);
    if (isWebp && plan.slots.length > 0) document.createExtension(EXTTextureWebP).setRequired(true);
    if (plan.slots.some(({ dds }) => dds)) document.createExtension(MSFTTextureDDS).setRequired(replaceTextures);
    else removeExtension(document, MSFTTextureDDS.EXTENSION_NAME);
  };
}

async function planDdsFiles(plan: TexturePlan, slots: SlotPlan[]): Promise<void> {
  for (const same of groupBy(slots, ({ recipe }) => plan.sources.keyOf(recipe)).values()) {
    const recipe = await enlargePalette(
      same.map(({ slot }) => slot),
      same[0].recipe,
      plan.maxSize,
    );
    for (const each of same) plan.planDds(Object.assign(each, { recipe }));
  }
}

/** Every slot that is left gets a DDS; a core one that of the packed texture with its layout, where there is one. */
async function planWithoutFallbacks(plan: TexturePlan, onFinding: FindingSink | undefined): Promise<void> {
  const { document } = plan;
  // The recipes of packed textures read the core maps, so these come first.
  const read = listAllSlots(document)
    .filter(isReadByHome)
    .map((slot) => plan.add(slot));
  const sharedWithCore = replaceCoreMaps(document, onFinding);
  const others = groupBy(
    listAllSlots(document).filter((slot) => !isReadByHome(slot)),
    ({ texture }) => sharedWithCore.has(texture),
  );
  await planDdsFiles(plan, [...read, ...(others.get(false) ?? []).map((slot) => plan.add(slot))]);
  const ofMaterial = groupBy(read, ({ slot }) => slot.material);
  for (const slot of others.get(true) ?? []) {
    const packed = ofMaterial
      .get(slot.material)
      ?.find((each) => each.slot.owner === 'packing' && each.slot.texture === slot.texture);
    if (packed) plan.slots.push({ ...packed, slot });
    else plan.planDds(plan.add(slot));
  }
}

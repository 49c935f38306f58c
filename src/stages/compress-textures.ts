import type { Document, Extension, Texture, Transform } from '@gltf-transform/core';
import type { Quality } from '../codec/types.js';
import { MSFTTextureDDS } from '../extensions/msft-texture-dds.js';
import type { TargetChoice } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import { IMAGE_EXTENSIONS } from '../targets/texture-formats/index.js';
import { listAllSlots } from '../scene/materials/slots.js';
import { removeExtension, removeUnusedImages } from '../scene/prune.js';
import { groupBy } from '../support/collections.js';
import type { FindingSink, StageOptions } from '../support/findings.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import type { FallbackMode } from './textures/fallback-mode.js';
import { describeSavings, groupFallbacks, planFallbacks } from './textures/fallbacks.js';
import { planImages } from './textures/images.js';
import { enlargePalette } from './textures/palettes.js';
import { TexturePlan, type SlotPlan } from './textures/plan.js';
import { render, type TextureOutput } from './textures/render.js';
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
  /** The same, in GPU memory. */
  maxImageGpuBytes?: number;
  /** The bytes that the images should take, for a format that has a choice; it shrinks nothing. Default `maxImageBytes`. */
  imageRoom?: number;
  onProgress?: (done: number, total: number) => void;
  /** Receives each new DDS texture, with the PSNR of its top mip in dB, which is otherwise not measured. */
  onEncoded?: (dds: Texture, psnr: number) => void;
}

/**
 * Gives every texture that the home reads a BC7 or BC5 DDS with mips, through `MSFT_texture_dds`. For other targets, it
 * stores each image in their format.
 *
 * ```ts
 * await document.transform(packTextures(), compressTextures({ maxTextureSize: 1024 }));
 * await other.transform(compressTextures({ profile: 'web', textureFormat: 'ktx2' }));
 * ```
 */
export function compressTextures(options: CompressTexturesOptions = {}): Transform {
  const { maxTextureSize, textureFormat } = resolveTarget(options);
  const { fallbacks = 'keep', replaceTextures = false, quality = 'normal', onFinding } = options;
  const { maxImageBytes = Infinity, maxImageGpuBytes = Infinity, imageRoom = maxImageBytes } = options;
  const format = textureFormat === 'png' && options.webp ? 'webp' : textureFormat;

  return async (document) => {
    const plan = new TexturePlan(document, maxTextureSize);
    if (replaceTextures) await planWithoutFallbacks(plan, onFinding);
    else {
      const slots = listAllSlots(document).map((slot) => plan.add(slot));
      await planDdsFiles(plan, format === 'dds' ? slots.filter(({ slot }) => isReadByHome(slot)) : []);
    }
    const groups = replaceTextures ? [] : groupFallbacks(plan);
    if (format === 'dds') planFallbacks(plan, groups, fallbacks);
    else planImages(plan, groups, { format, quality, room: imageRoom });

    await withPool(options, async (pool) => {
      let done = 0;
      const renderWithProgress = (outputs: TextureOutput[]): Promise<void> => {
        const total = done + plan.listOutputs().length;
        options.onProgress?.(done, total);
        return render(outputs, { ...options, pool, onRendered: () => options.onProgress?.(++done, total) });
      };
      const budgets = { maxBytes: maxImageBytes, maxGpuBytes: maxImageGpuBytes };
      const shrunk = await shrinkPlan(plan, groups, { ...budgets, pool, render: renderWithProgress });
      const keepsFallbacks = fallbacks === 'keep' && format === 'dds';
      const finding = shrunk ?? (keepsFallbacks ? describeSavings(groups, maxTextureSize) : undefined);
      if (finding) onFinding?.(finding);
      await renderWithProgress(plan.listOutputs());
    });
    plan.apply();

    removeUnusedImages(document);
    declareImageTypes(document);
    if (plan.slots.some(({ dds }) => dds)) document.createExtension(MSFTTextureDDS).setRequired(replaceTextures);
    else removeExtension(document, MSFTTextureDDS.EXTENSION_NAME);
  };
}

function declareImageTypes(document: Document): void {
  const textures = document.getRoot().listTextures();
  for (const [mimeType, extension] of Object.entries(IMAGE_EXTENSIONS)) {
    removeExtension(document, extension.EXTENSION_NAME);
    if (textures.some((texture) => texture.getMimeType() === mimeType))
      document.createExtension<Extension>(extension).setRequired(true);
  }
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

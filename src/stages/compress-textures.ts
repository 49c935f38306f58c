import type { Document, Texture, Transform } from '@gltf-transform/core';
import type { Quality } from '../codec/types.js';
import { DDS_MIME_TYPE, getDds, MSFTTextureDDS } from '../extensions/index.js';
import { PROFILE_DEFAULTS } from '../home/target.js';
import { recipeSize, type Recipe } from '../image/recipe.js';
import { layoutOfSlot } from '../scene/materials/packings.js';
import { listAllSlots, type TextureSlot } from '../scene/materials/slots.js';
import { Sources } from '../scene/materials/sources.js';
import { removeExtension, removeUnusedImages } from '../scene/prune.js';
import { getOrCreate } from '../support/collections.js';
import type { StageOptions } from '../support/findings.js';
import { withPool, type PoolOptions } from '../support/pool.js';
import { linkFallbacks, OTHER_IMAGE_EXTENSIONS } from './textures/fallbacks.js';
import { render, type TextureOutput } from './textures/render.js';
import { replaceCoreMaps } from './textures/replace-core-maps.js';
import { hasSuitableDds } from './textures/reuse.js';
import { isReadByHome, slotEncoding, slotRecipe } from './textures/slot-encoding.js';

export interface CompressTexturesOptions extends StageOptions, PoolOptions {
  /** The longest side of a DDS, in pixels. Default 512. */
  maxTextureSize?: number;
  /** Default `normal`. */
  quality?: Quality;
  /** Keeps no PNG or JPEG. */
  replaceTextures?: boolean;
  onProgress?: (done: number, total: number) => void;
  /** Receives each new DDS texture, with the PSNR of its top mip in dB, which is otherwise not measured. */
  onEncoded?: (dds: Texture, psnr: number) => void;
}

/**
 * Gives every texture that the home reads a BC7 or BC5 DDS with mips, through `MSFT_texture_dds`.
 *
 * ```ts
 * await document.transform(packTextures(), compressTextures({ maxTextureSize: 1024 }));
 * ```
 */
export function compressTextures(options: CompressTexturesOptions = {}): Transform {
  const { maxTextureSize = PROFILE_DEFAULTS.launcher.maxTextureSize, replaceTextures = false } = options;

  return async (document) => {
    const sharedWithCore = replaceTextures ? replaceCoreMaps(document, options.onFinding) : new Set<Texture>();
    const plan = new CompressionPlan(document, maxTextureSize);
    const slots = listAllSlots(document);
    const ddsOfSlot = new Map<TextureSlot, Texture | null>();
    const ddsOfPacked = new Map<Texture, Texture>();
    for (const slot of slots.filter(isReadByHome)) {
      ddsOfSlot.set(slot, plan.ddsFor(slot));
      if (slot.owner === 'packing') ddsOfPacked.set(slot.texture, ddsOfSlot.get(slot)!);
    }
    for (const slot of slots.filter((slot) => !isReadByHome(slot))) {
      const packed = sharedWithCore.has(slot.texture) ? ddsOfPacked.get(slot.texture) : undefined;
      ddsOfSlot.set(slot, replaceTextures ? (packed ?? plan.ddsFor(slot)) : null);
    }
    if (!replaceTextures) slots.forEach((slot) => plan.addFallback(slot));

    const outputs = plan.listOutputs();
    let done = 0;
    options.onProgress?.(done, outputs.length);
    const onRendered = (): void => options.onProgress?.(++done, outputs.length);
    await withPool(options, (pool) => render(outputs, { ...options, pool, onRendered }));

    if (replaceTextures) for (const [slot, dds] of ddsOfSlot) slot.set(dds);
    else await linkFallbacks(document, ddsOfSlot);

    removeUnusedImages(document);
    for (const name of OTHER_IMAGE_EXTENSIONS) removeExtension(document, name);
    if ([...ddsOfSlot.values()].some(Boolean)) document.createExtension(MSFTTextureDDS).setRequired(replaceTextures);
    else removeExtension(document, MSFTTextureDDS.EXTENSION_NAME);
  };
}

/** Collects the pixels that have to be made: each distinct recipe once, whichever materials and levels share it. */
class CompressionPlan {
  readonly #sources: Sources;
  readonly #jobs = new Map<string, TextureOutput>();
  readonly #jobOfTexture = new Map<Texture, TextureOutput>();

  constructor(
    private readonly document: Document,
    private readonly maxSize: number,
  ) {
    this.#sources = Sources.of(document);
  }

  /** The slot's DDS texture: the one it has, if that suits, or one that a job will fill. */
  ddsFor(slot: TextureSlot): Texture {
    const { texture, material } = slot;
    const recipe = slotRecipe(slot, this.#sources);
    const encoding = slotEncoding(slot);
    if (hasSuitableDds(texture, recipe, encoding, this.maxSize)) return getDds(texture)!;

    const output = this.#job([recipe, encoding], recipe);
    const role = slot.owner === 'packing' ? layoutOfSlot(slot.name).label : slot.name.replace(/Texture$/, '');
    const name = [material.getName(), role].filter(Boolean).join('_');
    output.dds ??= { encoding, texture: this.document.createTexture(name).setMimeType(DDS_MIME_TYPE) };
    this.#jobOfTexture.set(texture, output);
    return output.dds.texture;
  }

  /** Has a packed texture that is still empty filled with a PNG. */
  addFallback({ texture }: TextureSlot): void {
    const recipe = this.#sources.recipes.get(texture);
    if (recipe && !texture.getImage())
      (this.#jobOfTexture.get(texture) ?? this.#job(recipe, recipe)).fallbacks.add(texture);
  }

  listOutputs(): TextureOutput[] {
    return [...this.#jobs.values()];
  }

  #job(identity: unknown, recipe: Recipe): TextureOutput {
    const create = (): TextureOutput => ({ recipe, size: recipeSize(recipe, this.maxSize), fallbacks: new Set() });
    return getOrCreate(this.#jobs, this.#sources.keyOf(identity), create);
  }
}

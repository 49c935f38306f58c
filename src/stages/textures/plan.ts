/** What each texture slot will hold, and the images that have to be made for that: each distinct one once. */
import type { Document, Texture } from '@gltf-transform/core';
import { writeDds } from '../../codec/dds/write.js';
import {
  DDS_MIME_TYPE,
  getDds,
  MSFT_TEXTURE_DDS,
  MSFTTextureDDS,
  shareImage,
} from '../../extensions/msft-texture-dds.js';
import { isLoadable, readTextureDds } from '../../targets/home/dds.js';
import { recipeSize, type Recipe } from '../../image/recipe.js';
import { isSameSize, type Size } from '../../image/size.js';
import { isPngOrJpeg } from '../../image/source.js';
import { layoutOfSlot } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { getOrCreate, groupBy } from '../../support/collections.js';
import { BytesInterner } from '../../support/equal-bytes.js';
import { load } from '../../support/lazy-bytes.js';
import { dds } from '../../targets/texture-formats/dds.js';
import type { TextureFormat } from '../../targets/texture-formats/format.js';
import type { TextureOutput } from './render.js';
import { hasOriginals, hasSuitableDds, withoutTopMips } from './reuse.js';
import { isDerived, slotEncoding, slotRecipe } from './slot-encoding.js';

export interface SlotPlan {
  slot: TextureSlot;
  recipe: Recipe;
  dds?: Texture;
  /** The image that is no DDS: in a file without those, the only one. */
  fallback?: Texture;
}

export class TexturePlan {
  readonly slots: SlotPlan[] = [];
  readonly sources: Sources;
  readonly #outputs = new Map<string, TextureOutput>();
  readonly #ofTexture = new Map<Texture, TextureOutput>();

  constructor(
    readonly document: Document,
    readonly maxSize: number,
  ) {
    this.sources = new Sources(document);
  }

  add(slot: TextureSlot): SlotPlan {
    const plan = { slot, recipe: slotRecipe(slot, this.sources) };
    this.slots.push(plan);
    return plan;
  }

  /** Keeps the DDS that the slot has, or its lower mips, if that suits. */
  planDds(plan: SlotPlan, maxSize: number = this.maxSize): void {
    const { slot, recipe } = plan;
    const encoding = slotEncoding(slot);
    const old = readTextureDds(slot.texture);
    if (hasSuitableDds(slot.texture, recipe, encoding, maxSize)) return void (plan.dds = getDds(slot.texture)!);
    const lower = old && isLoadable(old, encoding) && !hasOriginals(recipe) && withoutTopMips(old, maxSize);
    const size = recipeSize(recipe, maxSize);
    const role = slot.owner === 'packing' ? layoutOfSlot(slot.name).label : slot.name.replace(/Texture$/, '');
    const name = [slot.material.getName(), role].filter(Boolean).join('_');
    plan.dds = lower
      ? this.document
          .createTexture(name)
          .setMimeType(DDS_MIME_TYPE)
          .setImage(writeDds({ ...lower, mips: lower.mips.map(load) }))
      : this.#output({ recipe, size, format: dds(encoding) }, name).setMimeType(DDS_MIME_TYPE);
  }

  /** A new image, which is no DDS, for slots that all show one. */
  planImage(plans: SlotPlan[], recipe: Recipe, size: Size, format: TextureFormat): void {
    const [{ slot }] = plans;
    const source = isDerived(slot) ? undefined : this.sources.open(slot.texture);
    const original = source && isPngOrJpeg(source.mimeType) && isSameSize(source, size) ? source : undefined;
    const texture = this.#output({ recipe, size, format, original }, slot.texture.getName());
    for (const plan of plans) plan.fallback = texture.setExtras(slot.texture.getExtras());
  }

  /** Those that are still to be made. They are in the order of their slots, so that those which share a source are made together. */
  listOutputs(): TextureOutput[] {
    const textures = new Set(this.slots.flatMap(({ dds, fallback }) => [dds, fallback]));
    return [...textures].flatMap(
      (texture) => (texture && bytesOf(texture).length === 0 && this.outputOf(texture)) || [],
    );
  }

  outputOf(texture: Texture): TextureOutput | undefined {
    return this.#ofTexture.get(texture);
  }

  #output(wanted: Omit<TextureOutput, 'texture'>, name: string): Texture {
    const create = (): TextureOutput => ({ ...wanted, texture: this.document.createTexture(name) });
    const key = this.sources.keyOf([wanted.recipe, wanted.size.width, wanted.size.height, wanted.format.name]);
    const output = getOrCreate(this.#outputs, key, create);
    this.#ofTexture.set(output.texture, output);
    return output.texture;
  }

  /** Fills the slots, once the outputs have their images. */
  apply(): void {
    // Equal images become one Texture, so that the file does not depend on how the input happened to share them.
    const interner = new BytesInterner();
    for (const plans of groupBy(
      this.slots,
      ({ fallback }) => fallback && interner.intern(bytesOf(fallback)),
    ).values()) {
      const [{ fallback }] = plans;
      // The link is set on the Texture, so an image used in two ways needs two.
      [...groupBy(plans, ({ dds }) => dds)].forEach(([dds, users], index) => {
        const texture = fallback && index > 0 ? shareImage(fallback) : fallback;
        const link = texture && dds && this.document.createExtension(MSFTTextureDDS).createLink().setSource(dds);
        texture?.setExtension(MSFT_TEXTURE_DDS, link ?? null);
        for (const { slot } of users) slot.set(texture ?? dds!);
      });
    }
  }
}

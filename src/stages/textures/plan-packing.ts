import type { Document, Texture } from '@gltf-transform/core';
import {
  MSFTPackingNormalRoughnessMetallic,
  MSFTPackingOcclusionRoughnessMetallic,
  shareImage,
  type Packing,
} from '../../extensions/index.js';
import { listReadLayouts } from '../../home/packings.js';
import type { Target } from '../../home/target.js';
import type { Recipe } from '../../image/recipe.js';
import { isPngOrJpeg } from '../../image/source.js';
import type { Maps } from '../../scene/materials/maps.js';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { findPackableMaps, listSourceSlots, packingRecipe } from '../../scene/materials/packing-recipe.js';
import { NRM, PACKING_LAYOUTS, type PackingLayout } from '../../scene/materials/packings.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { getOrCreate } from '../../support/collections.js';
import type { StageOptions } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { hasSuitableDds } from './reuse.js';

export interface PackingPlanOptions extends StageOptions, Pick<Target, 'platform' | 'minVersion'> {
  maxTextureSize: number;
}

/**
 * Fills each material's packing extensions with textures that have a recipe and no pixels yet.
 * Leaving the pixels to a later pass lets it make each fallback and DDS together, and hold only a few at a time.
 */
export function planPacking(document: Document, options: PackingPlanOptions): void {
  const planner = new PackingPlanner(document, options);
  document
    .getRoot()
    .listMaterials()
    .forEach((material, index) => {
      planner.plan(new MaterialSlots(material), placeName('material', material.getName(), index));
    });
}

class PackingPlanner {
  readonly #sources: Sources;
  readonly #planned = new Map<string, Texture>();

  constructor(
    private readonly document: Document,
    private readonly options: PackingPlanOptions,
  ) {
    this.#sources = Sources.of(document);
  }

  plan(slots: MaterialSlots, place: string): void {
    const maps = findPackableMaps(slots);
    const packings = new Map<string, Packing>();
    const mixedWraps: string[] = [];
    for (const layout of listReadLayouts(this.options)) {
      const from = listSourceSlots(layout, maps);
      if (from.length === 0 && !slots.needs(layout)) continue;
      const packing = getOrCreate(packings, layout.extension, () => this.#createPacking(layout));
      packing.setTexture(layout.slot, this.#textureFor(layout, maps, slots));
      packing.getTextureInfo(layout.slot)!.copy((from[0] ?? slots.all[0]).info);
      if (new Set(from.map(({ info }) => `${info.getWrapS()} ${info.getWrapT()}`)).size > 1) {
        mixedWraps.push(layout.label);
      }
    }

    for (const { extension } of PACKING_LAYOUTS)
      slots.material.setExtension(extension, packings.get(extension) ?? null);

    if (mixedWraps.length === 0) return;
    this.options.onFinding?.({
      code: 'SAMPLERS_DIFFER',
      severity: 'warning',
      place,
      message: `maps packed together in ${mixedWraps.join(', ')} wrap differently; all now wrap as the roughness map does`,
    });
  }

  #createPacking(layout: PackingLayout): Packing {
    return layout === NRM
      ? this.document.createExtension(MSFTPackingNormalRoughnessMetallic).createPacking()
      : this.document.createExtension(MSFTPackingOcclusionRoughnessMetallic).createPacking();
  }

  #textureFor(layout: PackingLayout, maps: Maps, slots: MaterialSlots): Texture {
    const recipe = packingRecipe(layout, maps, this.#sources);
    const existing = slots.packed(layout)?.texture;
    if (existing && hasSuitableDds(existing, recipe, layout.encoding, this.options.maxTextureSize)) return existing;
    return this.#plannedTexture(layout, recipe, listSourceSlots(layout, maps), slots.material.getName());
  }

  #plannedTexture(layout: PackingLayout, recipe: Recipe, from: TextureSlot[], materialName: string): Texture {
    return getOrCreate(this.#planned, this.#sources.keyOf([layout.slot, recipe]), () => {
      const texture = holdsSameChannels(recipe, layout)
        ? shareImage(from[0].texture)
        : this.document.createTexture([materialName, layout.label].filter(Boolean).join('_'));
      this.#sources.recipes.set(texture, recipe);
      return texture;
    });
  }
}

/** Whether one PNG or JPEG already is the packed texture, and so can be its fallback. */
function holdsSameChannels(recipe: Recipe, layout: PackingLayout): boolean {
  const [first] = recipe;
  if (typeof first === 'number' || !isPngOrJpeg(first.layer.image.mimeType)) return false;
  return layout.channels.every((_, channel) => {
    const source = recipe[channel];
    if (typeof source === 'number') return false;
    const { image, filter } = source.layer;
    const isReshaped = filter.kind === 'normal' && (filter.scale !== 1 || filter.twoChannel);
    return image === first.layer.image && source.channel === channel && !source.range && !isReshaped;
  });
}

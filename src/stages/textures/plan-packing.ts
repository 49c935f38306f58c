import type { Document, Texture } from '@gltf-transform/core';
import {
  MSFTPackingNormalRoughnessMetallic,
  MSFTPackingOcclusionRoughnessMetallic,
  type Packing,
} from '../../extensions/index.js';
import type { Target } from '../../targets/target.js';
import type { Maps } from '../../scene/materials/maps.js';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { findPackableMaps, listSourceSlots, packingRecipe } from '../../scene/materials/packing-recipe.js';
import { NRM, PACKING_LAYOUTS, type PackingLayout } from '../../scene/materials/packings.js';
import { Sources } from '../../scene/materials/sources.js';
import { getOrCreate } from '../../support/collections.js';
import type { StageOptions } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { hasSuitableDds } from './reuse.js';

type PackingPlanOptions = StageOptions & Pick<Target, 'packings' | 'maxTextureSize'>;

/**
 * Fills each material's packing extensions with textures that have no pixels yet. Leaving those to a later pass lets it
 * make each fallback and DDS together, and hold only a few at a time.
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
    this.#sources = new Sources(document);
  }

  plan(slots: MaterialSlots, place: string): void {
    const maps = findPackableMaps(slots);
    const packings = new Map<string, Packing>();
    const mixedWraps: string[] = [];
    for (const layout of this.options.packings) {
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
    const name = [slots.material.getName(), layout.label].filter(Boolean).join('_');
    return getOrCreate(this.#planned, this.#sources.keyOf([layout.slot, recipe]), () =>
      this.document.createTexture(name),
    );
  }
}

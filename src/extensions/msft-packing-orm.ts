import { PropertyType } from '@gltf-transform/core';
import { Packing, PackingExtension } from './packing.js';

export const MSFT_PACKING_ORM = 'MSFT_packing_occlusionRoughnessMetallic';

const SLOTS = ['occlusionRoughnessMetallicTexture', 'roughnessMetallicOcclusionTexture', 'normalTexture'] as const;

/** A material's maps as the desktop home reads them: ORM, RMO, and a normal map of two channels. */
export class OrmPacking extends Packing<(typeof SLOTS)[number]> {
  static override EXTENSION_NAME = MSFT_PACKING_ORM;
  declare extensionName: typeof MSFT_PACKING_ORM;
  declare propertyType: 'OrmPacking';
  declare parentTypes: [PropertyType.MATERIAL];

  protected init(): void {
    this.extensionName = MSFT_PACKING_ORM;
    this.propertyType = 'OrmPacking';
    this.parentTypes = [PropertyType.MATERIAL];
  }

  listSlots(): typeof SLOTS {
    return SLOTS;
  }
}

/**
 * `MSFT_packing_occlusionRoughnessMetallic`.
 *
 * ```ts
 * const packing = document.createExtension(MSFTPackingOcclusionRoughnessMetallic).createPacking();
 * material.setExtension(packing.extensionName, packing.setTexture('occlusionRoughnessMetallicTexture', orm));
 * ```
 */
export class MSFTPackingOcclusionRoughnessMetallic extends PackingExtension<OrmPacking> {
  static override readonly EXTENSION_NAME = MSFT_PACKING_ORM;
  override readonly extensionName = MSFT_PACKING_ORM;

  createPacking(): OrmPacking {
    return new OrmPacking(this.document.getGraph());
  }
}

import { PropertyType } from '@gltf-transform/core';
import { Packing, PackingExtension } from './packing.js';

export const MSFT_PACKING_NRM = 'MSFT_packing_normalRoughnessMetallic';

const SLOTS = ['normalRoughnessMetallicTexture'] as const;

/** A material's maps as HoloLens reads them: normal XY, roughness and metallic in one texture. */
export class NrmPacking extends Packing<(typeof SLOTS)[number]> {
  static override EXTENSION_NAME = MSFT_PACKING_NRM;
  declare extensionName: typeof MSFT_PACKING_NRM;
  declare propertyType: 'NrmPacking';
  declare parentTypes: [PropertyType.MATERIAL];

  protected init(): void {
    this.extensionName = MSFT_PACKING_NRM;
    this.propertyType = 'NrmPacking';
    this.parentTypes = [PropertyType.MATERIAL];
  }

  listSlots(): typeof SLOTS {
    return SLOTS;
  }
}

/**
 * `MSFT_packing_normalRoughnessMetallic`.
 *
 * ```ts
 * const packing = document.createExtension(MSFTPackingNormalRoughnessMetallic).createPacking();
 * material.setExtension(packing.extensionName, packing.setTexture('normalRoughnessMetallicTexture', nrm));
 * ```
 */
export class MSFTPackingNormalRoughnessMetallic extends PackingExtension<NrmPacking> {
  static override readonly EXTENSION_NAME = MSFT_PACKING_NRM;
  override readonly extensionName = MSFT_PACKING_NRM;

  createPacking(): NrmPacking {
    return new NrmPacking(this.document.getGraph());
  }
}

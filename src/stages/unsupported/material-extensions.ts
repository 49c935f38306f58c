import type { Document, Material, vec3 } from '@gltf-transform/core';
import type {
  Clearcoat,
  EmissiveStrength,
  PBRSpecularGlossiness,
  Sheen,
  Specular,
  Transmission,
  Volume,
} from '@gltf-transform/extensions';
import { switchToBlending } from '../../scene/materials/alpha.js';
import { UNLIT } from '../../scene/materials/describe.js';
import type { Changes } from '../changes.js';

const VARIANTS = 'KHR_materials_variants';

/** Clear glass still shows its reflections, which blending fades with the rest, so some opacity stays. */
const GLASS_OPACITY = 0.25;

const lerp = (from: number, to: number, share: number): number => from + (to - from) * Math.min(Math.max(share, 0), 1);

/** An extension that is not listed has no counterpart among the core values, and just goes. */
const APPROXIMATIONS: Record<
  string,
  (material: Material, extension: never, document: Document) => void | Promise<void>
> = {
  KHR_materials_emissive_strength(material, extension: EmissiveStrength) {
    const color = material.getEmissiveFactor().map((value) => value * extension.getEmissiveStrength());
    material.setEmissiveFactor(color.map((value) => value / Math.max(1, ...color)) as vec3);
  },
  async KHR_materials_transmission(material, extension: Transmission, document) {
    // Metal lets no light through. Where a map decides, half is a guess that hides neither the glass nor the rest.
    const metallic = material.getMetallicRoughnessTexture() ? 0 : material.getMetallicFactor();
    const share = extension.getTransmissionFactor() * (1 - metallic) * (extension.getTransmissionTexture() ? 0.5 : 1);
    if (share <= 0) return;
    await switchToBlending(document, material);
    material.setAlpha(material.getAlpha() * lerp(1, GLASS_OPACITY, share));
  },
  KHR_materials_volume(material, extension: Volume) {
    const depth = Math.min(extension.getThicknessFactor() / extension.getAttenuationDistance(), 1) || 0;
    tint(material, (value, channel) => value * extension.getAttenuationColor()[channel] ** depth);
  },
  KHR_materials_clearcoat(material, extension: Clearcoat) {
    const roughness = material.getRoughnessFactor();
    const coat = Math.min(extension.getClearcoatRoughnessFactor(), roughness);
    material.setRoughnessFactor(lerp(roughness, coat, extension.getClearcoatFactor() / 2));
  },
  KHR_materials_sheen(material, extension: Sheen) {
    if (extension.getSheenColorTexture() || material.getBaseColorTexture()) return;
    tint(material, (value, channel) => lerp(value, 1, extension.getSheenColorFactor()[channel] / 8));
  },
  KHR_materials_specular(material, extension: Specular) {
    const lost = (1 - extension.getSpecularFactor()) * (1 - material.getMetallicFactor());
    material.setRoughnessFactor(lerp(material.getRoughnessFactor(), 1, lost));
  },
  // The pipeline converts these in full, maps included, before it fits.
  KHR_materials_pbrSpecularGlossiness(material, extension: PBRSpecularGlossiness) {
    material.setBaseColorFactor(extension.getDiffuseFactor()).setBaseColorTexture(extension.getDiffuseTexture());
    material.getBaseColorTextureInfo()?.copy(extension.getDiffuseTextureInfo()!);
    material.setMetallicFactor(0).setRoughnessFactor(1 - extension.getGlossinessFactor());
  },
};

function tint(material: Material, change: (value: number, channel: number) => number): void {
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  material.setBaseColorFactor([change(red, 0), change(green, 1), change(blue, 2), alpha]);
}

/** Replaces the material extensions that the home does not read with the nearest core values. */
export async function approximateMaterialExtensions(document: Document, changes: Changes): Promise<void> {
  const root = document.getRoot();
  const isUnread = ({ extensionName }: { extensionName: string }): boolean =>
    extensionName.startsWith('KHR_materials_') && extensionName !== UNLIT;
  for (const material of root.listMaterials()) {
    const unread = material.listExtensions().filter(isUnread);
    for (const extension of unread)
      await APPROXIMATIONS[extension.extensionName]?.(material, extension as never, document);
    if (unread.length) changes.add('FIT_MATERIAL_EXTENSIONS', 1, ...unread.map(({ extensionName }) => extensionName));
  }
  for (const extension of root.listExtensionsUsed().filter(isUnread)) {
    if (extension.extensionName === VARIANTS) {
      changes.add(
        'FIT_VARIANTS_REMOVED',
        extension.listProperties().filter((p) => p.propertyType === 'Variant').length,
      );
    }
    extension.dispose();
  }
}

import type { Document, Material } from '@gltf-transform/core';
import type { Layers } from '../../mesh/tracer/material.js';
import { switchToBlending } from '../../scene/materials/alpha.js';
import { UNLIT } from '../../scene/materials/describe.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { Sources } from '../../scene/materials/sources.js';
import type { Changes } from '../changes.js';
import { readFactors } from './materials/inputs.js';
import { Repainter } from './materials/repaint.js';

const VARIANTS = 'KHR_materials_variants';

const isUnread = ({ extensionName }: { extensionName: string }): boolean =>
  extensionName.startsWith('KHR_materials_') && extensionName !== UNLIT;

/** Replaces the material extensions that the home does not read with the core values that look nearest. Returns what those cannot hold. */
export async function approximateMaterialExtensions(
  document: Document,
  changes: Changes,
  options: PixelOptions,
): Promise<Map<Material | null, Layers | undefined>> {
  const layers = new Map<Material | null, Layers | undefined>();
  const root = document.getRoot();
  const repainter = new Repainter(document, new Sources(document), options);
  for (const material of root.listMaterials()) {
    const unread = material.listExtensions().filter(isUnread);
    if (unread.length === 0) continue;
    changes.add('FIT_MATERIAL_EXTENSIONS', 1, ...unread.map(({ extensionName }) => extensionName));
    if (material.getExtension(UNLIT)) continue;
    // Metal lets no light through.
    const isAllMetal = material.getMetallicFactor() === 1 && !material.getMetallicRoughnessTexture();
    if (readFactors(material).transmission[0] > 0 && !isAllMetal) await switchToBlending(document, material);
    layers.set(material, await repainter.repaint(material));
  }
  for (const extension of root.listExtensionsUsed().filter(isUnread)) {
    if (extension.extensionName === VARIANTS)
      changes.add(
        'FIT_VARIANTS_REMOVED',
        extension.listProperties().filter((p) => p.propertyType === 'Variant').length,
      );
    extension.dispose();
  }
  return layers;
}

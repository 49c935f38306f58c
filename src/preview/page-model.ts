import type { Document } from '@gltf-transform/core';
import { getDds, HOME_EXTENSIONS, MSFT_AUDIO_EMITTER } from '../extensions/index.js';

import { conformAllAccessors } from '../scene/conform-accessors.js';
import { MaterialSlots } from '../scene/materials/material-slots.js';
import { NORMAL, NRM, ORM, RMO } from '../scene/materials/packings.js';
import { placementBetween } from '../scene/placement-record.js';
import { applyPlacement } from '../scene/placement.js';
import { removeExtension, removeUnused } from '../scene/prune.js';
import { compressTextures } from '../stages/compress-textures.js';
import { convertSpecularGlossiness } from '../stages/normalize/specular-glossiness.js';

/** The page plays no sound. */
const KEPT_EXTENSIONS: string[] = [
  ...HOME_EXTENSIONS.map(({ EXTENSION_NAME }) => EXTENSION_NAME).filter((name) => name !== MSFT_AUDIO_EMITTER),
  'EXT_mesh_gpu_instancing',
];

/** Cuts a converted document down to what the home reads, which also keeps unseen fallback images out of the page. */
export function stripToHomeView(document: Document): void {
  for (const { extensionName } of document.getRoot().listExtensionsUsed()) {
    if (!KEPT_EXTENSIONS.includes(extensionName)) removeExtension(document, extensionName);
  }
  const materials = document
    .getRoot()
    .listMaterials()
    .map((material) => new MaterialSlots(material));
  for (const slots of materials) {
    for (const slot of slots.all) slot.set(getDds(slot.texture) ?? slot.texture);
    if (![ORM, RMO, NORMAL, NRM].some((layout) => slots.packed(layout))) continue;
    for (const name of [...ORM.replaces, ...NORMAL.replaces]) slots.core(name)?.set(null);
  }
  removeUnused(document);
}

/** Stands the original where the result does, with metallic-roughness materials. */
export async function alignSource(document: Document, result: Document): Promise<void> {
  const placement = placementBetween(document, result);
  if (placement) applyPlacement(document, placement);
  await convertSpecularGlossiness(document, () => {});
}

/**
 * A model as it was authored, standing where the result does, in a form that three.js draws without help: PNG or JPEG images, and no
 * specular-glossiness.
 */
export async function prepareForPage(document: Document, result: Document): Promise<Document> {
  await alignSource(document, result);
  conformAllAccessors(document);
  await document.transform(compressTextures({ plain: true, maxTextureSize: Infinity, threads: 1 }));
  // Both sides stand under the same light.
  for (const name of ['KHR_lights_punctual', MSFT_AUDIO_EMITTER]) {
    removeExtension(document, name);
  }
  removeUnused(document);
  return document;
}

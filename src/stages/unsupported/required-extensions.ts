import type { Document } from '@gltf-transform/core';
import { listAllSlots } from '../../scene/materials/slots.js';
import { TEXTURE_TRANSFORM } from '../../scene/materials/uv-mapping.js';
import { removeExtension } from '../../scene/prune.js';

/** What fitting leaves of the extensions that the home does not read changes nothing that is drawn. */
export function releaseUnreadExtensions(document: Document): void {
  for (const extension of document.getRoot().listExtensionsUsed()) {
    if (extension.extensionName === 'KHR_xmp_json_ld') extension.setRequired(false);
  }
  const isTransformed = listAllSlots(document).some(({ info }) => info.getExtension(TEXTURE_TRANSFORM));
  if (!isTransformed) removeExtension(document, TEXTURE_TRANSFORM);
}

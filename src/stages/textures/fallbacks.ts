import type { Document, Texture } from '@gltf-transform/core';
import { DDS_MIME_TYPE, MSFT_TEXTURE_DDS, MSFTTextureDDS, shareImage } from '../../extensions/index.js';
import type { Slot } from '../../home/slots.js';
import { encodePng } from '../../image/png.js';
import { resizeImage } from '../../image/resize.js';
import { decodeSource, isOpaque, isPngOrJpeg } from '../../image/source.js';
import { groupBy } from '../../support/collections.js';
import { forEachLimited } from '../../support/concurrency.js';
import { slotFilter } from './slot-encoding.js';
import { Sources } from './sources.js';

/** Leaves each slot with a PNG or JPEG, linked to the slot's DDS if it has one. */
export async function linkFallbacks(document: Document, ddsOfSlot: Map<Slot, Texture | null>): Promise<void> {
  const uses = [...groupBy(ddsOfSlot.keys(), (slot) => slot.texture)].map(([texture, slots]) => ({
    texture,
    slots,
    // Made here, in order, so that the order of images does not depend on which is decoded first.
    fallback: texture.getMimeType() === DDS_MIME_TYPE ? document.createTexture(texture.getName()) : texture,
  }));

  await forEachLimited(
    uses.filter(({ texture }) => !isPngOrJpeg(texture.getMimeType())),
    () => 1 / 2,
    async ({ texture, slots, fallback }) => {
      let pixels = await decodeSource(Sources.of(document).open(texture));
      // A two-channel normal map gets its Z back.
      const isNormalMap = slots.every((slot) => slotFilter(slot).kind === 'normal');
      if (isNormalMap) pixels = resizeImage(pixels, pixels.width, pixels.height, 'normal');
      const png = await encodePng(pixels, !isOpaque(pixels));
      fallback.setImage(png).setMimeType('image/png').setURI('');
    },
  );

  for (const { slots, fallback } of uses) {
    // The link is set on the Texture, so an image used in two ways needs two.
    [...groupBy(slots, (slot) => ddsOfSlot.get(slot))].forEach(([dds, users], index) => {
      const texture = index === 0 ? fallback : shareImage(fallback);
      const link = dds && document.createExtension(MSFTTextureDDS).createLink().setSource(dds);
      texture.setExtension(MSFT_TEXTURE_DDS, link ?? null);
      for (const slot of users) slot.set(texture);
    });
  }
}

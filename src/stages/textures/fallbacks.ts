import type { Document, Texture } from '@gltf-transform/core';
import { DDS_MIME_TYPE, MSFT_TEXTURE_DDS, MSFTTextureDDS, shareImage } from '../../extensions/index.js';
import { encodePng } from '../../image/png.js';
import { resizeImage } from '../../image/resize.js';
import { decodeSource, isOpaque, isPngOrJpeg } from '../../image/source.js';
import type { TextureSlot } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { BytesInterner } from '../../support/bytes.js';
import { groupBy } from '../../support/collections.js';
import { forEachLimited } from '../../support/concurrency.js';
import { slotFilter } from './slot-encoding.js';

/** Those that name an image which is no PNG, JPEG or DDS. */
export const OTHER_IMAGE_EXTENSIONS = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu'];

/** Leaves each slot with a PNG or JPEG, linked to the slot's DDS if it has one. */
export async function linkFallbacks(document: Document, ddsOfSlot: Map<TextureSlot, Texture | null>): Promise<void> {
  // Equal images become one Texture, so that the file does not depend on how the input happened to share them.
  const interner = new BytesInterner();
  const byImage = groupBy(ddsOfSlot.keys(), ({ texture }) => interner.intern(texture.getImage()!));
  const uses = [...byImage.values()].map((slots) => {
    const [{ texture }] = slots;
    // Made here, in order, so that the order of images does not depend on which is decoded first.
    const fallback = texture.getMimeType() === DDS_MIME_TYPE ? document.createTexture(texture.getName()) : texture;
    return { texture, slots, fallback };
  });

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

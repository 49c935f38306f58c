/** Some tools write a thumbnail or a blank image as the fallback, and a baked map's may be a JPEG. The DDS beside it is then the real texture. */
import type { Document, Texture } from '@gltf-transform/core';
import { DDS_MIME_TYPE, getDds, MSFT_TEXTURE_DDS } from '../../extensions/msft-texture-dds.js';
import { resizeImage } from '../../image/resize.js';
import { blockAlignedSize, isSameSize } from '../../image/size.js';
import { decodeSource } from '../../image/source.js';
import { readsAlpha } from '../../scene/materials/alpha.js';
import { hasMark } from '../../scene/materials/marks.js';
import { MaterialSlots } from '../../scene/materials/material-slots.js';
import { PACKING_LAYOUTS } from '../../scene/materials/packings.js';
import { listAllSlots, type TextureSlot } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';
import { headerOf } from '../../scene/materials/texture-bytes.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';

/** A palette's DDS is enlarged by up to this, and has its fallback's mean colour to within this many bytes. */
const ENLARGED = { factor: 4, bytes: 12 };

export async function preferLargerDds(document: Document, onFinding: FindingSink): Promise<void> {
  if (!document.hasExtension(MSFT_TEXTURE_DDS)) return;
  const sources = new Sources(document);
  const outdone = new Set<Texture>();
  const isLossy = ({ material, texture }: TextureSlot): boolean =>
    hasMark(material, 'baked') && texture.getMimeType() === 'image/jpeg';
  const lossy = new Set(
    listAllSlots(document)
      .filter(isLossy)
      .map(({ material }) => material),
  );
  const isOutdone = async (fallback: TextureSlot, dds: Texture): Promise<boolean> => {
    const [small, large] = [sources.open(fallback.texture), headerOf(dds)];
    if (!large || small.mimeType === DDS_MIME_TYPE) return false;
    if (lossy.has(fallback.material)) return true;
    const aligned = blockAlignedSize(small, Infinity);
    const isTiny = aligned.width * aligned.height === 16 && !isSameSize(small, large);
    if (!isTiny && large.width * large.height <= aligned.width * aligned.height) return false;
    if (large.width > ENLARGED.factor * small.width || large.height > ENLARGED.factor * small.height) return true;
    // A packed texture's channels are not those of the map that it was made from.
    if (getDds(fallback.texture) !== dds || !fallback.isColor) return false;
    const [a, b] = await Promise.all(
      [small, sources.open(dds)].map(async (image) => resizeImage(await decodeSource(image), 1, 1, 'color').data),
    );
    return (
      [0, 1, 2].some((channel) => Math.abs(a[channel] - b[channel]) > ENLARGED.bytes) &&
      (!readsAlpha(fallback) || a[3] > 0)
    );
  };

  for (const material of document.getRoot().listMaterials()) {
    const slots = new MaterialSlots(material);
    for (const slot of slots.all) {
      const dds = getDds(slot.texture);
      if (!dds || !(await isOutdone(slot, dds))) continue;
      outdone.add(slot.texture);
      slot.set(dds);
    }
    // Without their core maps, the packed textures are unpacked to new ones.
    for (const layout of PACKING_LAYOUTS) {
      const packed = slots.packed(layout);
      const dds = packed && getDds(packed.texture);
      const cores = layout.replaces.flatMap((name) => slots.packable(name) ?? []);
      if (!dds || !(await Promise.all(cores.map((core) => isOutdone(core, dds)))).every(Boolean)) continue;
      for (const core of cores) outdone.add(core.texture);
      for (const core of cores) core.set(null);
    }
  }
  if (outdone.size === 0) return;
  const message = `took ${counted(outdone.size, 'texture')} from the DDS, as the fallback image is only a stand-in for it`;
  onFinding({ code: 'FALLBACK_REPLACED', severity: 'info', message });
}

import type { Document, Texture, Transform } from '@gltf-transform/core';
import { getDds } from '../extensions/index.js';
import { readTextureDds } from '../home/dds.js';
import { encodePng } from '../image/png.js';
import { wholeLayer } from '../image/recipe.js';
import { resampleChain } from '../image/resize.js';
import { blockAlignedSize } from '../image/size.js';
import { decodeSource, isOpaque, openImage, type SourceImage } from '../image/source.js';
import { listAllSlots, type TextureSlot } from '../scene/materials/slots.js';
import { BytesInterner, totalLength } from '../support/bytes.js';
import { groupBy } from '../support/collections.js';
import { withPool } from '../support/pool.js';
import { counted, formatBytes } from '../support/text.js';
import type { CompressTexturesOptions } from './compress-textures.js';
import { render, type TextureOutput, type RenderOptions } from './textures/render.js';
import { slotEncoding, slotFilter } from './textures/slot-encoding.js';

/** Below this a texture is too small to matter to a file's size. */
const LEAST_SIDE = 64;

/** Each image that changes also changes padding, and the digits of offsets. */
const SLACK_BYTES = 4096;

/** Textures that share one stored image. */
interface Stored {
  image: SourceImage;
  textures: Texture[];
  slot: TextureSlot;
  isDds: boolean;
  side: number;
}

/**
 * Takes at least `bytes` out of a compressed document's images, if it can, largest first. It starts with PNG and JPEG
 * fallbacks that are larger than the DDS files, since the home never shows them; then it halves DDS files too.
 */
export function shrinkTextures(bytes: number, options: CompressTexturesOptions): Transform {
  return async (document) => {
    const all = listStored(document);
    const before = totalLength(all.map(({ image }) => image.bytes));
    const changed = new Set<Stored>();
    let saved = 0;

    await withPool(options, async (pool) => {
      // At an equal size fallbacks go first, but none below the DDS files until those have been halved too.
      const longestDds = Math.max(0, ...all.filter(({ isDds }) => isDds).map(({ side }) => side));
      for (
        let side = longestDds || 2048;
        side >= LEAST_SIDE && saved < bytes + SLACK_BYTES;
        side = Math.floor(side / 2)
      ) {
        const larger = all.filter((stored) => stored.side > side);
        larger.sort((a, b) => Number(a.isDds) - Number(b.isDds) || storedLength(b) - storedLength(a));
        for (const stored of larger) {
          if (saved >= bytes + SLACK_BYTES) return;
          const length = storedLength(stored);
          if (stored.isDds) await shrinkDds(stored, side, { ...options, pool });
          else await shrinkFallback(stored, side);
          saved += length - storedLength(stored);
          if (length !== storedLength(stored)) changed.add(stored);
        }
      }
    });

    if (changed.size === 0) return;
    const ddsCount = [...changed].filter(({ isDds }) => isDds).length;
    options.onFinding?.({
      code: 'FIT_TEXTURES_SHRUNK',
      severity: ddsCount > 0 ? 'warning' : 'info',
      message:
        `shrank ${counted(changed.size - ddsCount, 'fallback image')} and ${counted(ddsCount, 'DDS texture')}, ` +
        `from ${formatBytes(before)} of images to ${formatBytes(before - saved)}`,
    });
  };
}

function listStored(document: Document): Stored[] {
  const interner = new BytesInterner();
  const uses = listAllSlots(document).flatMap((slot) =>
    [...new Set([slot.texture, getDds(slot.texture) ?? slot.texture])].map((texture) => ({ slot, texture })),
  );
  return [...groupBy(uses, ({ texture }) => interner.intern(texture.getImage()!))].map(([bytes, same]) => {
    const { slot, texture } = same.find((use) => use.slot.owner === 'packing') ?? same[0];
    const image = openImage(bytes, `image "${texture.getURI() || texture.getName()}"`);
    const textures = [...new Set(same.map((use) => use.texture))];
    return { image, textures, slot, isDds: getDds(texture) === texture, side: Math.max(image.width, image.height) };
  });
}

function storedLength({ textures }: Stored): number {
  return textures[0].getImage()!.length;
}

async function shrinkFallback(stored: Stored, side: number): Promise<void> {
  const size = blockAlignedSize(stored.image, side);
  const filter = slotFilter(stored.slot);
  const [pixels] = resampleChain(await decodeSource(stored.image), [size], filter);
  const png = await encodePng(pixels, filter.kind !== 'normal' && !isOpaque(pixels));
  // A JPEG can be smaller than a PNG of half its size.
  if (png.length < storedLength(stored))
    for (const texture of stored.textures) texture.setImage(png).setMimeType('image/png');
}

async function shrinkDds(stored: Stored, side: number, options: RenderOptions): Promise<void> {
  const { image, slot, textures } = stored;
  const { format, srgb } = readTextureDds(textures[0])!;
  const output: TextureOutput = {
    recipe: wholeLayer({ image, filter: slotFilter(slot) }),
    size: blockAlignedSize(image, side),
    fallbacks: new Set(),
    dds: { texture: textures[0], encoding: { ...slotEncoding(slot), format, srgb } },
  };
  await render([output], options);
  for (const texture of textures) texture.setImage(textures[0].getImage());
}

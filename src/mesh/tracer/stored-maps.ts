import type { Document, Material } from '@gltf-transform/core';
import type { RgbaImage } from '../../codec/types.js';
import { resampleSource } from '../../image/resample-source.js';
import type { Filter } from '../../image/resize.js';
import { blockAlignedSize, isSameSize, type Size } from '../../image/size.js';
import { decodeSource } from '../../image/source.js';
import { storeMips, type StoredMip } from './mips.js';
import type { Workspace } from './workspace.js';
import { getOrCreate, sum } from '../../support/collections.js';
import { readsAlpha } from '../../scene/materials/alpha.js';
import { listSlots, type TextureSlot } from '../../scene/materials/slots.js';
import { Sources } from '../../scene/materials/sources.js';

/** The most texels of all the images together. With mips they take 128 MB. */
const MAX_TEXELS = 24_000_000;
/** A full-size image is large, so only a few are decoded ahead. */
const DECODED_AHEAD = 3;

/** The maps of some materials in a workspace, with their mips. Each image is stored once. */
export class StoredMaps {
  readonly #mips = new Map<string, StoredMip[]>();

  /** It lives as long as the workspace's scope in which it is filled, and can draw on one that outlives it. */
  constructor(
    private readonly workspace: Workspace,
    private readonly sources: Sources,
    private readonly outer?: StoredMaps,
  ) {}

  static of(workspace: Workspace, document: Document): StoredMaps {
    return new StoredMaps(workspace, new Sources(document));
  }

  nest(): StoredMaps {
    return new StoredMaps(this.workspace, this.sources, this);
  }

  /** Undefined for a slot that was not loaded. */
  mipsOf(slot: TextureSlot): StoredMip[] | undefined {
    return this.#mips.get(this.#keyOf(slot)) ?? this.outer?.mipsOf(slot);
  }

  /** Images start at `maxSize`, or lower where together they would take too much memory. Decoding starts at once. */
  async load(
    materials: Iterable<Material | null>,
    maxSize: number,
    isWanted: (slot: TextureSlot) => boolean = () => true,
  ): Promise<void> {
    const wanted = [...new Set(materials)]
      .flatMap(listSlots)
      .filter((slot) => slot.owner === 'core' && isWanted(slot) && !this.mipsOf(slot));
    const slots = [...new Map(wanted.map((slot) => [this.#keyOf(slot), slot])).values()];
    const images = slots.map(({ texture }) => this.sources.open(texture));
    const sizeOf = (image: Size): Size =>
      Math.max(image.width, image.height) > side ? blockAlignedSize(image, side) : image;
    let side = maxSize;
    while (side > 64 && sum(images.map(sizeOf), ({ width, height }) => width * height) > MAX_TEXELS) side /= 2;

    const decode = async (n: number): Promise<RgbaImage> => {
      const size = sizeOf(images[n]);
      if (isSameSize(size, images[n])) return decodeSource(images[n]);
      const filter: Filter = slots[n].isColor ? { kind: 'color', alpha: readsAlpha(slots[n]) } : { kind: 'data' };
      const [[top]] = await resampleSource(images[n], [{ filter, sizes: [size] }], true);
      return top;
    };
    const decoding = new Map<number, Promise<RgbaImage>>();
    for (const [n, slot] of slots.entries()) {
      for (let next = n; next < Math.min(n + DECODED_AHEAD, slots.length); next++) {
        // A failure is thrown when its turn comes.
        getOrCreate(decoding, next, () => decode(next)).catch(() => {});
      }
      const pixels = await decoding.get(n)!;
      decoding.delete(n);
      this.#mips.set(this.#keyOf(slot), await storeMips(this.workspace, pixels, slot.isColor));
    }
  }

  #keyOf(slot: TextureSlot): string {
    return this.sources.keyOf({
      image: this.sources.open(slot.texture),
      isColor: slot.isColor,
      alpha: readsAlpha(slot),
    });
  }
}

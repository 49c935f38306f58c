import type { Texture } from '@gltf-transform/core';
import { readDds, type Dds } from '../../codec/index.js';
import { getDds } from '../../extensions/index.js';
import type { Size } from '../../image/size.js';
import type { Encoding } from '../../scene/materials/packings.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { getOrCreate } from '../../support/collections.js';
import { ConvertError } from '../../support/errors.js';
import { borrow, isLazy, type Bytes, type LazyBytes } from '../../support/lazy-bytes.js';

export type StoredDds = Omit<Dds, 'mips'> & { mips: Bytes[] };

const lazyFiles = new WeakMap<LazyBytes, StoredDds | undefined>();

/** The DDS file behind a texture; undefined where it has none, or one that is damaged or not block-compressed. */
export function readTextureDds(texture: Texture): StoredDds | undefined {
  const dds = getDds(texture);
  const bytes = dds && bytesOf(dds);
  if (!isLazy(bytes)) return bytes ? readSoundDds(bytes) : undefined;
  return getOrCreate(lazyFiles, bytes, () =>
    borrow(bytes, (loaded) => {
      const read = readSoundDds(loaded);
      const leaveInFile = ({ byteOffset, length }: Uint8Array): LazyBytes =>
        bytes.subarray(byteOffset - loaded.byteOffset).subarray(0, length);
      return read && { ...read, mips: read.mips.map(leaveInFile) };
    }),
  );
}

function readSoundDds(bytes: Uint8Array): Dds | undefined {
  try {
    return readDds(bytes);
  } catch (error) {
    if (error instanceof ConvertError) return undefined;
    throw error;
  }
}

/** `BC7_SRGB`, `BC5`. */
export function formatLabel({ format, srgb }: Pick<Encoding, 'format' | 'srgb'>): string {
  return format.toUpperCase() + (srgb ? '_SRGB' : '');
}

export function isBlockAligned({ width, height }: Size): boolean {
  return width % 4 === 0 && height % 4 === 0;
}

/** The longer side of the smallest mip. */
export function lastMipSide({ width, height, mips }: StoredDds): number {
  return Math.max(Math.max(width, height) >> (mips.length - 1), 1);
}

export function isLoadable(dds: StoredDds, encoding: Encoding): boolean {
  return formatLabel(dds) === formatLabel(encoding) && isBlockAligned(dds) && lastMipSide(dds) <= 4;
}

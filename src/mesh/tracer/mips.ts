import type { RgbaImage } from '../../codec/types.js';
import { mipSizes, type Size } from '../../image/size.js';
import type { MapDescription } from './material.js';
import type { Workspace } from './workspace.js';

/** An image in the workspace. */
export interface StoredMip extends Size {
  address: number;
}

const BAND_ROWS = 32;

/** Copies an image into the workspace, with all its mips. */
export function storeMips(workspace: Workspace, image: RgbaImage, isColor: boolean): StoredMip[] {
  const mips = mipSizes(image).map((size) => ({ ...size, address: workspace.allocate(4 * size.width * size.height) }));
  workspace.bytes(mips[0].address, image.data.length).set(image.data);
  const records = mips.map(({ address, width, height }) => workspace.storeRecord(address, width, height));
  const scratch = workspace.allocate(16);
  for (let mip = 1; mip < mips.length; mip++)
    for (let band = 0; band * BAND_ROWS < mips[mip].height; band++)
      workspace.call('halveBand', band, scratch, records[mip - 1], records[mip], +isColor);
  return mips;
}

/** The kernel's `TextureMap`. Without UVs, it can be sampled only at points of the image. */
export function storeMapRecord(
  workspace: Workspace,
  mips: StoredMip[],
  { wrap, isNearest = false, transform }: Pick<MapDescription, 'wrap'> & Partial<MapDescription>,
  uvs?: Float32Array,
): number {
  const arrays = [uvs, transform && Float32Array.from(transform)].map((array) => workspace.store(array));
  const records = workspace.storeRecord(...mips.flatMap(({ address, width, height }) => [address, width, height]));
  return workspace.storeRecord(...arrays, records, mips.length, ...wrap, +isNearest);
}

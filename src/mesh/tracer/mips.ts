import type { RgbaImage } from '../../codec/types.js';
import { mipSizes, type Size } from '../../image/size.js';
import type { Workspace } from './workspace.js';

/** An image in the workspace. */
export interface StoredMip extends Size {
  address: number;
}

const BAND_ROWS = 32;

/** Copies an image into the workspace, with all its mips. */
export async function storeMips(workspace: Workspace, image: RgbaImage, isColor: boolean): Promise<StoredMip[]> {
  const mips = mipSizes(image).map((size) => ({ ...size, address: workspace.allocate(4 * size.width * size.height) }));
  workspace.bytes(mips[0].address, image.data.length).set(image.data);
  const records = mips.map(({ address, width, height }) => workspace.storeRecord(address, width, height));
  for (let mip = 1; mip < mips.length; mip++)
    await workspace.run(
      'halveBand',
      Math.ceil(mips[mip].height / BAND_ROWS),
      16,
      records[mip - 1],
      records[mip],
      +isColor,
    );
  return mips;
}

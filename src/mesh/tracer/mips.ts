import type { RgbaImage } from '../../codec/types.js';
import { mipSizes, type Size } from '../../image/size.js';
import { MIP_BAND_ROWS } from './kernel.generated.js';
import type { MapDescription } from './material.js';
import type { Pointer } from './records.js';
import type { Workspace } from './workspace.js';

/** An image in the workspace. */
export interface StoredMip extends Size {
  texels: number;
}

/** Copies an image into the workspace, with all its mips. */
export function storeMips(workspace: Workspace, image: RgbaImage, isColor: boolean): StoredMip[] {
  const mips = mipSizes(image).map((size) => ({ ...size, texels: workspace.allocate(4 * size.width * size.height) }));
  workspace.bytes(mips[0].texels, image.data.length).set(image.data);
  const records = mips.map((mip) => workspace.storeRecord('Mip', mip));
  const scratch = workspace.allocate(16);
  for (let mip = 1; mip < mips.length; mip++)
    for (let band = 0; band * MIP_BAND_ROWS < mips[mip].height; band++)
      workspace.call('halveBand', { band, scratch, from: records[mip - 1], to: records[mip], isColor });
  return mips;
}

/** The kernel's `TextureMap`. Without UVs, it can be sampled only at points of the image. */
export function storeMapRecord(
  workspace: Workspace,
  mips: StoredMip[],
  { wrap, isNearest = false, transform }: Pick<MapDescription, 'wrap'> & Partial<MapDescription>,
  uvs?: number,
): Pointer<'TextureMap'> {
  return workspace.storeRecord('TextureMap', {
    uvs,
    transform: transform && Float32Array.from(transform),
    mips: workspace.storeRecord('Mip', mips),
    mipCount: mips.length,
    wrapU: wrap[0],
    wrapV: wrap[1],
    isNearest,
  });
}

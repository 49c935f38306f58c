import type { RgbaImage } from '../../codec/types.js';
import type { MapDescription } from './material.js';
import { storeMapRecord, storeMips } from './mips.js';
import { Workspace } from './workspace.js';

/**
 * From pairs of U and V to RGBA from 0 to 1, which holds until the next call. `area` is the share of the image that each
 * sample averages.
 */
export type Sampler = (points: Float32Array, area?: number) => Float32Array;

/** Lets `use` read an image of plain numbers, with the filtering that baking has. */
export function withSampler<Result>(
  image: RgbaImage,
  wrap: MapDescription['wrap'],
  use: (sample: Sampler) => Result,
): Result {
  return Workspace.useNow((workspace) => {
    const map = storeMapRecord(workspace, storeMips(workspace, image, false), { wrap });
    return use((points, area = 0) => {
      const [asked, texels] = [workspace.allocate(4 * points.length), workspace.allocate(8 * points.length)];
      workspace.floats(asked, points.length).set(points);
      workspace.call('samplePoints', map, asked, points.length / 2, area, texels);
      workspace.freeFrom(asked);
      return workspace.floats(texels, 2 * points.length);
    });
  });
}

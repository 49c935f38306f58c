import type { RgbaImage } from '../../codec/types.js';
import type { MapDescription } from './material.js';
import { storeMapRecord, storeMips } from './mips.js';
import { Workspace } from './workspace.js';

/** From pairs of U and V to RGBA from 0 to 1. `area` is the share of the image that each sample averages. */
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
      const texels = workspace.allocate(8 * points.length);
      workspace.call('samplePoints', { map, points, count: points.length / 2, area, texels });
      const sampled = workspace.floats(texels, 2 * points.length).slice();
      workspace.freeFrom(texels);
      return sampled;
    });
  });
}

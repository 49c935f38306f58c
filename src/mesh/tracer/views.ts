/** What a model shows to cameras: the pixels of each face, and quick pictures to compare. */
import type { Camera } from './cameras.js';
import { STACK_BYTES, type TracedModel } from './model.js';
import type { Workspace } from './workspace.js';

const rasterBytes = (model: TracedModel, size: number): number => 8 * size * size + 16 * model.vertexCount;

const storeCameras = (workspace: Workspace, cameras: Camera[]): number =>
  workspace.store(Float32Array.from(cameras.flat()));

export interface Sighting {
  positions: Float32Array;
  cameras: Camera[];
}

/** The pixels of each triangle's front and back in turn, over all the sightings. The model is left in the first one. */
export function countPixels(model: TracedModel, sightings: Sighting[], size: number): Promise<Uint32Array> {
  const { workspace, triangleCount, address } = model;
  return workspace.scope(async () => {
    const counts = workspace.allocate(8 * triangleCount);
    workspace.words(counts, 2 * triangleCount).fill(0);
    for (const { positions, cameras } of sightings.toReversed()) {
      model.setPositions(positions);
      const views = storeCameras(workspace, cameras);
      await workspace.run('countPixels', cameras.length, rasterBytes(model, size), address, views, size, counts);
    }
    return workspace.words(counts, 2 * triangleCount).slice();
  });
}

/** Square RGBA images, one after the other in the workspace. */
export interface Pictures {
  address: number;
  count: number;
  size: number;
}

/** The model needs its tree, unless all of it is solid. */
export async function drawPictures(model: TracedModel, cameras: Camera[], size: number): Promise<Pictures> {
  const { workspace } = model;
  const [address, views] = [workspace.allocate(4 * size * size * cameras.length), storeCameras(workspace, cameras)];
  const scratchBytes = STACK_BYTES + rasterBytes(model, size);
  await workspace.run('drawPicture', cameras.length, scratchBytes, model.address, views, size, address);
  return { address, count: cameras.length, size };
}

/** 100 × (1 − SSIM) over what either shows, at a `shrink`th of their size. 0 is identical. */
export function comparePictures(workspace: Workspace, a: Pictures, b: Pictures, shrink: number): Promise<number> {
  return workspace.scope(async () => {
    const sums = workspace.allocate(8 * a.count);
    await workspace.run('comparePictures', a.count, 0, a.address, b.address, a.size, shrink, sums);
    const totals = [0, 0];
    workspace.floats(sums, 2 * a.count).forEach((value, at) => (totals[at & 1] += value));
    return totals[1] > 0 ? Math.max(100 * (1 - totals[0] / totals[1]), 0) : 0;
  });
}

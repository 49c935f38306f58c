/** What a model shows to cameras: quick pictures to compare, and holes. */
import type { Camera } from './cameras.js';
import { STACK_BYTES } from './kernel.generated.js';
import type { TracedModel } from './model.js';
import type { Workspace } from './workspace.js';

const rasterBytes = (model: TracedModel, size: number): number => 8 * size * size + 16 * model.vertexCount + 16_400;

/** What each of the kernel's jobs for views takes. */
const describeViews = (
  model: TracedModel,
  cameras: Camera[],
  size: number,
): { model: TracedModel['address']; cameras: Float32Array; size: number } => ({
  model: model.address,
  cameras: Float32Array.from(cameras.flat()),
  size,
});

/** Square images, one after the other in the workspace. */
export interface Pictures {
  address: number;
  count: number;
  size: number;
}

/** The model needs its tree, unless all of it is solid. With `hasLayers`, its materials' layers are drawn too. */
export async function drawPictures(
  model: TracedModel,
  cameras: Camera[],
  size: number,
  hasLayers: boolean = false,
): Promise<Pictures> {
  const { workspace } = model;
  const address = workspace.allocate(4 * size * size * cameras.length);
  const job = { items: cameras.length, scratchBytes: STACK_BYTES + rasterBytes(model, size) };
  await workspace.run('drawPicture', job, { ...describeViews(model, cameras, size), pictures: address, hasLayers });
  return { address, count: cameras.length, size };
}

/** 100 × (1 − SSIM) over what either shows, at a `shrink`th of their size. 0 is identical. */
export function comparePictures(workspace: Workspace, a: Pictures, b: Pictures, shrink: number): Promise<number> {
  return workspace.scope(async () => {
    const sums = workspace.allocate(8 * a.count);
    const args = { first: a.address, second: b.address, size: a.size, shrink, sums };
    await workspace.run('comparePictures', { items: a.count, scratchBytes: 0 }, args);
    const totals = [0, 0];
    workspace.floats(sums, 2 * a.count).forEach((value, at) => (totals[at & 1] += value));
    return totals[1] > 0 ? Math.max(100 * (1 - totals[0] / totals[1]), 0) : 0;
  });
}

/** The depths at which `countHoles` expects something solid: everywhere but within `margin` pixels of an outline. */
export async function drawSolidDepths(
  model: TracedModel,
  cameras: Camera[],
  size: number,
  margin: number,
): Promise<Pictures> {
  const { workspace } = model;
  const address = workspace.allocate(8 * size * size * cameras.length);
  const job = { items: cameras.length, scratchBytes: rasterBytes(model, size) };
  await workspace.run('drawSolidDepths', job, { ...describeViews(model, cameras, size), margin, pictures: address });
  return { address, count: cameras.length, size };
}

/**
 * The pixels that the source covers; and then, for each of its triangles, those at which one sees through the model in
 * its place. The model's triangles grow by `growth` pixels.
 */
export function countHoles(
  model: TracedModel,
  cameras: Camera[],
  growth: number,
  source: TracedModel,
  depths: Pictures,
): Promise<Uint32Array> {
  const { workspace } = model;
  const { address: pictures, count, size } = depths;
  return workspace.scope(async () => {
    const counts = workspace.store(new Uint32Array(1 + source.triangleCount));
    const job = { items: count, scratchBytes: rasterBytes(model, size) };
    await workspace.run('countHoles', job, { ...describeViews(model, cameras, size), growth, pictures, counts });
    return workspace.words(counts, 1 + source.triangleCount).slice();
  });
}

/**
 * For each triangle from `first` on, the pixels that would be holes without it, and then its other pixels. The last two
 * numbers start with the pixels that the triangles before `first` cover.
 */
export function countMissedPixels(
  model: TracedModel,
  cameras: Camera[],
  size: number,
  growth: number,
  first: number,
): Promise<Uint32Array> {
  const { workspace } = model;
  const length = 2 * (model.triangleCount - first + 1);
  return workspace.scope(async () => {
    const counts = workspace.store(new Uint32Array(length));
    const job = { items: cameras.length, scratchBytes: 5 * size * size + rasterBytes(model, size) };
    await workspace.run('countMissedPixels', job, { ...describeViews(model, cameras, size), growth, first, counts });
    return workspace.words(counts, length).slice();
  });
}
